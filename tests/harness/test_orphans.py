"""No child outlives permbench, even a stopped one whose group the kernel does not clear away."""

import subprocess
import sys

import pytest

from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="subreapers are Linux's")

# It stops the child's whole group, as a pipe does to a user's program, and then dies.
PARENT = """
import os, signal
from permbench.system import process
with process.child(["sh", "-c", "sleep 600 & echo; wait"]) as child:
    child.stdout.read(1)
    os.killpg(os.getpgid(child.pid), signal.SIGSTOP)
    os.kill(os.getpid(), signal.SIGKILL)
"""
# The kernel wakes a stopped group only if that is orphaned, which under a subreaper it is not.
SUBREAPER = """
import ctypes, os, signal, subprocess, sys
assert ctypes.CDLL(None).prctl(36, 1) == 0
assert subprocess.run([sys.executable, "-B", "-c", sys.argv[1]]).returncode == -signal.SIGKILL
signal.alarm(60)
try:
    while True:
        print(os.wait())
except ChildProcessError:
    pass
"""


def test_a_stopped_group_ends_with_its_parent_under_a_subreaper(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "scripts"))
    reaped = subprocess.check_output([sys.executable, "-c", SUBREAPER, PARENT], text=True)
    assert len(reaped.splitlines()) >= 3  # the watchdog, the group's leader and the child

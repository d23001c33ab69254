"""No child outlives permbench, even a stopped one whose group the kernel does not clear away."""

import os
import signal
import subprocess
import sys

import pytest

from support import ROOT, needs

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
# It sends a signal to a run once some of the run's processes are stopped between their turns.
SIGNALLER = """
import os, subprocess, sys, time
run = subprocess.Popen([sys.executable, "-B", "-m", "permbench", "run", "--filter=iterative"])
def stopped():
    states = subprocess.run(["ps", "-o", "stat=", "--ppid", str(run.pid)], capture_output=True)
    return states.stdout.count(b"T")
while stopped() < 2:
    assert run.poll() is None
    time.sleep(0.1)
run.send_signal({signal})
assert run.wait() == {status}
"""
# The kernel wakes a stopped group only if that is orphaned, which under a subreaper it is not.
SUBREAPER = """
import ctypes, os, signal, subprocess, sys
assert ctypes.CDLL(None).prctl(36, 1) == 0
print(subprocess.run([sys.executable, "-B", "-c", sys.argv[1]]).returncode)
signal.alarm(60)
try:
    while True:
        print(os.wait())
except ChildProcessError:
    pass
"""


def under_a_subreaper(script, folder):
    """Runs the script, and waits until it has no descendant left. Returns its exit status and the
    number of processes that outlived their parents for a moment."""
    env = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    command = [sys.executable, "-c", SUBREAPER, script]
    status, *orphans = subprocess.check_output(command, cwd=folder, env=env).splitlines()
    return int(status), len(orphans)


def test_a_stopped_group_ends_with_its_parent(tmp_path):
    # The orphans are the watchdog, the group's leader, the child and the grandchild.
    assert under_a_subreaper(PARENT, tmp_path) == (-signal.SIGKILL, 4)


@pytest.mark.slow
@needs("ps")
@pytest.mark.parametrize(
    ("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_runs_that_take_turns_end_with_permbench(tmp_path, sent, status):
    found, orphans = under_a_subreaper(SIGNALLER.format(signal=int(sent), status=status), tmp_path)
    assert (found, orphans > 0) == (0, sent == signal.SIGKILL)

"""permbench on a system that lacks what Linux has. Each facility is withheld here."""

import os
import shutil
import subprocess
import sys

import pytest

from permbench.measure import host, probe_program
from permbench.measure.harness import Harness
from permbench.measure.server import Server
from permbench.results.cases import (
    case_of,
)
from permbench.results.load import load
from permbench.system import facilities, machine, packages, process
from shell_programs import program
from support import ROOT, TINY, in_process, path_without, permbench

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it withholds what Linux has")


def refuse(*_):
    raise PermissionError


@pytest.mark.parametrize("as_on", ["macOS", "a sandbox"])
def test_without_pinning_children_run_and_the_probes_do_not(monkeypatch, as_on):
    for name in ("sched_getaffinity", "sched_setaffinity"):
        monkeypatch.delattr(os, name, raising=False)
    if as_on == "a sandbox":
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
        monkeypatch.setattr(os, "sched_setaffinity", refuse, raising=False)
    assert process.run(["echo", "ran"], core=0).text == "ran"
    assert host.describe().timing_cores == [] and host.describe().cores > 0
    with probe_program.started(["cc"]) as probe:
        assert probe.read(0) is None and "another core" in probe.summary().problem
    assert "pinning (any core, no probes)" in facilities.done_without()


def test_without_proc_sysctl_describes_the_machine(tmp_path, monkeypatch):
    program(tmp_path / "sysctl", "case $2 in *brand*) echo Apple M2;; *vmm*) echo 1;; esac")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(facilities, "PROC", tmp_path)
    assert (machine.cpu_name(tmp_path), machine.is_virtual(tmp_path)) == ("Apple M2", True)
    assert "/proc (" in facilities.done_without() and "ldd (" in facilities.done_without()


@on_linux
def test_without_ptrace_removed_work_is_unknown(tmp_path, monkeypatch, build_dir):
    (tmp_path / "deny.c").write_text("long ptrace(void) { return -1; }\n")
    subprocess.run(["cc", "-shared", "-fPIC", "deny.c", "-o", "deny.so"], cwd=tmp_path, check=True)
    monkeypatch.setenv("LD_PRELOAD", str(tmp_path / "deny.so"))
    with Harness(Server([build_dir / "bench/harness/perm-bench", "--serve"])) as harness:
        assert (
            harness.share_written(case_of("swap-listing", "listing", "swap", "barrier", 12)) is None
        )
    assert "ptrace (" in facilities.done_without()


def test_doctor_names_what_is_lacking(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "executable", str(program(tmp_path / "not-elf", "")))
    assert "ELF assembly (one code layout)" in " ".join(in_process("doctor").stdout.split())


def without_elf(folder):
    """Writes a compiler whose assembler does not know ELF's directives, as on macOS."""
    return program(
        folder / "plain-cc",
        f'case "$*" in *-DSHIFT=*) exit 1;; esac\nexec {shutil.which("cc")} "$@"',
    )


def test_homebrew_has_its_own_names_and_no_root(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(program(tmp_path / "brew", "").parent))
    assert str(packages.missing("it", "libbenchmark-dev")).endswith(
        "; run: brew install google-benchmark"
    )
    assert packages.install_command("python3-rich") == "pip install rich"


@pytest.mark.slow
@on_linux
def test_a_run_with_everything_withheld(tmp_path):
    no_proc = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs none /proc && exec "$@"', "sh"]
    if subprocess.run([*no_proc, "true"], capture_output=True).returncode:
        pytest.skip("user namespaces are not available")
    (tmp_path / "sitecustomize.py").write_text(
        "import os\ndel os.sched_getaffinity, os.sched_setaffinity\n"
    )
    env = {
        "PATH": str(path_without(tmp_path / "bin", "ldd", "valgrind")),
        "PYTHONPATH": f"{ROOT / 'scripts'}:{tmp_path}",
        "PERMBENCH_CACHE": str(tmp_path / "cache"),
    }
    done = permbench(
        "run", *TINY, "--filter=^lex-iterative", "--cc", without_elf(tmp_path), "--cflags=-O0",
        "--candidate", ROOT / "examples/rotate.c", "--out", tmp_path / "run",
        env=env, prefix=no_proc,
    )  # fmt: skip
    (line,) = [line for line in done.stderr.splitlines() if "doing without" in line]
    assert all(f"{name} (" in line for name in ("pinning", "/proc", "ptrace", "ldd"))
    places = {row.case.generator: set(row.offsets) for row in load(tmp_path / "run").run.timed()}
    assert len(places["lex-iterative"]) == len(places["rotate"]) == 1

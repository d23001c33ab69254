"""Signals, full disks, rivals and damaged builds. Crashes and hangs are in test_candidates.py."""

import contextlib
import os
import re
import shutil
import signal
import statistics
import subprocess
import time
from pathlib import Path

import pytest

from permbench.errors import PermbenchError
from permbench.results.load import load
from permbench.system.files import write_atomically
from support import TINY, finish, launch, permbench, read_csv, refusal

pytestmark = pytest.mark.slow

SHORT = ("run", *TINY, "--filter=^heap-block$")
LONG = ("run", "-n", "11", "--rounds=1000", "--filter=^(lex|swap)-iterative$")


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def marked_processes(mark):
    """The command lines of the processes that inherited the mark in their environment."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if f"FAULT_TEST={mark}".encode() in (folder / "environ").read_bytes():
                found.append((folder / "cmdline").read_bytes())
    return found


@pytest.mark.parametrize(
    ("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_finished_measurements_survive_a_signal(tmp_path, sent, status):
    process = launch(*LONG, cwd=tmp_path, env={"FAULT_TEST": str(tmp_path)})
    wait_for(lambda: any(load(path).run.timed() for path in tmp_path.glob("results/*/result.json")))
    (folder,) = tmp_path.glob("results/*")
    earlier = {timing.case.generator: timing.samples_s for timing in load(folder).run.timed()}
    wait_for(lambda: any(b"--serve" in line for line in marked_processes(tmp_path)))
    process.send_signal(sent)
    finish(process, status)
    wait_for(lambda: not marked_processes(tmp_path))
    run = load(folder).run
    kept = {timing.case.generator: timing.samples_s for timing in run.timed()}
    assert run.partial and {name: kept[name][: len(earlier[name])] for name in earlier} == earlier
    shown = " ".join(permbench("report", folder).stdout.split())
    assert "Partial run: it ended before its last round." in shown
    rows = {row["generator"]: row for row in read_csv(folder / "summary.csv")}
    assert rows.keys() == kept.keys()
    for name, samples in kept.items():
        assert int(rows[name]["samples"]) == len(samples)
        assert float(rows[name]["median_s"]) == pytest.approx(statistics.median(samples))
    saved = (folder / "result.json").read_bytes()
    permbench(*SHORT, cwd=tmp_path)
    assert (folder / "result.json").read_bytes() == saved


def test_a_kill_also_ends_the_program_that_hyperfine_started(tmp_path):
    """hyperfine gets a program that outlasts the test, so that no long run has to be waited for."""
    wrapper = tmp_path / "hyperfine"
    wrapper.write_text(
        '#!/bin/sh\n[ "$1" = --version ] || set -- -N --style=none "sleep 3600"\n'
        f'exec {shutil.which("hyperfine")} "$@"\n'
    )
    wrapper.chmod(0o755)
    env = {
        "FAULT_TEST": str(tmp_path),
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "PERMBENCH_PATIENCE": "3600",
    }
    process = launch("run", *TINY, "--filter=^lex-iterative$", cwd=tmp_path, env=env)
    wait_for(lambda: b"sleep\x003600\x00" in marked_processes(tmp_path))
    process.kill()
    finish(process, -9)
    wait_for(lambda: not marked_processes(tmp_path))


def on_tmpfs(folder, options):
    """A command prefix that mounts a small file system on the folder, for that command alone."""
    folder.mkdir()
    prefix = (
        "unshare",
        "-rm",
        "sh",
        "-c",
        f'mount -t tmpfs -o {options} none "$0" && exec "$@"',
        folder,
    )
    if subprocess.run([*prefix, "true"], capture_output=True).returncode:
        pytest.skip("mount namespaces are not available")
    return prefix


def test_a_disk_too_full_for_the_report_keeps_the_result(tmp_path):
    prefix = on_tmpfs(tmp_path / "disk", "size=24k")
    listing = ("sh", "-c", '"$@"; status=$?; ls -A disk/run; exit $status', "sh")
    done = permbench(*SHORT, "--out=disk/run", prefix=prefix + listing, cwd=tmp_path, status=2)
    assert "No space left on device; result.json is saved" in done.stderr
    assert done.stdout.split()[-3:] == ["result.json", "summary.csv", "table2.md"]
    assert ".tmp" not in done.stdout


def test_a_disk_too_full_for_the_result_sends_it_elsewhere(tmp_path):
    prefix = on_tmpfs(tmp_path / "disk", "size=4k")
    done = permbench(
        "run",
        *TINY,
        "--out=disk/run",
        prefix=prefix,
        cwd=tmp_path,
        env={"TMPDIR": str(tmp_path)},
        status=2,
    )
    refuge = re.search(r"No space left on device; the result is saved in (.*) instead", done.stderr)
    assert not load(Path(refuge[1])).run.partial


def test_a_read_only_folder_is_refused_before_measuring(tmp_path):
    prefix = on_tmpfs(tmp_path / "disk", "ro")
    assert "Read-only file system" in refusal(*SHORT, "--out", tmp_path / "disk", prefix=prefix)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "file", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(PermbenchError, match="No space"):
        write_atomically(tmp_path / "file", "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"file": "old"}


def test_two_runs_at_once_get_a_folder_each(tmp_path):
    for process in [launch(*SHORT, cwd=tmp_path) for _ in range(2)]:
        finish(process)
    assert [len(load(folder).run.timed()) for folder in tmp_path.glob("results/*")] == [1, 1]


def test_two_runs_cannot_share_a_folder(tmp_path):
    first = launch(*LONG, "--out", tmp_path)
    wait_for((tmp_path / "result.json").exists)
    line = refusal(*SHORT, "--out", tmp_path)
    first.terminate()
    finish(first, 143)
    assert "another run is writing" in line


def test_a_half_made_or_damaged_build_is_made_anew(tmp_path):
    arguments = (*SHORT, "--cflags=-O0")
    env = {"PERMBENCH_CACHE": str(tmp_path / "a cache"), "FAULT_TEST": str(tmp_path)}
    process = launch(*arguments, cwd=tmp_path, env=env)
    wait_for(lambda: list(tmp_path.glob("a cache/*/build/bench/*/*.p/*.o")))
    process.kill()
    finish(process, -9)
    assert "building with" in permbench(*arguments, cwd=tmp_path, env=env).stderr
    assert (
        "building with" not in permbench(*arguments, "--out=reused", cwd=tmp_path, env=env).stderr
    )
    flags = load(tmp_path / "reused").run.builds[0].timed_flags
    assert "-O0" in flags and "-O3" not in flags
    (program,) = tmp_path.glob("a cache/*/build/bench/harness/perm-bench")
    program.write_bytes(b"")
    process = launch(*arguments, cwd=tmp_path, env=env)
    assert any("building with" in line for line in process.stderr)
    process.terminate()
    finish(process, 143)

"""A bad folder, stream or environment variable gets a one-line message that names it."""

import json
import os
import subprocess
import sys
import tempfile

import pytest

from permbench.system import scratch
from support import ROOT, TINY, google_file, in_process, launch, refusal

RUN = ("run", *TINY, "--filter", "^lex-iterative$")


def mounted(folder, options):
    """Returns a command prefix that mounts a small private file system on the folder."""
    folder.mkdir()
    script = f'mount -t tmpfs -o {options} none "$0" && exec "$@"'
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, folder]
    if subprocess.run(["env", *prefix, "true"], capture_output=True).returncode:
        pytest.skip("no file system can be mounted here")
    return prefix


@pytest.mark.parametrize(
    ("variable", "options", "cause"),
    [
        ("TMPDIR", "noexec", "is mounted noexec"),
        pytest.param("TMPDIR", "size=1m", "no space is left in the temp", marks=pytest.mark.slow),
        ("PERMBENCH_CACHE", "size=64k", "no space is left in the cache"),
        ("HOME", "ro", "Read-only file system; PERMBENCH_CACHE names another"),
    ],
)
def test_a_folder_that_cannot_be_used(tmp_path, monkeypatch, variable, options, cause):
    folder = tmp_path / "small"
    if variable == "HOME":
        for name in ("PERMBENCH_CACHE", "XDG_CACHE_HOME"):
            monkeypatch.delenv(name, raising=False)
    prefix, env = mounted(folder, options), {variable: str(folder)}
    line = refusal(*RUN, "--out", tmp_path / "run", env=env, prefix=prefix)
    assert cause in line and str(folder) in line


@pytest.mark.parametrize("value", ["30s", "0", "-1", "nan"])
def test_a_bad_patience(tmp_path, value):
    line = refusal(*RUN, "--out", tmp_path, env={"PERMBENCH_PATIENCE": value})
    assert f"PERMBENCH_PATIENCE must be a number of seconds above 0, not '{value}'" in line


def test_a_cache_that_is_a_file(tmp_path):
    (tmp_path / "file").touch()
    line = refusal(*RUN, "--out", tmp_path / "run", env={"PERMBENCH_CACHE": f"{tmp_path}/file"})
    assert "it is not a folder; PERMBENCH_CACHE" in line


@pytest.mark.parametrize(
    ("redirection", "new", "status", "message"),
    [
        (">&-", "old", 2, "permbench: the standard output is closed"),
        (">/dev/full", "old", 2, "permbench: cannot write the output: No space"),
        ("2>/dev/full", "old", 0, ""),
        ("2>&-", "old", 0, ""),
        ("2>/dev/full", "absent", 2, ""),
    ],
)
def test_a_stream_that_cannot_be_written(tmp_path, redirection, new, status, message):
    google_file(tmp_path / "old", *[("job", 5)] * 3)
    command = f'"$0" -B -m permbench compare old {new} --format json {redirection}'
    env = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    done = subprocess.run(
        ["sh", "-c", command, sys.executable], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert done.returncode == status and message in done.stderr and "Traceback" not in done.stderr
    assert status or json.loads(done.stdout)["benchmarks"][0]["verdict"] == "same"


@pytest.mark.slow
def test_a_run_whose_reader_has_gone_still_writes_its_files(tmp_path):
    run = launch(*RUN, "--workload", ROOT / "examples/scheduling.c", "--out", tmp_path)
    run.stdout.close()
    assert "Traceback" not in run.stderr.read() and run.wait() == 2
    assert "perm_search_start" in (tmp_path / "fastest.c").read_text()
    assert "lex-iterative" in (tmp_path / "report.html").read_text()


def test_the_next_run_removes_what_a_killed_one_left_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    killed = "import os, permbench.system.scratch as s\nwith s.folder(): os.kill(os.getpid(), 9)"
    (tmp_path / "permbench-result-rescued").mkdir()
    with scratch.folder() as living:
        subprocess.run([sys.executable, "-B", "-c", killed], cwd=ROOT / "scripts")
        assert len(list(tmp_path.iterdir())) == 3
        with scratch.folder() as later:
            kept = {living.name, later.name, "permbench-result-rescued"}
            assert {path.name for path in tmp_path.iterdir()} == kept


def test_an_exit_status_that_compare_accepts_is_reported_and_exported(tmp_path):
    row = {"command": "grep x", "times": [1.0, 2.0, 3.0], "exit_codes": [1, 1, 1]}
    (path := tmp_path / "a.json").write_text(json.dumps({"results": [row]}))
    exported = json.loads(in_process("export", path, "--format", "bencher").stdout)
    assert exported["grep x"]["latency"]["value"] == 2e9
    text = in_process("report", path, "--out", tmp_path / "out").stdout
    assert "2.00 s" in text and "exit status 1" in text and "failed" not in text


@pytest.mark.parametrize("name", ["BM/sum", "BM_total", "prefix sum", "sum/1024"])
def test_a_benchmark_named_like_a_total_is_kept(tmp_path, name):
    rows = [f"{label},9,{time},1,ns" for label, time in (("a", 1), ("b", 2), (name, 3))]
    (path := tmp_path / "a.csv").write_text(
        "\n".join(["name,iterations,real_time,cpu_time,time_unit", *rows])
    )
    assert name in json.loads(in_process("export", path, "--format", "bencher").stdout)

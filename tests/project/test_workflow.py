"""Runs the shell steps of the GitHub workflow against a local remote."""

import os
import subprocess

import pytest
import yaml

from support import ROOT, commit_all, edit, git

pytestmark = pytest.mark.slow

JOBS = yaml.safe_load((ROOT / ".github/workflows/benchmarks.yml").read_text())["jobs"]
SHORTER = {
    "-n 11": "-n 6 --filter lex-iterative --threshold 50",
    " check ": " check --filter swap-iterative ",
}


def run_job(name, remote, folder, depth):
    git(
        folder.parent,
        "clone",
        *[f"--depth={depth}"] * bool(depth),
        "--branch=main",
        remote.as_uri(),
        folder,
    )
    summary = folder.with_suffix(".md")
    env = {
        "GITHUB_STEP_SUMMARY": str(summary),
        "GITHUB_SHA": "abc",
        "BEFORE": "0" * 40,
        "GITHUB_RUN_ID": folder.name,
        "GITHUB_RUN_ATTEMPT": "1",
    }
    for script in (step["run"] for step in JOBS[name]["steps"] if "run" in step):
        for full, short in SHORTER.items():
            script = script.replace(full, short)
        status = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", script], cwd=folder, env=os.environ | env
        ).returncode
        if status:
            break
    return status, summary.read_text()


def test_the_gate_fails_the_job_and_posts_its_table(project, tmp_path):
    edit(project / "src/libperm/generators/swap_iterative.c", "++i == k", "++i >= 2")
    commit_all(project)
    depth = JOBS["gate"]["steps"][0]["with"]["fetch-depth"]
    status, summary = run_job("gate", project, tmp_path / "pull", depth)
    assert status == 2 and "| swap-iterative/barrier/12 | failed |" in summary


def test_the_commits_of_main_add_up_to_a_history(project, tmp_path):
    for name in ("first", "second"):
        commit_all(project)
        status, summary = run_job("history", project, tmp_path / name, 0)
        assert status == 0 and "Benchmarks: 1. Commits: 2." in summary
    kept = git(project, "ls-tree", "-r", "--name-only", "bench-history").split()
    assert [path.split("/")[::2] for path in kept] == [
        ["first-1", "result.json"],
        ["second-1", "result.json"],
    ]
    assert "Commits: 3." in (tmp_path / "second/results/latest/history.html").read_text()


def test_a_run_is_kept_though_another_pushes_first(project, tmp_path):
    """The remote turns the first push down, and moves the branch as a rival would have."""
    assert "concurrency" not in JOBS["history"]
    hook = project / ".git/hooks/pre-receive"
    hook.parent.mkdir(exist_ok=True)
    hook.write_text(
        '#!/bin/sh\nrm "$0"\n'
        "env -u GIT_QUARANTINE_PATH git update-ref refs/heads/bench-history main\nexit 1\n"
    )
    hook.chmod(0o755)
    commit_all(project)
    assert run_job("history", project, tmp_path / "late", 0)[0] == 0
    kept = git(project, "ls-tree", "--name-only", "bench-history").split()
    assert "late-1" in kept and "meson.build" in kept

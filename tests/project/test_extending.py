"""Each extension in examples/extensions.patch is one file and one row, and works."""

import itertools
import os
import re
import subprocess
from pathlib import Path

import pytest

from permbench.results.load import load
from support import edit, git, permbench

pytestmark = pytest.mark.slow


def test_the_four_extensions(project, tmp_path):
    git(project, "apply", "examples/extensions.patch")
    arguments = ("-n", "7", "--rounds=2", "--workload=descents", "--filter=rotations|^lex-block")
    permbench("run", *arguments, "--out", tmp_path / "run", root=project)
    assert {each.case.name for each in load(tmp_path / "run").run.timed()} == {
        "rotations/descents/7",
        "lex-block/descents/7",
    }
    for name in ("table2.md", "report.html"):
        assert "Rounds taken" in (tmp_path / "run" / name).read_text()
    assert "Rounds taken" in permbench("report", tmp_path / "run", root=project).stdout
    assert "descents" in permbench("run", "--help", root=project).stdout

    built = max(
        Path(os.environ["PERMBENCH_CACHE"]).glob("*/build/perm"), key=lambda p: p.stat().st_mtime
    )

    def perm(*words):
        done = subprocess.run([built, *words], capture_output=True, text=True)
        return done.stdout + done.stderr

    backwards = list(itertools.permutations("7654321"))
    assert perm("list", "7", "--order=backwards").split("\n")[:-1] == [
        " ".join(row) for row in backwards
    ]
    assert perm("rank", "321", "--order=backwards") == "0\n"
    assert "backwards" in perm("list", "--help") and "descents: " in perm("run", "--help")
    assert "no known order" in perm("run", "rotations", "7", "--shard=1/2")

    edit(project / "src/contenders/peers/rotations.c", "turn < k", "turn < 2")
    failed = permbench("run", *arguments, "--out", tmp_path / "wrong", root=project, status=2)
    assert re.search(r"rotations .*n = 3: .* is missing", failed.stderr)

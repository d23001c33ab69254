"""Each extension in examples/extensions.patch is one file and one row, and works."""

import itertools
import os
import re
import subprocess
from pathlib import Path

import pytest

from permbench.results.load import load
from support import ROOT, TINY, blocks, edit, git, made_up_run, permbench, save

pytestmark = pytest.mark.slow


def test_the_four_extensions(project, tmp_path):
    git(project, "apply", "examples/extensions.patch")
    arguments = ("-n", "7", "--rounds=2", "--workload=descents", "--filter=rotations|^lex-block")
    permbench("run", *arguments, "--out", tmp_path / "run", root=project)
    assert {row.case.name for row in load(tmp_path / "run").run.timed()} == {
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


def test_the_manuals_section_shows_each_time(project):
    folder = project / "scripts/permbench/render/sections"
    (folder / "all_times.py").write_text(blocks(ROOT / "docs/extending.md", "python")[0])
    edit(folder / "__init__.py", '"setup",', '"all_times", "setup",')
    run = save(made_up_run(noise=1e-9), project / "run")
    shown = permbench("report", run, root=project).stdout
    assert re.search(r"cc 1 -O3 +lex-iterative/barrier/12 +7\.66 s", shown)  # 16 ns times 12!


def test_a_new_generator_is_verified_in_ranges_of_ranks_too(project, tmp_path):
    folder = project / "src/libperm/generators"
    model = (folder / "lex_iterative.c").read_text()
    (folder / "lex_mine.c").write_text(model.replace("lex_iterative", "lex_mine"))
    edit(folder / "meson.build", "\n]\n", "\n  ['lex', 'mine'],\n]\n")
    arguments = ("run", *TINY, "--filter=lex-mine", "--out")
    permbench(*arguments, tmp_path / "right", root=project)
    assert [row.case.name for row in load(tmp_path / "right").run.timed()] == ["lex-mine/barrier/6"]

    # With all n levels the two are the same, so no whole run can tell them apart.
    edit(folder / "lex_mine.c", "p + (job->n - levels)", "p")
    failed = permbench(*arguments, tmp_path / "wrong", root=project, status=2)
    wrong_row = "it gave [1 0 2 3 5 4 6] where lex order has [0 1 2 3 5 6 4], at rank 3"
    assert f"in a range of ranks, {wrong_row}" in failed.stderr

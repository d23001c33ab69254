"""The tutorial's commands run as written, in its order, and print the tables that it shows."""

import os
import re
import subprocess

import pytest

from support import ROOT, edit, git, needs

TUTORIAL = (ROOT / "docs/tutorial.md").read_text()
EDITED = "src/libperm/generators/lex_iterative.c"


def table_outline(text):
    """The title, the column headings and the row names of each table. Figures are masked, and so is
    the column of cycles, which a busy machine does not give."""
    text = re.sub(r"(gcc|clang) [\d.]+", "CC", text)
    for title, headings, rows in re.findall(r"(.*)\n(.*)\n─+\n((?:.*\S  +\S.*\n)+)", text):
        yield title
        yield from (name for name in re.split("  +", headings) if not name.startswith("Cycles"))
        yield from (row.split("  ")[0] for row in rows.splitlines())


@pytest.mark.slow
@needs("gcc", "clang", "valgrind")
def test_the_tutorial_from_start_to_end(project):
    env = os.environ | {"COLUMNS": "200"}
    printed = ""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", TUTORIAL, re.M | re.S):
        if language == "sh":
            done = subprocess.run(
                block, shell=True, cwd=project, env=env, capture_output=True, text=True
            )
            printed = done.stdout
            # The verdict depends on the load, so the status need only agree with it.
            assert done.returncode == bool(re.match(r"\d+ slower", printed)), done.stderr
            if " check " in block:
                row = re.search(r"^lex-iterative/.* ([\d.]+) → ([\d.]+)", printed, re.M)
                assert float(row[2]) > float(row[1]) + 10  # instructions for each permutation
        elif language == "diff":
            old = re.sub(r"^(\+.*\n| )", "", block, flags=re.M)
            edit(project / EDITED, old, re.sub(r"^[+ ]", "", block, flags=re.M))
        else:
            shown = set(table_outline(block))
            assert shown and shown <= set(table_outline(printed)), printed

    for name in re.findall(r"`(results/\S+)`", TUTORIAL):
        assert (project / name).stat().st_size > 10_000
    redrawn, first = (project / "results" / name / "scaling.png" for name in ("charts", "scaling"))
    assert redrawn.read_bytes() == first.read_bytes()
    assert git(project, "status", "--porcelain") == ""

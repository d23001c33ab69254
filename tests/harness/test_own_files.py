"""No command changes or deletes a file that permbench did not write."""

import pytest

from permbench.results.ownership import MARK
from support import google_file, in_process, made_up_run, save

MINE = "mine, all mine"


@pytest.fixture
def run(tmp_path):
    return save(made_up_run({"lex-iterative": 6}), tmp_path / "run")


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("name", ["summary.csv", "report.html", "table2.md", "generators.png"])
def test_a_report_is_refused_before_it_writes_anything(run, out, name):
    (out / name).write_text(MINE)
    assert name in in_process("report", run, "--out", out, status=2).stderr
    assert contents(out) == {name: MINE.encode()}


def test_a_redrawn_report_deletes_only_its_own_leftovers(run, out, tmp_path):
    in_process("report", run, "--out", out)
    (out / "scaling.svg").write_text(MINE)
    in_process("report", google_file(tmp_path / "a.json", ("a", 1)), "--out", out)
    assert sorted(contents(out)) == ["report.html", "scaling.svg", "times.png", "times.svg"]
    (out / "times.png").write_text(MINE)
    in_process("report", tmp_path / "a.json", "--out", out, status=2)
    assert (out / "scaling.svg").read_text() == (out / "times.png").read_text() == MINE


def test_a_report_from_before_the_mark_is_redrawn(run):
    in_process("report", run)
    drawn = contents(run)
    for name, content in drawn.items():
        (run / name).write_bytes(content.replace(MARK.encode(), b""))
    (run / "times.png").write_text(MINE)
    in_process("report", run)
    assert contents(run) == drawn | {"times.png": MINE.encode()}


def test_history_and_explain_keep_a_page_of_the_users(run, out):
    for _ in range(2):
        in_process("history", run, "--out", out)
    for command, *words in (("history", run), ("explain",)):
        (out / f"{command}.html").write_text(MINE)
        in_process(command, *words, "--out", out, status=2)
        assert (out / f"{command}.html").read_text() == MINE


def test_history_reads_a_summary_that_is_not_its_own(out):
    (out / "summary.csv").write_text("command,mean,median\njob,1,1\n")
    assert "Benchmarks: 1" in in_process("history", out).stdout

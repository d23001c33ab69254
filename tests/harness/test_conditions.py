"""The report of a bare run: the answer, both spellings and the grid, on the stand-in."""

import re

import pytest

from permbench.render import report
from permbench.results.model import Build, Counts
from stand_in import NANOSECONDS, Programs, World, run_on
from support import in_process, read_csv, save


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    world = World()
    other = Programs(
        world, NANOSECONDS | {"heap-block": 0.1}, Build("other 2", "-O3"), offsets=(0, 0, 32, 32)
    )
    run = run_on(Programs(world), other, quick=True, grid=True, rounds=10)
    run.counts = [
        Counts(name, "cc 1 -O3", 12, "simulated", instructions, 3, 0.1, 4, stores, 0)
        for name, instructions, stores in (("lex-listing", 30, 2), ("lex-iterative", 33, 8))
    ]
    folder = save(run, tmp_path_factory.mktemp("bare") / "run")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "80")
        return folder, in_process("report", folder).stdout


def test_the_answer_comes_first_and_the_rest_fits_a_screen(bare):
    folder, shown = bare
    opening = " ".join(shown.partition("\n\n")[0].split())
    assert opening.startswith("other 2 -O3 is faster than cc 1 -O3")
    assert re.search(
        r"The closest to Table 2, [123]% off, is C\+\+ -O0, std::vector, exchange as a", opening
    )
    assert "closest of 24" in opening and "the published ranking depends on the spelling" in opening
    assert "The fastest here is heap-block (other 2 -O3" in opening
    assert len(shown.splitlines()) <= 45 and max(map(len, shown.splitlines())) <= 80
    page = (folder / "report.html").read_text()
    assert page.index("The closest to Table 2") < page.index("<h2>")
    assert (folder / "table2.md").read_text().startswith("other 2 -O3 is faster")


def test_builds_share_each_table(bare):
    titles = re.findall(r"^## (.*)", (bare[0] / "table2.md").read_text(), re.M)
    assert [title.split(",")[0] for title in titles[:5]] == [
        "Table 2", "Verdicts", "Ranking", "The article's conditions", "Per permutation",
    ]  # fmt: skip
    assert len(titles) == len(set(titles))


def test_table2_csv(bare):
    assert (
        (bare[0] / "table2.csv")
        .read_text()
        .startswith("compiler,flags,n,spelling,row,ratio,low,high,level\n")
    )
    rows = [row for row in read_csv(bare[0] / "table2.csv") if row["compiler"] == "cc 1"]
    assert {(row["spelling"], row["row"]): float(row["ratio"]) for row in rows} == pytest.approx(
        {
            ("listing", "lex"): 1.6,
            ("listing", "swap"): 1.9,
            ("library", "lex"): 0.6,
            ("library", "swap"): 1.1,
        },
        rel=0.01,
    )
    assert {(row["n"], row["level"]) for row in rows} == {("12", "0.95")}


def test_conditions_csv_has_every_cell_and_its_distance(bare):
    rows = read_csv(bare[0] / "conditions.csv")
    assert ",".join(rows[0]) == (
        "compiler,flags,n,array,exchange,visit,lex_ratio,lex_low,lex_high,swap_ratio,swap_low,swap_high,distance"
    )
    assert len({tuple(row.values())[:6] for row in rows}) == len(rows) == 48
    for row in rows:
        lex, swap = (
            float(row["lex_ratio"]) * 5.348 / 8.726,
            float(row["swap_ratio"]) * 5.348 / 10.107,
        )
        assert float(row["distance"]) == pytest.approx(max(abs(lex - 1), abs(swap - 1)), abs=1e-6)


def test_the_charts_and_tables_name_what_they_show(bare):
    chart = (bare[0] / "table2.svg").read_text()
    assert all(
        label in chart
        for label in ("Published", "Closest cell", "Listing: cc 1", "Library: other 2")
    )
    assert "-O0 vector, omitted, function" in (bare[0] / "conditions.svg").read_text()
    tables = (bare[0] / "table2.md").read_text()
    assert tables.count("work removed from Swap") == 6
    assert "The flags leave 14 benchmarks only 2 of 4 code layouts" in tables
    assert "lex-iterative and lex-listing differ most, in stores: 8.00 against 2.00" in tables


@pytest.mark.parametrize("columns", [60, 80])
def test_no_name_or_number_is_broken(bare, monkeypatch, columns):
    monkeypatch.setattr(report, "write", lambda *_: None)
    wide = in_process("report", bare[0], "--all-tables").stdout
    monkeypatch.setenv("COLUMNS", str(columns))
    narrow = in_process("report", bare[0], "--all-tables").stdout
    assert {word for word in narrow.split() if "─" not in word} == {
        word for word in wide.split() if "─" not in word
    }
    assert max(map(len, narrow.splitlines())) <= columns < max(map(len, wide.splitlines()))
    assert not re.search(r"^\s*[nµm]?s\b", narrow, re.M)

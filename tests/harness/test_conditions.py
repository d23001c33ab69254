"""These tests check a default run's answer, claims and grid, using the stand-in build."""

import re

import pytest

from permbench.published import TITLES
from permbench.render import report
from permbench.render.charts import grid
from permbench.render.section import Report
from permbench.render.sections import table2
from permbench.results.load import from_run, load
from permbench.results.model import Build, Counts
from stand_in import NANOSECONDS, Programs, World, run_on
from support import RETIRED_WORDS, in_process, read_csv, save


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


def test_a_default_run_tells_the_whole_result_on_one_screen(tmp_path, monkeypatch):
    times = NANOSECONDS | {"heap-vesel-listing": 9, "lex-listing": 6, "swap-listing": 10}
    programs = Programs(World(0), times, Build("clang 14.0.6", "-O3"))
    folder = save(run_on(programs, grid=True), tmp_path / "run")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(report, "write", lambda *_: None)
    shown = in_process("report", folder).stdout
    # Progress takes a line for the build, one for the duration, three updates and the saved path.
    progress_lines = 6
    assert len(shown.splitlines()) + progress_lines <= 50
    assert max(map(len, shown.splitlines())) <= 80
    text = " ".join(shown.split())
    assert text.startswith(
        "Table 2's ranking does not hold in the article's forms with clang 14.0.6 -O3 at "
        "n = 12: iterative lexicographic order (lex) takes 0.60 times as long as Vesel's recursive "
        "Heap, and recursive swap 1.10 (published: 1.63 and 1.89). "
        "With all three recursive, the ranking does not hold: lex takes 1.50 times as long as the "
        "original Heap, and swap 1.3"
    )
    assert "With all three iterative, the ranking does not hold: lex takes 0.91 times" in text
    assert re.search(r"Unoptimised, .* gives 1.60 and 1.90, within 2% .* closest of 12", text)
    assert re.search(r"Lex, iterative 8.726 s \(1.63\) 15.\d s \(1.6\d\) 2.8\d s \(0.60\) 18", text)
    assert "Closest: clang 14.0.6, C++ -O0, std::vector, exchange as a function" in text
    for verdicts in (
        r"than lex does not hold: 0.60× holds: 1.(59|60|61)×",
        r"Heap is faster without recursion holds: 1.1\d× holds: 1.(09|10|11)×",
        r"Swap is faster without recursion holds: 1.2\d× does not hold: 0.(89|90|91)×",
    ):
        assert re.search(verdicts, text)
    assert not re.search(RETIRED_WORDS, text)


def test_several_builds_open_with_the_faster_and_share_each_table(bare):
    folder, shown = bare
    assert shown.startswith("other 2 -O3 is faster than cc 1 -O3")
    assert "As the article prints them, lex takes 1.60 and swap 1.90" in " ".join(shown.split())
    tables = (folder / "table2.md").read_text()
    assert tables.startswith("other 2 -O3 is faster")
    assert "| Claim | cc 1 -O3 | cc 1 -O0 | other 2 -O3 | other 2 -O0 |" in tables.replace(
        " (estimates)", ""
    )
    assert "Of all 24 conditions at -O0, claim 1 holds in 2, claim 2a holds in" in tables
    titles = re.findall(r"^## (.*)", tables, re.M)
    assert len(titles) == len(set(titles))


def test_nothing_stands_twice_on_the_page(bare):
    page = (bare[0] / "report.html").read_text()
    parts = re.findall(r'<p class="\w+">(.*?)</p>|base64,(.*?)"|<tbody>(.*?)</tbody>', page, re.S)
    assert len(parts) > 30 and [part for part in parts if parts.count(part) > 1] == []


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


def test_forms_csv_sets_like_against_like(bare):
    rows = [row for row in read_csv(bare[0] / "forms.csv") if row["compiler"] == "cc 1"]
    assert ",".join(rows[0]) == "compiler,flags,n,form,row,ratio,low,high"
    assert {(row["form"], row["row"]): float(row["ratio"]) for row in rows} == pytest.approx(
        {
            (form, row): NANOSECONDS[f"{row}-{form}"] / NANOSECONDS[f"heap-{form}"]
            for form in ("recursive", "iterative")
            for row in ("heap-vesel", "lex", "swap")
        },
        rel=0.01,
    )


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


def test_the_bars_are_times_relative_to_each_groups_heap():
    run = run_on(Programs(World(0)), quick=True, rounds=8)
    (axes,) = table2.wide_chart(Report([from_run(run, "run")])).figure.axes
    published, article = [1, 1.632, 1.89], [1, 0.6, 1.1]
    recursive, iterative = [1, 10 / 8, 12 / 8, 11 / 8], [1, 9 / 6.6, 6 / 6.6, 9 / 6.6]
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(
        published + article + recursive + iterative, rel=0.01
    )
    assert "1.63  (8.73 s)" in [text.get_text() for text in axes.texts]


def test_each_mark_of_the_grid_has_the_ratio_of_its_rows_conditions(bare):
    panels = grid.chart(Report([load(bare[0])]), wide=False).figure.axes
    labels = [label.get_text() for label in panels[0].get_yticklabels()]
    closest = labels.index("-O0 vector, no visit, function")
    for axes, published, ratio in zip(panels, (1.632, 1.89), (1.6, 1.9), strict=True):
        lines = {line.get_label().strip(): line for line in axes.lines}
        assert list(lines["Published"].get_xdata()) == pytest.approx([published], rel=0.001)
        by_row = {round(y): x for x, y in lines["cc 1"].get_xydata()}
        assert sorted(by_row) == list(range(1, 25))
        assert [row for row, x in by_row.items() if abs(x / ratio - 1) < 0.02] == [closest]


def test_the_charts_and_tables_name_what_they_show(bare):
    chart = (bare[0] / "table2.svg").read_text()
    assert re.findall(r">((?:Published,|The article's|All) [^<]*)<", chart) == [
        "Published, for n = 12",
        "The article's three forms (estimates)",
        "All recursive (estimates)",
        "All iterative (estimates)",
        "The article's code at -O0, in the closest conditions (estimates)",
    ]
    assert [chart.count(f">{title}<") for title in TITLES.values()] == [1, 1, 4, 1, 1, 4, 4, 1]
    assert "cc 1 -O3" in chart and "other 2 -O3" in chart
    assert "-O0 vector, no visit, function" in (bare[0] / "conditions.svg").read_text()
    tables = (bare[0] / "table2.md").read_text()
    assert tables.count("work removed from Swap") == 6
    assert "The build leaves 14 benchmarks only 2 of 4 code layouts" in tables
    assert "lex-iterative and lex-listing differ most in stores: 8.00 against 2.00" in tables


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

"""These tests check a default run's answer, claims and grid, using the stand-in build."""

import re

import pytest

from permbench.published import TABLE_2
from permbench.render import report
from permbench.render.charts import grid
from permbench.render.section import Report
from permbench.render.sections import table2
from permbench.results.load import from_run, load
from permbench.results.model import Build, Counts
from stand_in import NANOSECONDS, Programs, World, as_estimates, run_on
from support import RETIRED_WORDS, in_process, made_up_run, read_csv, save


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    world = World(0, turns_s=(0.2,))
    other = Programs(
        world, NANOSECONDS | {"heap-block": 0.1}, Build("other 2", "-O3"), offsets=(0, 0, 32, 32),
        whole_grid=True,
    )  # fmt: skip
    run = run_on(Programs(world, whole_grid=True), other, quick=True, grid=True, rounds=8)
    run.counts = [
        Counts(name, "cc 1 -O3", 8, "simulated", instructions, 3, 0.1, 4, stores, 0)
        for name, instructions, stores in (("lex-listing", 30, 2), ("lex-iterative", 33, 8))
    ]
    folder = save(run, tmp_path_factory.mktemp("bare") / "run")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "80")
        return folder, in_process("report", folder).stdout


@pytest.fixture(scope="module")
def default():
    times = NANOSECONDS | {"heap-vesel-listing": 9, "lex-listing": 6, "swap-listing": 10}
    programs = Programs(World(0, noise=0, turns_s=(0.2,)), times, Build("clang 14.0.6", "-O3"))
    return run_on(programs, grid=True)


def test_a_default_run_tells_the_whole_result_on_one_screen(default, tmp_path, monkeypatch):
    folder = save(default, tmp_path / "run")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(report, "write", lambda *_: None)
    shown = in_process("report", folder).stdout
    # Progress takes a line for the build, one for the duration, three updates and the saved path.
    progress_lines = 6
    assert len(shown.splitlines()) + progress_lines <= 30
    assert max(map(len, shown.splitlines())) <= 80
    text = " ".join(shown.replace("─", "").split())
    assert text.startswith("Table 2: all permutations, n = 12, generation only, clang 14.0.6 -O3")
    assert (
        "Published – 5.348 s 8.726 s (1.63) 10.107 s (1.89) "
        "The article's code – 4.31 s 2.87 s (0.67) 4.79 s (1.11) "
        "Unoptimised, n = 11 – 798 ms 1.20 s (1.50) 1.44 s (1.80) "
        "All recursive 3.83 s 4.79 s (1.25) 5.75 s (1.50) 5.27 s (1.3"
    ) in text
    assert text.endswith(
        "The article's ranking (Heap, lex, swap) does not hold for its own code with clang 14.0.6 "
        "-O3: lex is faster than Heap, and swap is slower than lex. "
        "It holds without optimisation, where the ratios are up to 8% off the published ones. "
        "It does not hold with all three recursive or all three iterative, if "
        "Heap's original algorithm replaces Vesel's. "
        "The fastest generator here (n = 12, generation only) is heap-block: 0.200 ns a "
        "permutation, 35.0 times the speed of std::next_permutation. "
        "Another thread shared the core 0% of the time; ratios depend on that load."
    )
    everything = " ".join(in_process("report", folder, "--all-tables").stdout.split())
    assert everything.startswith("Table 2: ") and "claims" in everything and "claims" not in text
    assert not re.search(RETIRED_WORDS, text)


def test_several_builds_open_with_the_faster_and_share_each_table(bare):
    folder, shown = bare
    assert shown.startswith("other 2 -O3 is faster than cc 1 -O3")
    tables = (folder / "table2.md").read_text()
    assert tables.startswith("other 2 -O3 is faster")
    assert "| Claim | cc 1 -O3 | cc 1 -O0, n = 11 | other 2 -O3 | other 2 -O0, n = 11 |" in tables
    assert re.search(
        r"Swap is faster without recursion \| holds: 1.2.* not hold: 0.(89|90)", tables
    )
    assert "Of all 24 conditions at -O0, claim 1 holds in 4, claim 2a holds in" in tables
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
    assert {(row["n"], row["level"]) for row in rows} == {("11", "0.95")}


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


def bars_of(run):
    """Returns the main chart's panels. Each has the heights of its bars, by their label below."""
    (chart,) = table2.SECTION.wide_charts(Report([from_run(run, "run")]))
    panels = []
    for axes in chart.figure.axes:
        names = [" ".join(label.get_text().split()) for label in axes.get_xticklabels()]
        panels.append({name: [] for name in names})
        for bar in sorted(axes.patches, key=lambda bar: bar.get_x()):
            panels[-1][names[round(bar.get_center()[0])]].append(round(bar.get_height(), 2))
    return panels


def test_the_main_chart_has_the_seconds_and_then_the_ratios(default):
    seconds, ratios = bars_of(default)
    assert seconds == {
        "Original Heap": [3.83, 3.16],
        "Vesel's Heap": [4.79, 4.31],
        "Lex": [5.75, 2.87],
        "Swap": [5.27, 4.31],
    }
    assert ratios == {
        "Published": [1, 1.63, 1.89],
        "The article's code at -O3": [1, 0.67, 1.11],
        "The same, unoptimised n = 11": [1, 1.5, 1.8],
        "All recursive, original Heap": [1, 1.5, pytest.approx(1.375, abs=0.006)],
    }


def test_what_was_not_timed_is_left_out_of_the_main_chart():
    published = {"Published": [1, 1.63, 1.89]}
    assert bars_of(made_up_run({"lex-iterative": 10}, noise=0)) == [{"Lex": [4.79]}, published]
    forms = made_up_run(dict(zip(TABLE_2, (10, 7, 12), strict=True)), noise=0)
    assert bars_of(forms)[1] == published | {"The article's forms at -O3": [1, 0.7, 1.2]}
    listings = as_estimates(made_up_run({"heap-vesel-listing": 2, "lex-listing": 3}, noise=0))
    assert bars_of(listings) == [published | {"The article's code at -O3 (estimates)": [1, 1.5]}]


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

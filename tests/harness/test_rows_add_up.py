"""In every table, CSV and JSON, the two times of a row give its ratio, however noisy they are."""

import csv
import io
import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from permbench.gate import unpaired
from permbench.gate.trial import Trial
from permbench.render import csv_files
from permbench.render.section import Report
from permbench.render.sections import compilers, contenders, table2
from permbench.render.table import MISSING
from permbench.results.load import from_documents, from_run
from permbench.results.model import Probes
from stand_in import sampled_run
from support import AS_PUBLISHED, in_process, made_up_run, save

TIMES = st.floats(1e-3, 1.0)
SECONDS = {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
# This tolerance allows for rounding three figures to three digits each.
ROUNDING = 0.016


@st.composite
def noisy_runs(draw, builds=2):
    """Draws a noisy run in which any sample may have shared its core with another thread."""
    rounds, seed = draw(st.sampled_from([1, 3, 4, 8, 13, 40])), draw(st.integers(0, 99))
    times = AS_PUBLISHED | {"std-next-permutation": 12}
    run = made_up_run(*[times] * builds, rounds=rounds, noise=0.3, seed=seed)
    run.probes, busy = Probes("", 4, 0.5, 3), draw(st.floats(0, 0.7))
    for row in run.measurements:
        row.layouts, row.bursts = 4, [[1.0]] * rounds
        row.clocks_ghz = [[2 + time * 1e6 % 1] for time in row.samples_s]
        row.widths = [[2.0 if time * 1e9 % 1 < busy else 4.0] for time in row.samples_s]
    random.Random(seed).shuffle(run.measurements)
    return run


def number(cell):
    value, unit = re.match(r"([\d.]+) ?([mµn]?s)?", cell).groups()
    return float(value) * SECONDS.get(unit, 1)


@settings(max_examples=20, deadline=None)
@given(noisy_runs())
def test_in_a_report(run):
    report = Report([from_run(run, "run")])
    summary = csv.DictReader(io.StringIO(csv_files.summary(report)))
    times = {(row["generator"], row["compiler"]): row["time_s"] for row in summary}
    for row in csv.DictReader(io.StringIO(csv_files.compilers(report))):
        assert float(row["time_s"]) / float(row["base_time_s"]) == pytest.approx(
            float(row["ratio"])
        )
        assert row["time_s"] == times.get((row["generator"], row["compiler"]), row["time_s"])
    for row in csv.DictReader(io.StringIO(csv_files.forms(report))):
        own, heap = (times[f"{e}-{row['form']}", row["compiler"]] for e in (row["row"], "heap"))
        assert float(own) / float(heap) == pytest.approx(float(row["ratio"]))
    *_, table = compilers.SECTION.tables(report)
    for *_, base, own, ratio in table.rows:
        assert number(own) / number(base) == pytest.approx(number(ratio), rel=ROUNDING)
    (table,) = contenders.SECTION.tables(report)
    time, speed = map(table.headers.index, ("ns", "Speed"))
    products = [number(row[time]) * number(row[speed]) for row in table.rows]
    assert products == pytest.approx([products[0]] * len(products), rel=2 * ROUNDING)
    for table in table2.SECTION.brief(report):
        for _, *row in (row for row in table.rows if row[0] != "Published"):
            heap, *cells = (cell for cell in row if cell != MISSING)
            for cell in cells:
                # The ratio has only two decimals.
                ratio = pytest.approx(number(cell.partition("(")[2]), rel=2 * ROUNDING)
                assert number(cell) / number(heap) == ratio


def assert_add_up(comparisons):
    for row in comparisons:
        assert row.new_s / row.old_s == pytest.approx(row.ratio.value)
        if row.old_cycles:
            assert row.new_cycles / row.old_cycles == pytest.approx(row.ratio.value)


@settings(max_examples=20, deadline=None)
@given(noisy_runs(1), noisy_runs(1))
def test_between_two_runs(old, new):
    assert_add_up(unpaired.compare(from_run(old, "old"), from_run(new, "new"), 0.03)[0])


@given(st.lists(TIMES, min_size=1, max_size=12), st.lists(TIMES, min_size=1, max_size=12))
def test_between_two_files_of_another_tool(old, new):
    sides = [[{"results": [{"command": "job", "times": times}]}] for times in (old, new)]
    assert_add_up(unpaired.compare(*(from_documents(side, "file") for side in sides), 0.03)[0])


@settings(max_examples=20, deadline=None)
@given(noisy_runs(1))
def test_in_the_gate(run):
    sides = tuple(run.measurements[:2])
    trial = Trial("job", sides, 0.03, ("old", "new"))
    trial.look(1)
    assert_add_up([trial.found])


@pytest.fixture(scope="module")
def calm_and_crowded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    return [save(sampled_run(1, busy), folder / str(busy)) for busy in (0.1, 1)]


def test_a_ratio_of_cycles_stands_beside_cycles(calm_and_crowded, tmp_path):
    faster_clock = save(sampled_run(2, 0.1, gigahertz=4), tmp_path / "run")
    text = in_process("compare", calm_and_crowded[0], faster_clock).stdout
    rows = re.findall(r"(\S+) cycles +(\S+) cycles +(\S+)", text)
    assert rows and all(
        float(new) / float(old) == pytest.approx(float(ratio), rel=ROUNDING)
        for old, new, ratio in rows
    )


def test_an_export_has_one_kind_of_time_whatever_the_load(calm_and_crowded):
    for folder in calm_and_crowded:
        rows = json.loads(in_process("export", folder, "--format", "github-action").stdout)
        assert {row["extra"].partition(";")[0] for row in rows} == {"median"}

"""These tests cover what all charts share, and the charts drawn from other tools' files."""

import itertools
import re

import pytest
from matplotlib.colors import to_hex

from permbench.analysis import scans
from permbench.render.charts import canvas, pictures, samples
from permbench.render.section import Report
from permbench.render.sections import contenders, foreign
from permbench.results.load import from_documents, from_run
from support import (
    AS_PUBLISHED,
    assert_same_picture,
    drawings_in,
    google_file,
    in_process,
    made_up_run,
    save,
    texts_in,
)


def google(times):
    rows = [{"name": name, "real_time": time} for name, time in times.items()]
    return from_documents([{"benchmarks": rows}], "file")


def axes_of(result):
    return [chart.figure.axes[0] for chart in foreign.SECTION.charts(Report([result]))]


def test_a_scan_is_one_curve_for_each_family_and_the_rest_are_bars():
    times = {
        f"sort/{size}/threads:{threads}": size / threads
        for threads in (1, 4)
        for size in (4, 64, 512, 4096)
    }
    curves, bars = axes_of(google(times | {"alone": 5}))
    assert {line.get_label().strip(): list(line.get_xdata()) for line in curves.lines} == {
        f"sort/{{…}}/threads:{threads}": [4, 64, 512, 4096] for threads in (1, 4)
    }
    assert list(curves.lines[1].get_ydata()) == pytest.approx([1, 16, 128, 1024])
    assert "8 of 9 benchmarks" in curves.get_xlabel()
    assert [label.get_text() for label in bars.get_yticklabels()] == ["alone"]


def test_a_parameter_is_told_from_the_same_number_elsewhere():
    rows = [
        {"command": f"make -j 2 --size {size}", "median": size, "parameters": {"size": str(size)}}
        for size in (3, 1, 2)
    ]
    (curve,) = scans.curves(from_documents([{"results": rows}], "file").series)
    assert (curve.family, curve.points) == ("make -j 2 --size {…}", [(1, 1), (2, 2), (3, 3)])


def test_bars_start_at_zero_and_a_wide_range_gets_dots():
    (near,), (far,) = (axes_of(google({"a": 100, "b": most})) for most in (101, 1e7))
    assert (near.get_xlim()[0], len(near.patches)) == (0, 2)
    assert (far.get_xscale(), len(far.patches)) == ("log", 0)


def test_a_picture_says_what_it_leaves_out():
    (axes,) = axes_of(google({f"case{index}": 1 for index in range(samples.MOST_ROWS + 5)}))
    assert f"{samples.MOST_ROWS} of {samples.MOST_ROWS + 5} benchmarks" in axes.get_xlabel()


def test_ticks_do_not_touch():
    sizes = (10**9, 10**9 + 1, 10**9 + 2, 2 * 10**9, 9 * 10**9)
    (axes,) = axes_of(google({f"a/{size}": 1 for size in sizes}))
    pictures.render(axes.figure, "png")
    axes.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert len(boxes) > 1 and all(a.x1 < b.x0 for a, b in itertools.pairwise(boxes))


@pytest.mark.parametrize("width", range(8, 30))
def test_no_label_breaks_inside_a_number(width):
    name = "VectorOfLongName<int>1048576/262144/x"
    label = canvas.wrapped(name, width, 2)
    # A number is expected in the label only if the width leaves room for it.
    numbers = ["1048576"] * (width >= 17) + ["262144"] * (width >= 9)
    assert re.findall(r"\d+", label) == numbers
    assert max(map(len, label.splitlines())) <= width
    head, cut, tail = label.replace("\n", "").partition("…")
    if len(name) <= 2 * width:
        assert (head, cut) == (name, "")
    else:
        assert head == name[: width - 1] and tail.endswith("/x") and name.endswith(tail)


def test_each_chart_of_a_report_is_a_pair_of_files_that_name_their_source(tmp_path):
    folder = save(made_up_run(AS_PUBLISHED, AS_PUBLISHED, sizes=(11, 12)), tmp_path / "run")
    in_process("report", folder)
    texts = {path.stem: texts_in(path.read_bytes()) for path in folder.glob("*.svg")}
    assert sorted(texts) == [
        "compilers", "exchanges", "generators", "orders", "raw-samples", "scaling", "table2",
        "table2-2",
    ]  # fmt: skip
    assert len(drawings_in(folder / "report.html")) == len(texts)
    for name, lines in texts.items():
        assert "Measured with cc 1 -O3, cc 2 -O3 on Test CPU, 2 cores." in " ".join(lines)
        assert_same_picture(folder / f"{name}.png", folder / f"{name}.svg")
    names, lines = sorted(AS_PUBLISHED, key=AS_PUBLISHED.get), texts["generators"]
    rows = lines[lines.index(names[0]) : lines.index("The speed of each generator:")]
    assert rows[: len(names)] == names
    times = [1 / float(speed) for speed in rows[len(names) :]]
    assert times == pytest.approx([AS_PUBLISHED[name] for name in names] * 2, rel=0.02)


def test_it_warns_once_of_characters_that_the_font_lacks(tmp_path):
    for name, warnings in (("Škofja", []), ("並び", ["び 並"])):
        path = google_file(tmp_path / "a.json", *[(name, 5), (name, 6), (f"{name}2", 7)])
        done = in_process("report", path, "--out", tmp_path / "out")
        assert re.findall("font lacks (.*), so", done.stderr) == warnings


def test_with_many_builds_a_generator_is_drawn_in_its_fastest_one():
    times = {"std-next-permutation": 8, "lex-iterative": 4, "heap-iterative": 4}
    builds = times, times | {"lex-iterative": 1}, times | {"heap-iterative": 2}
    run = made_up_run(*builds, noise=0)
    (chart,) = contenders.SECTION.charts(Report([from_run(run, "run")]))
    (axes,) = chart.figure.axes
    bars = sorted(axes.patches, key=lambda bar: bar.get_y())
    assert [bar.get_width() for bar in bars] == pytest.approx([8, 4, 1])
    assert [to_hex(bar.get_facecolor()).upper() for bar in bars[:2]] == [*canvas.PALETTE[1:3]]
    assert "its fastest build" in axes.get_xlabel()

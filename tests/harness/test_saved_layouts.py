"""Other tools' results in their old layouts, other locales and spreadsheets."""

import json

import pytest

from permbench.analysis.series import remark, typical_s
from permbench.errors import PermbenchError
from permbench.results import run_file
from permbench.results.load import from_text, load
from permbench.results.text_file import UnreadableError
from support import made_up_run

GOOGLE = (
    "name,iterations,real_time,cpu_time,time_unit,bytes_per_second,items_per_second,label,"
    "error_occurred,error_message\n"
)
HYPERFINE = "command,mean,stddev,median,user,system,min,max"


def read(text):
    """Returns each benchmark's time in nanoseconds, or the reason why it has none."""
    return {
        series.name: round(time * 1e9, 3) if (time := typical_s(series)) else remark(series)
        for series in from_text(text, "file").series
    }


def as_csv(rows):
    return GOOGLE + "".join(f'"{name}",{count},{time},1,ns,,,,,\n' for name, count, time in rows)


def as_old_json(rows):
    keys = ("name", "iterations", "real_time")
    return json.dumps({"benchmarks": [dict(zip(keys, row, strict=True)) for row in rows]})


def repeated(name, iterations, time, *, count=3, more=()):
    kinds = {"mean": time, "median": time, "stddev": 1} | dict.fromkeys(more, 999)
    return [(name, iterations, time)] * 3 + [(f"{name}_{k}", count, t) for k, t in kinds.items()]


@pytest.mark.parametrize("saved", [as_csv, as_old_json])
@pytest.mark.parametrize(
    ("rows", "times"),
    [
        (repeated("a", 50, 7, more=["cv", "p_99"]), {"a": 7}),
        (repeated("a", 50, 7, count=50, more=["min"]), {"a": 7}),
        (repeated("a", 50, 7, more=["cv", "min"])[3:], {"a": 7}),
        (sorted(repeated("a", 50, 7, more=["max"]), reverse=True), {"a": 7}),
        ([("a", 9, 6), ("a", 9, 8), ("a_mean", 9, 7), ("a_stddev", 0, 1)], {"a": 7}),
        (repeated("a", 50, 7) + repeated("a_max", 3, 9), {"a": 7, "a_max": 9}),
        (repeated("a", 50, 7) + repeated("a_mean", 60, 9), {"a": 7, "a_mean": 9}),
        ([*repeated("a", 50, 7), ("a_fast", 80, 2)], {"a": 7, "a_fast": 2}),
        ([("a", 5, 1), ("a_mean", 5, 2)], {"a": 1, "a_mean": 2}),
        ([("a_mean", 5, 1), ("a_stddev", 6, 2)], {"a_mean": 1, "a_stddev": 2}),
        ([("a_stddev", 5, 1), ("a_RMS", 6, 2)], {"a_stddev": 1, "a_RMS": 2}),
        ([("a/8_median", 5, 4)], {"a/8": 4}),
    ],
)
def test_statistics_and_benchmarks_that_are_named_like_them(saved, rows, times, capsys):
    assert read(saved(rows)) == times and capsys.readouterr().err == ""


def test_a_statistic_that_may_be_a_benchmark_gets_a_warning(capsys):
    assert read(as_csv(repeated("a", 1, 7, count=1, more=["sum"])[3:])) == {"a": 7}
    assert "a_sum is read as a statistic of a" in capsys.readouterr().err


PIPED = (
    f"Benchmark 1: cut -f1,2,3,4,5,6,7,8\n  Time (mean ± s): 1 s [User: 1 s, System: 0 s]\n"
    f"{HYPERFINE}\nx,1e-9,0,1e-9,0,0,0,1\n"
    f"Benchmark 2: cut -f1,2,3,4,5,6,7,8\n  Time (mean ± s): 1 s [User: 1 s, System: 0 s]\n"
    f"{HYPERFINE}\nx,1e-9,0,1e-9,0,0,0,1\ny,2e-9,0,2e-9,0,0,0,1\n"
)
X, Y = ({"command": name, "times": [time]} for name, time in (("x", 1e-9), ("y", 2e-9)))


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (as_csv(repeated("a", 50, 7)) + '"a_spread",3,0.2,0.2,,,,,,', {"a": 7}),
        (GOOGLE + '"a",,,,,,,,false,"no GPU"\n"b",,,,,,,,FALSE,', {"a": "skipped", "b": "skipped"}),
        (GOOGLE + '"a",,,,,,,,true,"no GPU"', {"a": "failed: no GPU"}),
        (GOOGLE + '"a",5,7,7,ns,1,234,567.5,12,345,,,', {"a": 7}),
        (GOOGLE.replace("\n", ',"name","skipped"\n') + '"a",5,7,7,ns,,,,,,3,4', {"a": 7}),
        ('{"benchmarks": [{"name": "a", "real_time": 7, "skipped": 4.0}]}', {"a": 7}),
        ("Name,Real Time,Time Unit\na,7,US", {"a": 7000}),
        ('name,real_time,time_unit\na,"7,5",ns\nb,"1,250",ns', {"a": 7.5, "b": 1.25}),
        (
            'name,iterations,real_time,cpu_time,bytes_per_second,items_per_second,label\n"a",5,7,7,,,',
            {"a": 7},
        ),
        ('{"benchmarks": [{"name": "a",\n"rate": -nan,\n"max": inf,\n"real_time": 7}]}', {"a": 7}),
        ("command,mean,stddev,user,system,min,max\nx,3e-9,0,0,0,0,1", {"x": 3}),
        (f"{HYPERFINE},parameter\nx,3e-9,0,4e-9,0,0,0,1,20", {"x [parameter=20]": 4}),
        (f"{HYPERFINE},parameter_n\nx 2,3e-9,0,4e-9,0,0,0,1,2.0", {"x 2": 4}),
        (f"{HYPERFINE},Parameter Size\nx,3e-9,0,4e-9,0,0,0,1,2", {"x [size=2]": 4}),
        (PIPED, {"x": 1, "y": 2}),
        (json.dumps({"results": [X]}) + json.dumps({"results": [X, Y]}), {"x": 1, "y": 2}),
        (json.dumps({"results": [X, X]}), {"x": 1, "x #2": 1}),
        ("command,mean,median\nx,1,1\ny,2,2\nTotal,3,3", {"x": 1e9, "y": 2e9}),
        ("command,mean,median\nx,1,1\nsum,3,3", {"x": 1e9, "sum": 3e9}),
    ],
)
def test_what_is_read(text, times):
    assert read(text) == times


def test_a_scan_has_the_same_names_in_json_and_csv():
    values = {"Size": "20", "flag": "", "mode": "Fast"}
    row = {"command": "job ", "median": 1, "parameters": values}
    table = "command,mean,median,parameter_Size,parameter_flag,parameter_mode\njob ,1,1,20,,Fast"
    expected = {"job [Size=20, flag=, mode=Fast]": 1e9}
    assert read(table) == read(json.dumps({"results": [row]})) == expected


def google_json(before="", iterations="5", time="7.5e+00", after=""):
    row = f'{{\n"name": "a",\n"iterations": {iterations},\n"real_time": {time}\n}}'
    return f'{{\n"context": {{}},\n"benchmarks": [\n{before}{row}{after}\n]\n}}'


GROUPING, ADVICE, FOREIGN = "digit grouping", "--benchmark_out=FILE", "another tool's"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((google_json(iterations=f"4{c}500{c}000"), GROUPING) for c in ",. '\u2019\xa0\u202f"),
        (google_json(iterations="45,00,000"), GROUPING),
        (google_json(time="7,05e+00"), GROUPING),
        (GOOGLE + '"a",4,500,000,7.5,7.5,ns,,,,,', GROUPING),
        (GOOGLE + '"a",4.500,7,5,7,5,ns,,,,,', GROUPING),
        (GOOGLE + '"a",5,7 500,7 500,ns,,,,,', GROUPING),
        ("name\treal_time\ttime_unit\na\t7,500\tns", GROUPING),
        ("name;real_time;time_unit\na;7.500;ns\nb;2,5;ns", GROUPING),
        ("name;real_time;time_unit\na;7,500.5;ns", GROUPING),
        (f"{HYPERFINE}\nx,0,5,0,1,0,5,0,0,0,4,0,6", GROUPING),
        (google_json(before="warming up\n"), ADVICE),
        (google_json(before='{"level": "info"}\n'), ADVICE),
        (google_json(after="[done]"), ADVICE),
        (GOOGLE + 'warming up..."a",5,7,7,ns,,,,,', ADVICE),
        (GOOGLE + 'one, two: "a",5,7,7,ns,,,,,', ADVICE),
        (google_json(after=","), "a comma is left over"),
        ("name,iterations,real_time,cpu_time,error_occurred\na,5,7,7,", "no time_unit"),
        (
            '{"benchmarks": [{"name": "a", "real_time": 1, "time_unit": "ms"}, '
            '{"name": "b", "real_time": 1}]}',
            "b has no time_unit",
        ),
        ('{"results": [{"name": "a", "measurements": [{"elapsed": 1}]}]}', FOREIGN),
        ('{"results": [{"name": "a", "mean": 12, "median": 11}]}', FOREIGN),
        ('{"schema_version": 2, "results": [{"name": "a", "summary": {"ms": 1}}]}', FOREIGN),
        ('{"benchmarks": [{"name": "a", "cpu_time": 3, "skipped": false}]}', FOREIGN),
        ('{"format": "3"}', '"format" is "3", but .* whole number'),
        ('{"format": 2.5, "measurements": []}', '"format" is 2.5, but .* whole number'),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(text)


def test_a_run_whose_whole_numbers_became_decimals(tmp_path):
    run, path = made_up_run(rounds=2), tmp_path / "run.json"
    path.write_text(json.dumps(json.loads(run_file.dumps(run), parse_int=float)))
    assert '"format": 4.0' in path.read_text() and load(path).run == run
    path.write_text(json.dumps(json.loads(run_file.dumps(run), parse_int=str)))
    with pytest.raises(PermbenchError, match="without quotes"):
        load(path)

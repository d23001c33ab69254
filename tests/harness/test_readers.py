import json
import re
import statistics

import pytest

from permbench.errors import PermbenchError
from permbench.results import run_file, text_file
from permbench.results.load import load
from permbench.results.model import FORMAT
from permbench.text import time_text
from support import ROOT, google_file, in_process, made_up_run, refusal, save


def series(path):
    return {row.name: row for row in load(path).series}


def written(tmp_path, document):
    path = tmp_path / "file.json"
    path.write_text(json.dumps(document))
    return path


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_each_released_format_opens_whole(tmp_path, version):
    fixture = ROOT / f"tests/fixtures/format-{version}/result.json"
    stored = json.loads(fixture.read_text())
    rewritten = json.loads(run_file.dumps(load(fixture).run))

    def kept(old, new):
        if isinstance(old, dict):
            return all(key == "format" or kept(value, new[key]) for key, value in old.items())
        if isinstance(old, list):
            return all(kept(*pair) for pair in zip(old, new, strict=True))
        return old == new

    assert stored["format"] == version
    assert kept(stored, rewritten)
    shown = in_process("report", fixture, "--out", tmp_path, "--all-tables").stdout
    assert all(row["case"]["generator"] in shown for row in stored["measurements"])


def test_a_stored_cross_check_is_a_plain_row(tmp_path):
    fixture = ROOT / "tests/fixtures/format-3/result.json"
    shown = in_process("report", fixture, "--out", tmp_path, "--all-tables").stdout
    for row in load(fixture).run.whole_runs:
        seconds = time_text(statistics.geometric_mean(row.samples_s))
        assert re.search(rf"{row.case.name} +estimate +{len(row.samples_s)} +{seconds} ", shown)


def test_a_newer_format_says_to_upgrade(tmp_path):
    line = refusal("report", written(tmp_path, {"format": FORMAT + 1}))
    assert f"file.json: format {FORMAT + 1} is newer" in line and "upgrade" in line


def test_googles_oddities(tmp_path):
    found = series(
        google_file(
            tmp_path / "odd.json",
            ("a/b/c", 1, {"time_unit": "ms", "counter": float("nan")}),
            ("a/b/c", 3000, {"time_unit": "us", "counter": float("inf")}),
            ("a/b/c_cv", 0.5, {"run_type": "aggregate", "aggregate_name": "cv"}),
            ("a/b/c_top", 9, {"run_type": "aggregate", "aggregate_name": "top"}),
            ("old_mean", 5),
            ("old_median", 4),
            ("old_stddev", 1),
            ("running_mean", 7, {"run_type": "iteration"}),
            ("broken", 1),
            ("broken", 0, {"error_occurred": True, "error_message": "no memory"}),
            ("left out", 0, {"skipped": True}),
            ("no time", float("nan")),
        )
    )
    assert list(found) == ["a/b/c", "old", "running_mean", "broken", "left out", "no time"]
    assert found["a/b/c"].samples_s == pytest.approx([1e-3, 3e-3])
    assert (found["old"].samples_s, found["old"].summary_s) == ([], pytest.approx(4e-9))
    assert found["running_mean"].samples_s == pytest.approx([7e-9])
    assert (found["broken"].error, found["broken"].samples_s) == ("no memory", [])
    assert found["left out"].skipped and not found["left out"].samples_s
    assert "not finite" in found["no time"].error


def test_hyperfines_oddities(tmp_path):
    rows = [
        {"command": "a", "times": [0, 0.5], "stddev": None},
        {"command": "a", "mean": 2, "median": 1.5},
        {"command": "b", "times": [1], "exit_codes": [None]},
    ]
    found = series(written(tmp_path, {"results": rows}))
    assert found["a"].samples_s == [0, 0.5]
    assert (found["a #2"].samples_s, found["a #2"].summary_s) == ([], 1.5)
    assert found["b"].error


def test_hyperfine_2(tmp_path):
    runs = [
        {"time_wall_clock": {"value": value, "unit": "second"}, "exit_code": 0} for value in (1, 2)
    ]
    rows = [
        {"command": "x --long", "name": "x", "measurements": runs},
        {"command": "y", "summary": {"time_wall_clock": {"median": 3, "unit": "second"}}},
    ]
    found = series(written(tmp_path, {"schema_version": 2, "results": rows}))
    assert (found["x"].samples_s, found["y"].summary_s) == ([1, 2], 3)
    with pytest.raises(PermbenchError, match="schema_version 3"):
        load(written(tmp_path, {"schema_version": 3, "results": rows}))


@pytest.mark.parametrize(
    ("unit", "value"),
    [("second", 0.25), ("millisecond", 250), ("microsecond", 250e3), ("nanosecond", 250e6)],
)
def test_hyperfines_units_become_seconds(tmp_path, unit, value):
    time = {"time_wall_clock": {"value": value, "median": value, "unit": unit}}
    rows = [{"command": "x", "measurements": [time]}, {"command": "y", "summary": time}]
    found = series(written(tmp_path, {"schema_version": 2, "results": rows}))
    assert [*found["x"].samples_s, found["y"].summary_s] == pytest.approx([0.25, 0.25])


@pytest.mark.parametrize(
    ("file", "count", "name", "samples_s"),
    [
        ("gb-pair-a.json", 14, "BM_NotBadTimeUnit", [0.4]),
        ("gb-pair-b.json", 14, "BM_DifferentTimeUnit", [1e-9]),
        ("gb-repeats-a.json", 4, "BM_Two", [9e-9, 8e-9]),
        ("gb-repeats-b.json", 4, "short", [800e-9]),
        ("gb-aggregates-only.json", 1, "whocares", []),
        ("gb-2018-edited.json", 9, "UM_Coherence_GPUToGPU/8/0/2/min_time:0.100/manual_time", []),
        ("gb-converted.json", 17, "zmij/d1", [669961.6e-9]),
        (
            "hf-old-quotes.json",
            1,
            'mdfind kMDItemFSName=="~/*.Rmd"',
            [0.0399621717, 0.0385726637, 0.0367829327],
        ),
        (
            "hf-single-run.json",
            3,
            "/app/bench/script/../action/bubble/bin/bubble-hs 16666",
            [1.27481701762],
        ),
    ],
)
def test_public_samples(samples, file, count, name, samples_s):
    found = series(samples / file)
    assert len(found) == count
    assert found[name].samples_s == pytest.approx(samples_s)


@pytest.mark.slow
def test_all_public_samples_draw(samples, tmp_path):
    files = sorted(samples.glob("*.json"))
    shown = in_process("report", *files, "--out", tmp_path).stdout
    assert all(file.name in shown for file in files)
    assert "failed: fake error!" in shown and "sleep 0.1" in shown


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda run: run.update(measurements={}), '"measurements" should be of type list'),
        (lambda run: run.update(probes=[]), '"probes" should be of type dict'),
        (lambda run: run["builds"][0].update(timed_flags="-O3"), '"timed_flags" should be of'),
        (lambda run: run["measurements"][0]["case"].pop("n"), '"n" is missing from "case"'),
    ],
)
def test_a_field_of_the_wrong_shape_is_named(tmp_path, damage, cause):
    file = save(made_up_run(), tmp_path / "run") / "result.json"
    damage(run := json.loads(file.read_text()))
    file.write_text(json.dumps(run))
    with pytest.raises(PermbenchError, match=cause):
        load(file)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]
)
def test_other_encodings_and_line_ends_read_the_same(tmp_path, encoding):
    run = made_up_run()
    run.builds[0].flags = "-DNAME=Dénes"
    clean = save(run, tmp_path / "clean")
    text = json.dumps(json.loads((clean / "result.json").read_text()), indent=1, ensure_ascii=False)
    (tmp_path / "other.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "other.json").run == load(clean).run == run


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b'{"benchmarks": [{"name": "a", "real', "cut off"),
        (b'{"benchmarks": [{"name": "a"},\n', "cut off"),
        ('{"results": []}'.encode("utf-16")[:-1], "cut off"),
        (b"name,time\na,1\n", "not JSON"),
        (b"\x89PNG\r\n\x1a\n\xff\xff\x00", "not a text file"),
        (b'{"name": "left-pad"}', "not from permbench"),
        (b'{"results": [{"score": 1}]}', "not from hyperfine"),
        (b'{"benchmarks": []}', "no benchmarks"),
        (b'{"benchmarks": [{"name": "a", "real_time": "1,5"}]}', "not a number"),
        (b'{"benchmarks": [{"name": "a", "real_time": 1, "time_unit": "h"}]}', "time_unit 'h'"),
        (b'{"benchmarks": [{"name": "a", "stats": {"min": 1}}]}', "another tool's"),
        (b"Benchmark    Time    CPU  Iterations\na  1 ns  1 ns  5\n", "--benchmark_out=FILE"),
        (b"Benchmark 1: a\n  Time (mean +- s):  1 ms\n", "--export-json FILE"),
        (b'{"results": [{"command": "a"}]}\n{"benchmarks": []}', "cannot be joined"),
        (b'{"results": [{"command": "a"}]}\n{"results": [', "cut off at line 2"),
        (b"command,mean,stddev,median\na,1,0,1\nb,1", "line 3 is cut off"),
        (b"command,mean,stddev,median\na,1,0,fast", "'fast' at line 2 is not a number"),
        (b'name,iterations,real_time,time_unit\na,1,"1,234",ns', "'1,234' at line 2"),
        (b"name,iterations,real_time,time_unit\na,1,5,", "unknown time_unit ''"),
        (b"command,mean,median,max\na,1,0.0", "line 2 is cut off"),
        (b'{"results": []}\ncommand,mean,median\na,1,1', "cannot be joined"),
        (b'{"results": [{"command": "a", "mean": 1}]}\n{\n "cont', "cut off"),
        (b'{"results": [{"name": "a", "score": 3}]}', "another tool's"),
        (b'{"format": 1}', '"created" is missing'),
        pytest.param(b'{"a":' + b"[" * 1_000_000, "nested past", id="deep"),
        pytest.param(b'{"a":' + b"1" * 10_000 + b"}", "too many digits", id="long number"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, cause):
    path = tmp_path / "bad.json"
    path.write_bytes(content)
    with pytest.raises(PermbenchError) as raised:
        load(path)
    assert str(raised.value).startswith(f"{path}: ") and cause in str(raised.value)


def test_brackets_in_names_are_not_nesting(tmp_path):
    name = '\\"' + "[" * 100
    assert list(series(google_file(tmp_path / "a.json", (name, 1)))) == [name]


def test_an_endless_or_missing_file_gets_one_line(tmp_path):
    assert f"limit of {text_file.MAX_BYTES >> 20} MiB" in refusal("report", "/dev/zero")
    assert "result.json: No such file" in refusal("report", tmp_path)

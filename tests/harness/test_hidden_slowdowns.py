"""Differences between other tools' results that must not hide a slowdown, or fake one."""

import json

import pytest

from support import google_file, in_process


def compared(old, new, *options, status=0):
    """Runs compare, and returns the rows by benchmark name and the notes on standard error."""
    done = in_process("compare", old, new, "--format=json", *options, status=status)
    return {row["name"]: row for row in json.loads(done.stdout)["benchmarks"]}, done.stderr


def steady(time, count=8):
    return [time * (1 + index / 1000) for index in range(count)]


def google(path, times, **fields):
    rows = [(name, sample, fields) for name, time in times.items() for sample in steady(time)]
    return google_file(path, *rows)


def hyperfine(path, times, status=0, command="job"):
    codes = status if isinstance(status, list) else [status] * len(times)
    row = {"command": command, "times": times, "exit_codes": codes}
    path.write_text(json.dumps({"results": [row]}))
    return path


@pytest.fixture
def old(tmp_path):
    return tmp_path / "1.json"


@pytest.fixture
def new(tmp_path):
    return tmp_path / "2.json"


def test_a_benchmark_that_vanished(old, new):
    google(old, dict.fromkeys("abcde", 5))
    _, notes = compared(old, google(new, {"a": 5}))
    assert "Warning: the new side lacks b, c, d and 1 more." in notes
    compared(old, new, "--require-all", status=3)
    assert "Warning" not in compared(new, old, "--require-all")[1]


def test_one_that_failed_and_then_vanished_is_removed(old, new):
    google_file(old, ("a", 5), ("b", 0, {"error_occurred": True}))
    rows, _ = compared(old, google_file(new, ("a", 5)), "--require-all", status=3)
    assert rows["b"]["verdict"] == "removed"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a/8/repeats:3", "a/8/repeats:9"),
        ("a", "a/min_time:0.500"),
        ("a/iterations:10/threads:2", "a/min_warmup_time:1.000/repeats:4/threads:2"),
    ],
)
def test_changed_run_settings_are_matched(old, new, before, after):
    rows, _ = compared(google(old, {before: 5}), google(new, {after: 7}), "--require-all", status=1)
    assert list(rows) == [after] and rows[after]["note"] == f"it was {before}"
    assert rows[after]["ratio"] == pytest.approx(1.4)


def test_other_threads_or_two_heirs_are_not_matched(old, new):
    google(old, {"a/threads:1": 5, "b/repeats:2": 5})
    google(new, {"a/threads:2": 9, "b/repeats:3": 9, "b/repeats:4": 9})
    rows, _ = compared(old, new, status=3)
    assert [row["verdict"] for row in rows.values()] == ["removed"] * 2 + ["added"] * 3


@pytest.mark.parametrize(("zeros_before", "zeros_after"), [(1, 0), (0, 1), (5, 5)])
def test_a_few_zeros_are_trimmed(old, new, zeros_before, zeros_after):
    hyperfine(old, [0] * zeros_before + steady(1, 20))
    rows, _ = compared(old, hyperfine(new, [0] * zeros_after + steady(1.5, 20)), status=1)
    assert rows["job"]["low"] < 1.5 < rows["job"]["high"] < 1.62 and "0 in " in rows["job"]["note"]


def test_many_zeros_leave_a_ratio_without_a_verdict(old, new):
    rows, _ = compared(hyperfine(old, [0, 0, 1, 1, 1]), hyperfine(new, [2] * 5), status=3)
    assert [rows["job"][key] for key in ("verdict", "ratio", "low")] == ["inconclusive", 2, None]


def test_a_scan_does_not_differ_from_its_own_csv(old):
    table = old.with_suffix(".csv")
    table.write_text("command,mean,median\njob,4,2\n")
    assert compared(hyperfine(old, [1, 2, 9]), table)[0]["job"]["ratio"] == 1


def described(path, size=32, build="release"):
    """Writes a result that describes its machine, as JSON or as CSV with the library's preamble."""
    if path.suffix == ".csv":
        warning = "***WARNING*** Library was built as DEBUG.\n" * (build == "debug")
        path.write_text(
            f"Run on (4 X 3000 MHz CPU s)\nCPU Caches:\n  L1 Data {size} KiB (x4)\n{warning}"
            "name,iterations,real_time,cpu_time,time_unit\na,9,5,5,ns\n"
        )
    else:
        context = {"num_cpus": 4, "caches": [{"size": size << 10}], "library_build_type": build}
        rows = [{"name": "a", "real_time": 5}]
        path.write_text(json.dumps({"context": context, "benchmarks": rows}))
    return path


@pytest.mark.parametrize("name", ["new.json", "new.csv"])
def test_another_machine_or_a_debug_build_gets_a_warning(old, name):
    new = described(old).with_name(name)
    assert "Warning" not in compared(old, described(new))[1]
    assert "Warning: the machine differs" in compared(old, described(new, size=48))[1]
    notes = compared(old, described(new, build="debug"))[1]
    assert "Warning: the build type differs: release against debug." in notes


def test_a_status_that_never_changes_is_expected(old, new):
    rows, _ = compared(hyperfine(old, steady(1), 3), hyperfine(new, steady(2), 3), status=1)
    assert rows["job"]["ratio"] == pytest.approx(2)
    assert rows["job"]["note"] == "old: exit status 3; new: exit status 3"


@pytest.mark.parametrize(
    ("before", "after", "status"),
    [(0, 1, 2), (1, 2, 2), (1, 0, 3), (1, [1] * 7 + [0], 2), (127, 127, 2), (None, None, 2)],
)
def test_any_other_status_fails(old, new, before, after, status):
    hyperfine(old, steady(1), before)
    rows, _ = compared(old, hyperfine(new, steady(2), after), status=status)
    assert (rows["job"]["verdict"], rows["job"]["ratio"]) == ("failed", None)


def test_with_nothing_in_common_the_advice_fits_the_tool(old, new):
    notes = compared(hyperfine(old, [1], command="v1/job"), hyperfine(new, [1]), status=3)[1]
    assert "--command-name" in notes and "workloads" not in notes
    assert "of one tool" in compared(old, google(new, {"a": 1}), status=3)[1]
    assert "same filter" in compared(google(old, {"b": 1}), new, status=3)[1]


def steps(folder):
    done = in_process("history", folder, "--format=json")
    found = json.loads(done.stdout)["steps"]
    return [(step["name"], step["commit"], round(step["ratio"], 2)) for step in found], done.stderr


def test_a_history_follows_run_settings_and_names_what_vanished(tmp_path):
    for day in range(8):
        times = {"a/repeats:2": 5} if day < 4 else {"a/repeats:8": 7}
        google(tmp_path / f"{day}.json", times | ({"b": 1} if day < 7 else {}))
    found, notes = steps(tmp_path)
    assert found == [("a/repeats:8", "4.json", 1.4)] and "Warning: 7.json lacks b." in notes


def hyperfine_2(path, time, day=1, architecture="x86_64"):
    runs = [{"time_wall_clock": {"value": value, "unit": "second"}} for value in steady(time)]
    platform = {"os": "Linux", "architecture": architecture}
    metadata = {"start_time": f"2026-10-{day:02}T02:00:00Z", "platform": platform}
    results = [{"command": "job", "measurements": runs}]
    path.write_text(json.dumps({"schema_version": 2, "metadata": metadata, "results": results}))
    return path


def test_hyperfine_2s_files_go_by_their_dates(tmp_path):
    for day in range(1, 9):
        hyperfine_2(tmp_path / f"{9 - day}.json", 1 if day < 5 else 1.25, day)
    assert steps(tmp_path)[0] == [("job", "4.json", 1.25)]


def test_a_history_goes_on_from_hyperfine_1_to_2(tmp_path):
    for day in range(1, 9):
        (hyperfine_2 if day > 4 else hyperfine)(tmp_path / f"{day}.json", 2 if day > 4 else [1])
    assert steps(tmp_path)[0] == [("job", "5.json", 2.01)]


def test_hyperfine_2s_platform_is_compared(old, new):
    notes = compared(hyperfine_2(old, 1), hyperfine_2(new, 1, architecture="aarch64"))[1]
    assert "the machine differs: Linux, x86_64 against Linux, aarch64" in notes


@pytest.mark.parametrize(("unit", "time"), [("s", 2), ("ms", 2000)])
def test_hyperfine_2s_csv_has_its_unit(old, unit, time):
    titles = (f"time_wall_clock_{kind}" for kind in ("unit", "mean", "stddev", "median"))
    table = old.with_suffix(".csv")
    table.write_text(
        f"command,{','.join(titles)},memory_peak_resident_unit,memory_peak_resident_median\n"
        f"job,{unit},{2 * time},1,{time},B,1000\n"
    )
    assert compared(hyperfine(old, [2]), table)[0]["job"]["new_s"] == 2


def test_a_history_of_a_command_with_an_expected_status(tmp_path):
    for day in range(8):
        hyperfine(tmp_path / f"{day}.json", steady(1 if day < 4 else 2), 1)
    assert steps(tmp_path)[0] == [("job", "4.json", 2)]

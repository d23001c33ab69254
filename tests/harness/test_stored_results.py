"""These tests cover the compare and export commands."""

import json

import pytest

from loaded import FEELS, loaded_runs
from permbench.results.model import Machine, Method
from stand_in import as_estimates, sampled_run
from support import google_file, in_process, made_up_run, save, verdicts

STATUS = {"same": 0, "faster": 0, "slower": 1, "inconclusive": 3}  # where 25% is not ruled out
JSON = ("--format", "json")


def test_compare_gives_every_verdict(tmp_path):
    old = made_up_run({"a-x": 1, "b-x": 1, "c-x": 1, "d-x": 1, "e-x": 1}, noise=0.005)
    new = made_up_run({"a-x": 1, "b-x": 1.2, "c-x": 0.8, "d-x": 1, "f-x": 1}, noise=0.005, seed=2)
    new.measurements[3].samples_s = new.measurements[3].samples_s[:2]
    folders = save(old, tmp_path / "old"), save(new, tmp_path / "new")
    done = in_process("compare", *folders, *JSON, status=1)
    assert list(verdicts(done).values()) == [
        "same",
        "slower",
        "faster",
        "inconclusive",
        "removed",
        "added",
    ]
    slower = json.loads(done.stdout)["benchmarks"][1]
    assert slower["low"] < slower["ratio"] == pytest.approx(1.2, abs=0.01)
    assert slower["ratio"] == pytest.approx(slower["new_s"] / slower["old_s"], rel=0.005)
    assert "unpaired" in done.stderr and done.stderr.count("Warning") == 1
    assert "the new side lacks e-x/barrier/12." in done.stderr
    assert "too few samples" in in_process("compare", *folders, "--threshold", "30").stdout
    table = in_process(
        "compare", *folders, "--threshold=30", "--strict", "--format=markdown", status=3
    )
    assert "| b-x/barrier/12 | same |" in table.stdout


def test_compare_warns_of_another_machine_compiler_or_n(tmp_path):
    other = made_up_run(sizes=(10,))
    other.machine = Machine("Other CPU", "x86_64", 2, "Linux", False, False, None)
    other.builds[0].compiler = "cc 9"
    shown = in_process(
        "compare", save(made_up_run(), tmp_path / "a"), save(other, tmp_path / "b"), status=3
    ).stdout
    for what in ("the machine", "the compiler", "n"):
        assert f"Warning: {what} differs" in shown
    assert "no benchmark is in both" in shown


@pytest.mark.parametrize(
    ("before", "after", "verdict"),
    [
        ([0, *[1] * 9], [500] * 10, "slower"),
        ([*[0] * 9, 5], [100] * 10, "slower"),
        ([100] * 10, [*[0] * 9, 5], "faster"),
        ([*[0] * 9, 50], [100] * 10, "inconclusive"),
        ([*[0] * 9, 50], [0] * 9 + [1], "inconclusive"),
        ([*[100] * 9, 1100], [1000], "slower"),
        ([100, 100, 100, 1100, 1200], [1000], "inconclusive"),
    ],
)
def test_a_zero_or_an_outlier_hides_no_plain_change(tmp_path, before, after, verdict):
    files = [
        google_file(tmp_path / name, *(("a", time) for time in times))
        for name, times in (("old.json", before), ("new.json", after))
    ]
    done = in_process("compare", *files, *JSON, status=STATUS[verdict])
    assert verdicts(done) == {"a": verdict}


def test_hyperfines_csv_gets_advice_that_helps(tmp_path):
    for name, mean in (("old.csv", 1), ("new.csv", 2)):
        (tmp_path / name).write_text(
            f"command,mean,stddev,median,user,system,min,max\njob,{mean},0.1,{mean},0,0,0.5,3\n"
        )
    shown = in_process("compare", tmp_path / "old.csv", tmp_path / "new.csv", *JSON, status=3)
    assert "add --export-json" in shown.stdout


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("factor", "changed"), [(1, False), (1.17, False), (7, True)])
def test_only_a_gross_change_lies_between_an_estimate_and_a_whole_run(
    tmp_path, factor, changed, order
):
    runs = [made_up_run({"lex-iterative": time}) for time in (6, 6 * factor)]
    folders = [save(as_estimates(runs[0]), tmp_path / "a"), save(runs[1], tmp_path / "b")][::order]
    verdict = "inconclusive" if not changed else "slower" if order > 0 else "faster"
    done = in_process("compare", *folders, *JSON, status=int(verdict == "slower"))
    assert set(verdicts(done).values()) == {verdict} and "Time the older side again" in done.stderr


def test_compare_normalises_units_and_names_zeros_and_failures(tmp_path):
    steady = [1000, 1001, 1002, 1003, 1004]
    old = google_file(tmp_path / "old.json", *(("a", t) for t in steady), ("zero", 0), ("bad", 1))
    new = google_file(
        tmp_path / "new.json",
        *(("a", t / 1000, {"time_unit": "us"}) for t in steady),
        ("zero", 5),
        ("bad", 0, {"error_occurred": True}),
    )
    done = in_process("compare", old, new, *JSON, status=2)
    assert verdicts(done) == {"a": "same", "zero": "inconclusive", "bad": "failed"}
    assert "below the clock's resolution" in done.stdout


def test_compare_on_public_pairs(samples):
    done = in_process(
        "compare", samples / "gb-pair-a.json", samples / "gb-pair-b.json", *JSON, status=1
    )
    ratios = {row["name"]: row["ratio"] for row in json.loads(done.stdout)["benchmarks"]}
    assert (ratios["BM_2xSlower"], ratios["BM_DifferentTimeUnit"]) == pytest.approx((2, 1e-9))
    plain = {name: verdict for name, verdict in verdicts(done).items() if verdict != "inconclusive"}
    assert plain == {
        "BM_100xSlower": "slower",
        "BM_100xFaster": "faster",
        "BM_DifferentTimeUnit": "faster",
        "BM_NotBadTimeUnit": "faster",
    }


def compared(old, new, *options, status=0):
    done = in_process("compare", old, new, *JSON, *options, status=status)
    return {row["name"]: row for row in json.loads(done.stdout)["benchmarks"]}


def outcomes(rows):
    return {name: row["verdict"] for name, row in rows.items()}


def repeated(name, time, **fields):
    return [(name, time * (1 + index / 1000), fields) for index in range(6)]


def families(path, times, first=0, labels=("", "", "")):
    rows = [
        repeated("find", time, family_index=first + index, label=labels[index])
        for index, time in enumerate(times)
    ]
    return google_file(path, *(row for family in rows for row in family))


def test_benchmarks_of_one_name_are_kept_apart(tmp_path):
    old = families(tmp_path / "old.json", (10, 100, 1000))
    new = families(tmp_path / "new.json", (10, 100, 3000), first=4)
    assert outcomes(compared(old, new, status=1)) == {
        "find": "same",
        "find #2": "same",
        "find #3": "slower",
    }
    fewer = compared(old, families(tmp_path / "fewer.json", (100, 1000)), status=3)
    assert {(row["verdict"], row["ratio"]) for row in fewer.values()} == {("inconclusive", None)}


def test_their_labels_match_them_in_any_order(tmp_path):
    old = families(tmp_path / "old.json", (10, 100), labels="ab")
    new = families(tmp_path / "new.json", (50, 100, 10), labels="cba")
    assert outcomes(compared(old, new)) == {
        "find [a]": "same",
        "find [b]": "same",
        "find [c]": "added",
    }


def test_commands_are_matched_by_their_parameters(tmp_path):
    def scan(name, sizes):
        rows = [
            {
                "command": "./job",
                "times": [size + i / 100 for i in range(6)],
                "parameters": {"size": str(size)},
            }
            for size in sizes
        ]
        (tmp_path / name).write_text(json.dumps({"results": rows}))
        return tmp_path / name

    assert outcomes(compared(scan("old", (20, 60)), scan("new", (40, 20, 60)))) == {
        "./job [size=20]": "same",
        "./job [size=60]": "same",
        "./job [size=40]": "added",
    }


def test_a_fit_of_growth_is_no_benchmark(tmp_path):
    fits = [(f"scan_{kind}", None, {"aggregate_name": kind}) for kind in ("BigO", "RMS")]
    file = google_file(tmp_path / "a.json", *repeated("scan/8", 80), *fits)
    assert outcomes(compared(file, file, "--strict")) == {"scan/8": "same"}


@pytest.mark.parametrize(
    ("mean", "deviation", "verdict"),
    [(130, 1, "slower"), (100, 1, "same"), (130, 90, "inconclusive")],
)
def test_aggregates_alone_are_judged_by_mean_deviation_and_repetitions(
    tmp_path, mean, deviation, verdict
):
    def aggregates(name, **values):
        rows = [
            (f"sort_{k}", v, {"aggregate_name": k, "repetitions": 10}) for k, v in values.items()
        ]
        return google_file(tmp_path / name, *rows)

    old, new = aggregates("old", mean=100, stddev=1), aggregates("new", mean=mean, stddev=deviation)
    row = compared(old, new, status=STATUS[verdict])["sort"]
    assert row["verdict"] == verdict and row["low"] < mean / 100 < row["high"]


@pytest.mark.parametrize(
    ("time", "verdict"), [(300, "slower"), (30, "faster"), (290, "inconclusive")]
)
def test_with_one_sample_only_a_threefold_change_has_a_verdict(tmp_path, time, verdict):
    old, new = (
        google_file(tmp_path / name, ("sort", t)) for name, t in (("old", 100), ("new", time))
    )
    row = compared(old, new, status=STATUS[verdict])["sort"]
    assert (row["verdict"], row["low"]) == (verdict, None)
    assert ("--benchmark_repetitions" if verdict == "inconclusive" else "no interval") in row[
        "note"
    ]


def test_own_runs_are_judged_by_their_cycles(tmp_path):
    old = save(sampled_run(1, busy=0), tmp_path / "old")
    new = save(sampled_run(2, busy=0, gigahertz=2, slowed=["lex-iterative"]), tmp_path / "new")
    rows = compared(old, new, status=1)
    slower = rows.pop("lex-iterative/barrier/11")
    assert (slower["verdict"], slower["note"]) == ("slower", "whole, cycles")
    assert slower["ratio"] == pytest.approx(1.05, abs=0.005)
    assert set(outcomes(rows).values()) == {"same"}


def first_and_last(tmp_path, runs, status):
    old, new = save(runs[0], tmp_path / "old"), save(runs[-1], tmp_path / "new")
    done = in_process("compare", old, new, *JSON, status=status)
    return {name.split("/")[0]: verdict for name, verdict in verdicts(done).items()}, done.stderr


@pytest.mark.parametrize(
    ("changes", "alone"), [({"vector": 1.1}, 0.5), (dict.fromkeys(FEELS, 1.1), 1)]
)
def test_a_change_shows_if_the_peers_or_the_probes_rule_out_load(tmp_path, changes, alone):
    found, notes = first_and_last(tmp_path, loaded_runs(changes, alone=(alone, alone)), 1)
    assert found == dict.fromkeys(FEELS, "same") | dict.fromkeys(changes, "slower")
    assert "load" not in notes


def test_where_the_load_differed_only_what_it_cannot_explain_is_slower(tmp_path):
    found, notes = first_and_last(tmp_path, loaded_runs({"vector": 1.3}, alone=(1, 0.8)), 1)
    assert found == dict.fromkeys(FEELS, "inconclusive") | {"vector": "slower"}
    assert "may have multiplied all cycles by 1.09" in notes


@pytest.mark.parametrize("probes_from", [10, 20])
def test_without_cycles_a_change_must_stand_out_from_that_of_the_peers(tmp_path, probes_from):
    runs = loaded_runs({"plain": 2, "vector": 2}, alone=(1, 0), probes_from=probes_from)
    found, notes = first_and_last(tmp_path, runs, 1)
    assert found == dict.fromkeys(FEELS, "inconclusive") | {"plain": "slower"}
    assert "may have multiplied all seconds by 1.70" in notes


def test_without_cycles_the_plain_rule_holds_if_the_peers_agree(tmp_path):
    runs = loaded_runs({"plain": 1.1}, alone=(1, 1), probes_from=20)
    found, notes = first_and_last(tmp_path, runs, 1)
    assert found == dict.fromkeys(FEELS, "same") | {"plain": "slower"} and "load" not in notes


def test_a_core_that_was_never_alone_is_not_slower_for_want_of_peers(tmp_path):
    runs = loaded_runs(alone=(1, 0))
    for run in runs:
        del run.measurements[1:]
    assert first_and_last(tmp_path, runs, 3)[0] == {"plain": "inconclusive"}


@pytest.mark.parametrize("rounds", [1, 8])
def test_a_stored_estimate_keeps_its_label_in_an_export(tmp_path, rounds):
    run = made_up_run({"lex-iterative": 6, "lex-block": 1}, rounds=rounds, noise=0)
    run.measurements[0].method = Method.PART
    folder = save(run, tmp_path / "run")
    bencher = json.loads(in_process("export", folder, "--format", "bencher").stdout)
    assert {name: row["latency"]["value"] / 479001600 for name, row in bencher.items()} == {
        "lex-iterative/barrier/12 (estimate)": pytest.approx(6),
        "lex-block/barrier/12": pytest.approx(1),
    }
    action = json.loads(in_process("export", folder, "--format", "github-action").stdout)
    assert [row["extra"].split("; ")[1] for row in action] == ["estimate", "whole"]


@pytest.mark.parametrize("make", [lambda: sampled_run(1), lambda: made_up_run(rounds=3, noise=0.2)])
def test_a_run_against_itself_ten_times_slower_is_slower_throughout(tmp_path, make):
    slow = make()
    for row in slow.measurements:
        row.samples_s = [10 * time for time in row.samples_s]
    found = compared(save(make(), tmp_path / "old"), save(slow, tmp_path / "new"), status=1)
    assert set(outcomes(found).values()) == {"slower"}


def test_exports(tmp_path):
    file = google_file(
        tmp_path / "a.json",
        ("a", 1, {"time_unit": "us"}),
        ("a", 3000),
        ("once", 7),
        ("gone", 0, {"skipped": True}),
    )
    action = in_process("export", file, "--format", "github-action")
    first, second = json.loads(action.stdout)
    assert (first["value"], first["unit"], first["range"]) == (pytest.approx(2000), "ns", "± 1000")
    assert second == {"name": "once", "unit": "ns", "value": pytest.approx(7), "extra": "median"}
    assert "left out gone: skipped" in action.stderr
    bencher = json.loads(in_process("export", file, "--format", "bencher").stdout)
    assert bencher["a"]["latency"] == pytest.approx(
        {"value": 2000, "lower_value": 1000, "upper_value": 3000}
    )

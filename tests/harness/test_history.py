"""The history command finds steps between commits, even when the machine's speed varies."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from loaded import FEELS, loaded_runs
from permbench.analysis import history, history_warnings
from permbench.analysis.steps import find_steps
from permbench.results.load import from_run
from permbench.results.model import Commit, Machine
from stand_in import as_estimates, sampled_run
from support import AS_PUBLISHED, drawings_in, in_process, made_up_run, refusal, save, texts_in

JSON = ("--format", "json")


def tracks_of(runs):
    return history.tracks([from_run(run, str(index)) for index, run in enumerate(runs)], 0.03)


def steps_in(runs):
    (track,) = tracks_of(runs)
    return {
        (trend.name.partition("/")[0], step.index): step.ratio
        for trend in track.trends
        for step in trend.steps
    }


@pytest.mark.parametrize("later_speed", [1, 1.5])
@pytest.mark.parametrize(
    ("changes", "alone"),
    [
        ({}, 0.5),
        ({"vector": 1.05}, 0.5),
        ({"plain": 0.95}, 0.5),
        ({"peer-a": 1.3}, 0.5),
        (dict.fromkeys(FEELS, 1.05), 1),
    ],
    ids=["none", "vector", "plain", "a peer", "all"],
)
def test_steps_are_in_cycles_whatever_the_clock_did(changes, alone, later_speed):
    found = steps_in(loaded_runs(changes, (alone, alone), later_speed))
    assert found == pytest.approx({(name, 10): by for name, by in changes.items()}, abs=0.005)


@pytest.mark.parametrize("alone", [(1, 0.5), (0.9, 0), (0.2, 1)])
@pytest.mark.parametrize("kept", [1, len(FEELS)], ids=["no peers", "peers"])
def test_a_change_of_load_is_a_warning_and_no_step(alone, kept):
    runs = loaded_runs(alone=alone)
    for run in runs:
        del run.measurements[kept:]
    (warning,) = history_warnings.of(*tracks_of(runs))
    assert steps_in(runs) == {} and "the load may have differed at" in warning


def test_a_change_that_the_load_cannot_explain_is_a_step():
    found = steps_in(loaded_runs({"vector": 1.3}, alone=(1, 0.8)))
    assert found == pytest.approx({("vector", 10): 1.3 / (0.8 + 0.2 / 1.3)}, abs=0.005)


@pytest.mark.parametrize("probes_from", [9, 10, 12, 20])
@pytest.mark.parametrize(
    ("changes", "alone", "steps"),
    [
        ({"plain": 1.1}, (1, 1), {("plain", 10): 1.1}),
        ({"plain": 1.1}, (1, 0), {}),
        ({"plain": 2}, (1, 0), {("plain", 10): 3.8}),
    ],
)
def test_without_cycles_only_a_threefold_step_stands_where_the_peers_moved(
    probes_from, changes, alone, steps
):
    runs = loaded_runs(changes, alone, probes_from=probes_from)
    assert steps_in(runs) == pytest.approx(steps, rel=0.01)


@pytest.mark.parametrize(("probes_from", "steps"), [(20, {("plain", 10): 1.9}), (0, {})])
def test_without_peers_the_seconds_are_judged_unless_the_probes_saw_load(probes_from, steps):
    runs = loaded_runs(alone=(1, 0), probes_from=probes_from)
    for run in runs:
        del run.measurements[1:]
    assert steps_in(runs) == pytest.approx(steps, rel=0.01)


def estimated_at_first(runs):
    return [*map(as_estimates, runs[:10]), *runs[10:]]


def test_no_step_lies_between_estimates_and_whole_runs_but_each_kind_has_its_own():
    runs = estimated_at_first(loaded_runs({"plain": 1.17}))
    for run in runs[15:]:
        run.measurements[1].samples_s = [1.1 * time for time in run.measurements[1].samples_s]
    assert steps_in(runs) == pytest.approx({("vector", 15): 1.1}, abs=0.005)


def test_a_gross_gap_between_estimates_and_whole_runs_is_named():
    (track,) = tracks_of(estimated_at_first(loaded_runs({"plain": 5})))
    both_kinds, gap = history_warnings.of(track)
    assert "both estimates and whole runs" in both_kinds and "plain/barrier/12 takes 5.0" in gap


def test_runs_of_one_commit_are_one_point():
    runs = loaded_runs({"vector": 1.05})
    for first, second in zip(runs[::2], runs[1::2], strict=True):
        second.commit = first.commit
        # An interrupted run can be one sample short.
        second.measurements[0].samples_s.pop()
    assert steps_in(runs) == pytest.approx({("vector", 5): 1.05}, abs=0.012)


@pytest.mark.parametrize("slowed", [[], ["lex-iterative"], ["lex-iterative", "lex-recursive"]])
def test_history_finds_a_small_step_on_runners_whose_clock_rate_wanders(tmp_path, slowed):
    for index in range(12):
        run = sampled_run(index, 0.2, (3, 2, 2.5)[index % 3], slowed if index >= 5 else ())
        run.commit = Commit(f"{index:040}", f"2026-02-{index + 1:02}T00:00:00+00:00", False)
        save(run, tmp_path / str(index))
    steps = json.loads(in_process("history", tmp_path, *JSON).stdout)["steps"]
    assert sorted(steps, key=lambda step: step["name"]) == [
        {
            "name": f"{name}/barrier/11",
            "commit": f"{5:040}",
            "ratio": pytest.approx(1.05, abs=0.015),
        }
        for name in slowed
    ]


def test_steps_are_found_where_they_are_and_spikes_are_not():
    times = np.random.default_rng(1).lognormal(0, 0.01, 200)
    times[60:] *= 1.1
    times[150:] *= 0.8
    times[[0, 20, 100, 101, 199]] *= 3
    steps = find_steps(list(times), 0.03)
    assert [step.index for step in steps] == [60, 150]
    assert [step.ratio for step in steps] == pytest.approx([1.1, 0.8], abs=0.01)


@pytest.mark.parametrize("changed", [1, 2, 3, 4])
def test_a_step_at_either_end_needs_three_commits_and_blames_no_other(changed):
    times = np.random.default_rng(1).lognormal(0, 0.002, 20)
    times[:changed] *= 1.08
    first, last = ([step.index for step in find_steps(list(x), 0.03)] for x in (times, times[::-1]))
    assert (first, last) == (([changed], [20 - changed]) if changed >= 3 else ([], []))


def test_a_step_of_three_deviations_is_found_at_its_place():
    histories = np.random.default_rng(1).lognormal(0, 0.015, (300, 20))
    histories[:, 8:] *= 1.05
    found = [[step.index for step in find_steps(list(times), 0.03)] for times in histories]
    assert sum(places in ([7], [8], [9]) for places in found) >= 270


@pytest.mark.parametrize("length", [8, 30, 300])
def test_noise_alone_makes_few_steps(length):
    histories = np.random.default_rng(length).lognormal(0, 0.08, (300, length))
    assert sum(bool(find_steps(list(times), 0.03)) for times in histories) <= 9


def test_history_follows_commits_per_machine_and_skips_damage(tmp_path):
    for index in range(12):
        for cpu in ("Desk", "Laptop"):
            slowed = {"lex-iterative": 20} if index >= 7 and cpu == "Desk" else {}
            run = made_up_run(AS_PUBLISHED | slowed, noise=0.003, seed=index)
            run.machine = Machine(cpu, "x86_64", 2, "Linux", False, False, None)
            run.commit = Commit(f"{index:07}", f"2026-02-{index + 1:02}T00:00:00+00:00", False)
            save(run, tmp_path / f"{cpu}-{index * 5 % 12}")
    (tmp_path / "cut.json").write_text('{"format": 1, "crea')
    done = in_process("history", tmp_path)
    steps = [line.split() for line in done.stdout.splitlines() if "/barrier/" in line]
    assert [step[:2] for step in steps] == [["lex-iterative/barrier/12", "0000007"]]
    assert float(steps[0][2].rstrip("%")) == pytest.approx(25, abs=1)
    assert "cut.json: the JSON is cut off" in done.stderr
    charts = [" ".join(texts_in(svg)) for svg in drawings_in(tmp_path / "history.html")]
    marked = {
        re.search(r"Measured on (\w+)", text)[1]: list(map(int, re.findall(r"([-+]\d+)%", text)))
        for text in charts
    }
    assert len(charts) == 2 and marked == {"Desk": [pytest.approx(25, abs=1)], "Laptop": []}


def with_kernels(runs, kernels):
    for run, isa in zip(runs, kernels, strict=True):
        run.builds = [replace(run.builds[0], isa=isa)]
    return runs


def test_a_commit_that_loses_the_kernel_is_a_step():
    runs = loaded_runs({"vector": 2, "store-limit": 2})
    with_kernels(runs, ["avx2"] * 10 + ["scalar"] * 10)
    assert steps_in(runs) == pytest.approx({("vector", 10): 2, ("store-limit", 10): 2}, rel=0.01)
    assert "avx2, scalar from " in tracks_of(runs)[0].label


def test_kernels_that_come_and_go_have_a_track_each():
    found = tracks_of(with_kernels(loaded_runs(), ["avx2", "avx512"] * 10))
    assert [(track.label.split()[-1], len(track.commits)) for track in found] == [
        ("avx2", 10),
        ("avx512", 10),
    ]


def failing_at_last(runs):
    runs[-1].measurements[0].fail("it hung")
    return runs


@pytest.mark.parametrize(
    ("runs", "said"),
    [
        (loaded_runs({"plain": 10})[:11], "plain/barrier/12 takes 10"),
        (loaded_runs({"plain": 10})[:12], "a step needs 3 commits"),
        (loaded_runs({"plain": 10})[8:], "times as long soon after"),
        (loaded_runs(alone=(1, 0), probes_from=20), "the load may have differed at"),
        (loaded_runs(alone=(1, 0))[:11], None),
        (failing_at_last(loaded_runs()), "plain/barrier/12 failed at"),
        (loaded_runs({"plain": 10})[:13], None),
        (loaded_runs(later_speed=1.5), None),
        (loaded_runs()[:1], None),
    ],
)
def test_what_is_gross_but_no_step_gets_a_warning(tmp_path, runs, said):
    for index, run in enumerate(runs):
        save(run, tmp_path / str(index))
    text, as_json = in_process("history", tmp_path), in_process("history", tmp_path, *JSON)
    for shown in (text.stdout, as_json.stderr, (tmp_path / "history.html").read_text()):
        assert shown.count("Warning:") == bool(said) and (said or "") in shown


def test_history_of_nothing(tmp_path):
    assert "no readable run" in refusal("history", tmp_path)


def google_document(time, day=1, cpus=2):
    context = {"date": f"2026-03-{day:02}T00:00:00+00:00", "num_cpus": cpus, "executable": "./b"}
    return {"context": context, "benchmarks": [{"name": "f", "real_time": time, "time_unit": "us"}]}


def history_of(folder, documents):
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document))
    done = in_process("history", folder, *JSON)
    return json.loads(done.stdout)["steps"], done.stderr


def test_google_benchmarks_files_follow_their_dates(tmp_path):
    files = {20 - day: google_document(30 if day > 4 else 20, day) for day in range(1, 9)}
    steps, _ = history_of(tmp_path, files)
    assert steps == [{"name": "f", "commit": "15.json", "ratio": pytest.approx(1.5)}]


def test_hyperfines_files_follow_the_numbers_in_their_names(tmp_path):
    files = {
        f"run-{at}": {"results": [{"command": "sort", "times": [3 if at > 9 else 2] * 3}]}
        for at in range(6, 14)
    }
    steps, _ = history_of(tmp_path, files)
    assert steps == [{"name": "sort", "commit": "run-10.json", "ratio": pytest.approx(1.5)}]


def test_a_change_of_machine_is_a_warning_and_no_step(tmp_path):
    files = {day: google_document(30 if day > 4 else 20, day, 2 + (day > 4)) for day in range(1, 9)}
    steps, said = history_of(tmp_path, files)
    assert steps == [] and "Warning: the machine changed at 5.json; it was 2 CPUs" in said

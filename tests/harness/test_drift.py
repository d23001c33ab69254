"""`compare` and `history` do not blame the code for load, in other tools' files."""

import json
import random

import pytest

from support import in_process, verdicts

NAMES = [f"bench{index}" for index in range(8)]


def google(path, *, cpu=(), wall=(), stretch=1, load=0.2, names=NAMES, drift=0.01, **context):
    """Writes a run in which each benchmark drifts by itself. `cpu` multiplies both times of the
    benchmarks that it names, and `wall` and `stretch` only the real time."""
    rng, rows = random.Random(path.name), []
    for name in names:
        level = 100 * rng.lognormvariate(0, drift) * dict(cpu).get(name, 1)
        for _ in range(10):
            cpu_time = level * rng.lognormvariate(0, 0.003)
            waiting = dict(wall).get(name, 1) * (1 + (stretch - 1) * rng.uniform(0.8, 1.2))
            threads = int(name.partition("threads:")[2] or 1)
            row = {"name": name, "real_time": cpu_time * waiting, "cpu_time": cpu_time}
            rows.append(row | {"threads": threads, "time_unit": "ns", "run_type": "iteration"})
    context |= {"load_avg": [load, 0, 0]}
    path.write_text(json.dumps({"context": {"num_cpus": 2} | context, "benchmarks": rows}))
    return path


def changes(tmp_path, old, new, status):
    files = google(tmp_path / "old.json", **old), google(tmp_path / "new.json", **new)
    found = verdicts(in_process("compare", *files, "--format=json", status=status))
    return {name: verdict for name, verdict in found.items() if verdict in ("slower", "faster")}


QUIET, BUSY = {}, {"stretch": 4, "load": 4}


@pytest.mark.parametrize("old", [QUIET, BUSY])
@pytest.mark.parametrize("new", [QUIET, BUSY])
def test_busy_loops_neither_make_a_slowdown_nor_hide_one(tmp_path, old, new):
    assert changes(tmp_path, old, new, 0) == {}
    assert changes(tmp_path, old, new | {"cpu": {"bench3": 1.3}}, 1) == {"bench3": "slower"}


def test_a_new_sleep_in_one_benchmark_is_slower(tmp_path):
    assert changes(tmp_path, QUIET, {"wall": {"bench3": 2}}, 1) == {"bench3": "slower"}


@pytest.mark.parametrize("names", [NAMES[:1], NAMES])
def test_waiting_in_all_that_the_load_average_does_not_explain_is_not_passed(tmp_path, names):
    assert changes(tmp_path, {"names": names}, {"names": names, "stretch": 4}, 3) == {}


@pytest.mark.parametrize("name", ["io/real_time", "pool/threads:2"])
def test_a_wall_clock_time_is_not_judged_beside_busy_loops(tmp_path, name):
    both = {"names": [*NAMES, name]}
    assert changes(tmp_path, both, both | BUSY, 3) == {}
    assert changes(tmp_path, both, both | {"wall": {name: 1.3}}, 1) == {name: "slower"}


@pytest.mark.parametrize(("factor", "status"), [(1.15, 0), (1.7, 3), (0.6, 3)])
def test_a_move_of_all_benchmarks_may_be_the_host(tmp_path, factor, status):
    assert changes(tmp_path, QUIET, {"cpu": dict.fromkeys(NAMES, factor)}, status) == {}


def test_a_gross_move_of_all_benchmarks_is_not(tmp_path):
    slowed = {"cpu": dict.fromkeys(NAMES, 4)}
    assert changes(tmp_path, QUIET, slowed, 1) == dict.fromkeys(NAMES, "slower")


def test_a_move_counts_only_if_it_stands_out_from_the_others(tmp_path):
    names = [f"bench{index}" for index in range(30)]
    tail = dict(zip(names, (1.6, 1.5, 1.35, 1.25, 1.2, 1.15, 1.12, 1.1, 1.08), strict=False))
    assert changes(tmp_path, {"names": names}, {"names": names, "cpu": tail}, 3) == {}
    two = dict.fromkeys(names[:2], 1.5)
    found = changes(tmp_path, {"names": names}, {"names": names, "cpu": two}, 1)
    assert found == dict.fromkeys(two, "slower")


def test_another_machine_explains_all_but_a_gross_change(tmp_path):
    new = {"num_cpus": 8, "cpu": {"bench0": 1.5, "bench1": 4}}
    assert changes(tmp_path, QUIET, new, 1) == {"bench1": "slower"}


def test_a_time_that_is_no_longer_divided_by_the_threads_is_no_slowdown(tmp_path):
    both = {"names": [*NAMES, "pool/threads:4"]}
    new = both | {"wall": {"pool/threads:4": 4}, "library_version": "v1.9.1"}
    assert changes(tmp_path, both, new, 0) == {}
    assert changes(tmp_path, both | {"library_version": "v1.9.0"}, new, 1)


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ((1, 1), (4, 1), 3),
        ((1.2, 1), (5, 1), 3),
        ((1, 1), (1.3, 1.3), 1),
        ((3, 1), (3.9, 1.3), 1),
        ((100, 1), (130, 1), 1),
    ],
)
def test_hyperfines_cpu_time_tells_load_from_work(tmp_path, old, new, status):
    for name, (wall, cpu) in (("old", old), ("new", new)):
        times = [wall * (1 + index / 1000) for index in range(10)]
        row = {"command": "job", "times": times, "user": 0.75 * cpu, "system": 0.25 * cpu}
        (tmp_path / name).write_text(json.dumps({"results": [row]}))
    in_process("compare", tmp_path / "old", tmp_path / "new", status=status)


def history(tmp_path, runs):
    for index, run in enumerate(runs):
        google(tmp_path / f"{index}.json", drift=0.003, **run)
    done = in_process("history", tmp_path, "--format=json")
    steps = json.loads(done.stdout)["steps"]
    return [(step["name"], step["commit"]) for step in steps], done.stderr


SLOWED = {"cpu": {"bench3": 1.3}}
HOST = {"cpu": dict(zip(NAMES, (1.9, 1.6, 1.8, 1.7, 1.5, 1.75, 1.65, 1.85), strict=True))}


@pytest.mark.parametrize("load", [BUSY, {"stretch": 4}, HOST])
@pytest.mark.parametrize("loaded", [1, 4])
def test_load_on_the_last_runs_is_neither_a_step_nor_a_slowdown(tmp_path, load, loaded):
    steps, said = history(tmp_path, [QUIET] * (8 - loaded) + [load] * loaded)
    assert steps == [] and "times as long" not in said


def test_a_step_is_found_among_quiet_and_busy_runs(tmp_path):
    runs = [QUIET, BUSY] * 2 + [SLOWED, SLOWED | BUSY] * 2
    assert history(tmp_path, runs)[0] == [("bench3", "4.json")]


@pytest.mark.parametrize("has_spiked", [False, True])
def test_a_last_point_brings_no_warning_if_noise_has_taken_others_as_far(tmp_path, has_spiked):
    runs = [QUIET, QUIET, {"cpu": {"bench5": 1.7}} if has_spiked else QUIET, QUIET, QUIET]
    _, said = history(tmp_path, [*runs, {"cpu": {"bench3": 1.8}}])
    assert ("bench3 takes 1.8 times as long" in said) != has_spiked


def test_files_that_only_commit_ids_could_put_in_order_are_refused(tmp_path):
    for name in ("f22fdd0", "76696e3"):
        google(tmp_path / f"{name}.json")
    assert "their order is not known" in in_process("history", tmp_path, status=2).stderr

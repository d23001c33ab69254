"""These tests run perm-bench by itself, as a Google Benchmark program."""

import json
import re
import subprocess

import pytest

from permbench.measure.harness import Harness
from permbench.measure.server import Server
from permbench.results.cases import (
    case_of,
)
from permbench.system import facilities


@pytest.fixture
def perm_bench(build_dir):
    def run(*arguments):
        command = [build_dir / "bench/harness/perm-bench", *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    return run


def test_every_benchmark_runs_under_googles_flags(perm_bench, perm):
    done = perm_bench("--n=7", "--benchmark_min_time=0.0001", "--benchmark_format=json")
    assert done.returncode == 0, done.stdout
    names = {row["name"] for row in json.loads(done.stdout)["benchmarks"]}
    generators = [line.split()[0] for line in perm("generators").stdout.splitlines()]
    assert {f"{name}/barrier/7" for name in generators} <= names
    assert {
        "rank/plain/20",
        "unrank/network/20",
        "random/std/1000",
        "inversions/libperm/20",
    } <= names


@pytest.mark.parametrize(
    "argument", ["--benchmark_filter=nothing", "--n=21", "--workload=idle", "--what"]
)
def test_bad_input_exits_2(perm_bench, argument):
    done = perm_bench(argument)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)


def test_the_layouts_put_each_contender_at_all_four_places_in_a_line(build_dir):
    places = {}
    for suffix in ("", "-1", "-2", "-3"):
        listing = subprocess.check_output(
            ["nm", build_dir / f"bench/harness/perm-bench{suffix}"], text=True
        )
        for address, name in re.findall(
            r"^(\w+) [tT] ((?:perm_runner|listing|perm_kernel)_\w+)$", listing, re.M
        ):
            places.setdefault(name, set()).add(int(address, 16) % 64)
    assert len(places) >= 80 and "listing_lex_barrier" in places
    assert all(found == {0, 16, 32, 48} for found in places.values()), places


def test_rates_of_threads_are_by_wall_time(perm_bench):
    done = perm_bench(
        "--n=9", "--threads=2", "--benchmark_filter=^lex-iterative",
        "--benchmark_min_time=0.01", "--benchmark_format=json",
    )  # fmt: skip
    (row,) = json.loads(done.stdout)["benchmarks"]
    assert row["items_per_second"] == pytest.approx(362880e9 / row["real_time"])


@pytest.fixture
def harness(build_dir):
    with Harness(Server([build_dir / "bench/harness/perm-bench", "--serve"])) as served:
        yield served


def test_the_listings_are_no_part_of_the_library_and_write_what_they_visit(harness, perm):
    listings = [
        name for name, spec in harness.catalog().contenders.items() if spec.form == "listing"
    ]
    assert listings == ["heap-vesel-listing", "lex-listing", "swap-listing"]
    assert "listing" not in perm("generators").stdout
    share = harness.share_written(case_of("swap-listing", "listing", "swap", "barrier", 12))
    assert share == (1 if facilities.can_step() else None)

import hashlib
import itertools
import math
import os
import subprocess

import pytest
from sympy import subfactorial
from sympy.utilities.iterables import generate_bell

from support import needs

ORDERS = ["heap", "heap-vesel", "lex", "swap", "network", "denes", "plain", "insertion"]
UNORDERED = ["ives", "ehrlich-star", "zaks", "langdon"]


@pytest.fixture(scope="module")
def generators(perm):
    """Returns the order of each generator that has one, keyed by the generator's name."""
    listed = dict(line.split()[:2] for line in perm("generators").stdout.splitlines())
    assert [name for name, order in listed.items() if order == "-"] == UNORDERED
    return {name: order for name, order in listed.items() if order != "-"}


def rows(done):
    return [tuple(map(int, line.split(" "))) for line in done.stdout.splitlines()]


def test_the_catalog(generators):
    textbook = {f"{order}-{form}" for order in ORDERS for form in ("recursive", "iterative")}
    tuned = {
        f"{order}-{form}"
        for order in ("heap", "lex", "swap")
        for form in ("unrolled", "block", "columns")
    }
    tuned |= {"denes-block", "denes-columns", "plain-block", "plain-columns"}
    peers = {"std-next-permutation", "sedgewick-heap", "knuth-lex"}
    assert set(generators) - {"gsl-next"} == textbook | tuned | peers


def test_lex_and_plain_match_itertools_and_sympy(perm):
    assert rows(perm("list", 7)) == list(itertools.permutations(range(1, 8)))
    assert rows(perm("list", 7, "--order=plain", "--zero-based")) == list(generate_bell(7))


def test_denes_matches_its_definition(perm):
    expected = [()]
    for n in range(1, 7):
        expected = [(*row[: n - 1 - b], n, *row[n - 1 - b :]) for b in range(n) for row in expected]
    assert rows(perm("list", 6, "--order=denes")) == expected


def test_insertion_matches_its_definition(perm):
    expected = [(1, 2), (2, 1)]
    for n in range(3, 8):
        assert rows(perm("list", n - 1, "--order=insertion")) == expected
        expected = [(*row[:place], n, *row[place:]) for row in expected for place in range(n)]
    listed = perm("list", 4, "--order=insertion", "--count=4").stdout
    assert listed.replace(" ", "").split() == ["4312", "3412", "3142", "3124"]


def test_all_forms_of_an_order_print_the_same(perm, generators):
    def digest(*selection):
        listing = perm("list", 10, "--from=3000000", *selection, text=False).stdout
        return hashlib.sha256(listing).digest()

    by_order = {order: digest("--order", order) for order in ORDERS}
    assert len(set(by_order.values())) == len(ORDERS)
    assert {name: digest("--generator", name) for name in generators} == {
        name: by_order[order] for name, order in generators.items()
    }


@pytest.mark.parametrize("order", ORDERS)
def test_listing_starts_at_any_rank(perm, order):
    last = math.factorial(20) - 1
    listed = perm("list", 20, "--order", order, "--from", last - 1, "--count", 5).stdout
    assert listed == "".join(
        perm("unrank", 20, rank, "--order", order).stdout for rank in (last - 1, last)
    )


def test_shards_tile_the_selection(perm):
    selection = ("list", 7, "--order=swap", "--from=100", "--count=2000")
    assert (
        "".join(perm(*selection, f"--shard={i}/7").stdout for i in range(1, 8))
        == perm(*selection).stdout
    )


def test_nothing_has_one_permutation(perm):
    assert (perm("list", 0).stdout, perm("run", "heap-block", 0).stdout) == ("\n", "1\n")
    assert perm("list", 3, "--count=0").stdout == ""
    assert perm("run", "lex-block", 1, "--workload=tour", "--shard=2/2").stdout == "none\n"


def test_every_generator_gives_the_workloads_answers(perm, generators):
    def cost(tour):
        legs = zip(tour, tour[1:] + tour[:1], strict=True)
        return sum(1 + (31 * a * b + 17 * (a + b) ** 2) % 97 for a, b in legs)

    cheapest = min(map(cost, itertools.permutations(range(8))))
    answers = {
        "barrier": 40320,
        "callback": 40320,
        "derangements": subfactorial(8),
        "tour": cheapest,
    }
    for name, (workload, answer), threads in itertools.product(generators, answers.items(), (1, 3)):
        assert (
            int(perm("run", name, 8, "--workload", workload, "--threads", threads).stdout) == answer
        )


@pytest.mark.parametrize("name", UNORDERED)
def test_a_peer_without_an_order_visits_each_permutation_once(perm, name):
    for n in range(8):
        listed = perm("list", n, "--generator", name).stdout.splitlines()
        assert sorted(listed) == perm("list", n).stdout.splitlines()


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("ives", "1234 2134 2314 2341 1342 3142 3412 3421 1423"),
        ("ehrlich-star", "1234 2134 3124 1324 2314 3214 4213 1243 2143"),
        ("zaks", "1234 2134 3124 1324 2314 3214 4123 1423 2413"),
        ("langdon", "1234 2341 3412 4123 2314 3142 1423 4231 3124"),
    ],
)
def test_each_peer_is_the_method_that_it_is_named_for(perm, name, start):
    assert perm("list", 4, "--generator", name).stdout.replace(" ", "").split()[:9] == start.split()


def test_twelve_elements_have_the_known_derangements(perm):
    assert (
        perm("run", "swap-block", 12, "--workload=derangements", "--threads=2").stdout
        == "176214841\n"
    )


@needs("parallel")
def test_gnu_parallel_runs_the_shards(build_dir):
    command = [
        build_dir / "perm",
        "run",
        "heap-unrolled",
        "10",
        "--workload=derangements",
        "--shard={}/5",
    ]
    parts = subprocess.check_output(
        ["parallel", "--will-cite", "--quote", *command, ":::", *"12345"]
    ).split()
    assert (len(parts), sum(map(int, parts))) == (5, subfactorial(10))


def test_a_run_of_hours_says_so_first(build_dir):
    with subprocess.Popen(
        [build_dir / "perm", "run", "lex-iterative", "17"], stderr=subprocess.PIPE
    ) as process:
        warning = process.stderr.readline()
        process.kill()
    assert b"hours" in warning


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run heap 5", "known: heap-recursive, "),
        ("run heap-block 21", "from 0 to 20"),
        ("run heap-block 5 --workload idle", "known: barrier"),
        ("run heap-block 5 --threads 0", "from 1 to 1024"),
        ("list 3 --from 6", "from 0 to 5"),
        ("list 3 --shard 0/2", "from 1 to 2"),
        ("list 3 --shard 2", "I/M"),
        ("list 3 --order lex --generator lex-block", "not both"),
    ],
)
def test_bad_input_gets_one_line(perm, arguments, cause):
    (line,) = perm(*arguments.split(), status=2).stderr.splitlines()
    assert cause in line


def test_the_instruction_set_can_be_capped(perm):
    assert "block scalar" in perm("generators", env=os.environ | {"PERM_ISA": "scalar"}).stdout
    assert "PERM_ISA" in perm("list", 3, status=2, env=os.environ | {"PERM_ISA": "mmx"}).stderr


def test_the_example_uses_both_tuned_calls(build_dir):
    assert subprocess.check_output([build_dir / "examples/fast_visits", "9"]) == b"181440\n"


def test_the_plain_loop_over_columns(build_dir):
    printed = subprocess.check_output([build_dir / "examples/column_visits", "10"])
    assert int(printed) == subfactorial(10)

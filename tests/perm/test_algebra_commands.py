"""The commands that compute with permutations, against worked examples and SymPy."""

import itertools
import random
import shlex
import subprocess

import pytest
from sympy import primerange
from sympy.combinatorics import Permutation

from support import needs


def spell(elements):
    return " ".join(map(str, elements))


def drawn(n, count=20):
    rng = random.Random(n)
    return [Permutation(rng.sample(range(n), n)) for _ in range(count)]


def as_input(permutations):
    return "".join(spell(p.array_form) + "\n" for p in permutations)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("compose 34251 21534", "4 3 1 2 5"),
        ("compose 21534 34251", "5 3 1 4 2"),
        ("compose 3142 2341", "1 4 2 3"),
        ("compose '(1 3)' '(2 5)'", "3 5 1 4 2"),
        ("compose '(1 5)' '(1 3)' --format cycles", "(1 3 5)"),
        ("compose '(1 2)' 1243 --cycles", "2 1 4 3"),
        ("cycles 724159368", "(1 7 3 4)(6 9 8)"),
        ("cycles 624315", "(1 6 5)(3 4)"),
        ("cycles 1 2 3", "()"),
        ("inverse '(1 7 3 4)(6 9 8)' --format cycles", "(1 4 3 7)(6 8 9)"),
        ("convert '3 1 4 2 / 4 3 1 2'", "3 2 4 1"),
        ("convert 3241 --format two-line", "1 2 3 4\n3 2 4 1"),
        ("convert '(1 3)' --size 4", "3 2 1 4"),
        ("convert '(3 2 4 1)' --one-line", "3 2 4 1"),
        ("convert '(3 2 4 1)' --cycles", "3 4 2 1"),
        ("apply '(1 4 3)' B D A E C", "A D E B C"),
        ("apply 21 -- --help -1", "-1 --help"),
        ("inversions 231", "2"),
        ("inversions 24135", "3"),
        ("inversions 4321", "6"),
        ("inversions --pairs 231", "(2 1)\n(3 1)"),
        ("inversions --pairs 24135", "(2 1)\n(4 1)\n(4 3)"),
        ("inversions --pairs 4321", "(4 3)\n(4 2)\n(4 1)\n(3 2)\n(3 1)\n(2 1)"),
        ("inversions --pairs '(999999 1000000)'", "(1000000 999999)"),
        ("inverse ''", ""),
    ],
)
def test_worked_examples(perm, command, expected):
    assert perm(*shlex.split(command)).stdout == expected + "\n"


@pytest.mark.parametrize("n", [1, 2, 9, 10, 70, 200])
def test_info_agrees_with_sympy(perm, n):
    permutations = drawn(n)
    reports = perm("info", "-", "--zero-based", input=as_input(permutations)).stdout
    for p, report in zip(permutations, reports.split("\n\n"), strict=True):
        assert dict(line.split(": ") for line in report.splitlines()) == {
            "elements": str(n),
            "one-line": spell(p.array_form),
            "cycles": "".join(f"({spell(cycle)})" for cycle in p.cyclic_form) or "()",
            "fixed points": spell(x for x in range(n) if p(x) == x) or "none",
            "inversions": str(p.inversions()),
            "sign": "+1 (even)" if p.is_even else "-1 (odd)",
            "order": str(p.order()),
        }


@pytest.mark.parametrize("n", [1, 3, 70])
def test_a_blank_line_parts_the_pairs_of_each_permutation(perm, n):
    permutations = drawn(n)
    listed = perm("inversions", "--pairs", "-", "--zero-based", input=as_input(permutations))
    assert listed.stdout == "\n".join(
        "".join(f"({a} {b})\n" for a, b in itertools.combinations(p.array_form, 2) if a > b)
        for p in permutations
    )


@pytest.mark.parametrize("n", [2, 9, 70])
def test_products_and_inverses_agree_with_sympy(perm, n):
    q, *others = drawn(n)

    def output(*arguments):
        return perm(*arguments, "--zero-based", input=as_input(others)).stdout

    # SymPy multiplies from left to right.
    assert output("compose", "-", spell(q.array_form)) == as_input(q * p for p in others)
    assert output("compose", spell(q.array_form), "-") == as_input(p * q for p in others)
    assert output("inverse", "-") == as_input(~p for p in others)


def test_each_line_of_a_product_has_its_own_size(perm):
    assert perm("compose", "(2 1)", "-", input="1234\n123\n").stdout == "2 1 3 4\n2 1 3\n"


def test_an_order_past_64_bits_is_an_error(perm):
    elements = iter(range(1, 1000))
    cycles = "".join(f"({spell(next(elements) for _ in range(k))})" for k in primerange(54))
    done = perm("info", cycles, status=2)
    assert "64 bits" in done.stderr
    assert "order" not in done.stdout


@needs("dot")
def test_graphviz_reads_the_graph(perm):
    graph = perm("cycles", "3241", "--dot").stdout
    layout = subprocess.run(
        ["dot", "-Tplain"], input=graph, capture_output=True, text=True, check=True
    )
    rows = [line.split() for line in layout.stdout.splitlines()]
    assert {row[1] + row[2] for row in rows if row[0] == "edge"} == {"13", "22", "34", "41"}


@pytest.mark.parametrize(
    ("command", "causes"),
    [
        ("inverse 1224", ["2 is repeated", "3 is missing"]),
        ("inverse '1 2 5'", ["3 is missing"]),
        ("inverse 012", ["--zero-based"]),
        ("inverse '(3 2 4 1)'", ["3 2 4 1", "3 4 2 1", "--one-line", "--cycles"]),
        ("inverse '(1 4000000000)'", ["limit of 16777216"]),
        ("inverse '1\n2\n3'", ["third row"]),
        ("inverse 21 --one-line --cycles", ["not both"]),
        ("inverse 21 --format table", ["'table'", "two-line"]),
        ("inverse 21 --size 3", ["2 elements", "--size is 3"]),
        ("compose 21 321", ["P has 2", "Q has 3"]),
        ("compose - -", ["only one"]),
        ("apply 321 a b", ["3 elements", "items is 2"]),
        ("info", ["usage: perm info"]),
    ],
)
def test_bad_input_gets_one_line(perm, command, causes):
    done = perm(*shlex.split(command), status=2)
    assert done.stdout == ""
    assert done.stderr.count("\n") == 1
    assert [cause for cause in causes if cause not in done.stderr] == []

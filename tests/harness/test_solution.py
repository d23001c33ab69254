"""These tests check when a timed run's answer agrees with the plain run's answer."""

import pytest

from permbench.errors import PermbenchError
from permbench.measure.solution import Solution
from permbench.results.cases import case_of


@pytest.mark.parametrize(
    ("right", "rounding", "found", "agrees"),
    [
        (str(2**63), 0, str(2**63 + 1), False),
        ("0", 0, "-0", True),
        ("1.5", 1e-9, "1.5000000001", True),
        ("1.5", 1e-9, "1.50000001", False),
        ("inf", float("inf"), "inf", True),
        ("inf", float("inf"), "7", False),
        ("1.5", 1e-9, "-nan", False),
    ],
)
def test_integers_must_be_equal_and_doubles_within_their_rounding(right, rounding, found, agrees):
    assert Solution(right, rounding, "", frozenset()).agrees_with(found) == agrees


@pytest.mark.parametrize(("first", "second"), [("7", "8"), ("8", "7")])
def test_one_right_answer_does_not_excuse_a_wrong_one(first, second):
    solution = Solution("7", 0, "", frozenset())
    case = case_of("lex-iterative", "iterative", "lex", "mine", 5)
    solution.check(case, ["7", "7"])
    with pytest.raises(PermbenchError, match=f"gave {first} and then {second}, but 7 in a plain"):
        solution.check(case, [first, second])

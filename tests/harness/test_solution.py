"""When the answer of a timed run counts as that of the plain run."""

import pytest

from permbench.measure.solution import Solution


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

"""Finds the functions that run more instructions in one iteration than they did before."""

from permbench.measure.counting.loops import Loop
from permbench.results.model import Growth

# A smaller share of the old iteration may only come from counting other iterations than before.
_LEAST_SHARE = 0.005


def of_all(old: Loop, new: Loop) -> list[Growth]:
    """Returns every function of either side, with the largest growth first."""
    functions = [
        Growth(name, *(round(side.by_function.get(name, 0), 2) for side in (old, new)))
        for name in old.by_function | new.by_function
    ]
    return sorted(functions, key=lambda function: -function.more)


def grown(old: Loop, new: Loop) -> list[Growth]:
    return [one for one in of_all(old, new) if one.more > _LEAST_SHARE * old.instructions]

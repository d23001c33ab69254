"""Describes the largest difference between contenders' counts of instructions and other events.

It does not name that as the cause of a difference in speed, because counts are not time.
"""

import itertools

from permbench.results.model import Counts
from permbench.text import significant

EVENTS = ("instructions", "branches", "mispredictions", "loads", "stores", "calls")
_ALIKE = 0.02  # a smaller relative difference is not worth naming
_NEGLIGIBLE = 0.05  # as a share of the larger count of instructions


def _gaps(a: Counts, b: Counts) -> list[tuple[float, str, Counts, Counts]]:
    """Returns for each event that both counted: the difference as a share of the larger count, the
    event's name, the side that has more, and the side that has fewer."""
    gaps = []
    floor = max(a.instructions or 0, b.instructions or 0) * _NEGLIGIBLE
    for event in EVENTS:
        count_a, count_b = getattr(a, event), getattr(b, event)
        if count_a is not None and count_b is not None and max(count_a, count_b) > 0:
            # The divisor has a floor, or a tiny count against zero would differ by 100%.
            gap = abs(count_a - count_b) / max(count_a, count_b, floor)
            gaps.append((gap, event, a, b) if count_a > count_b else (gap, event, b, a))
    return gaps


def sentence(counts: list[Counts]) -> str:
    """Returns one sentence that says which two of the counts differ most, and in which event."""
    several_builds = len({side.build for side in counts}) > 1

    def name(side: Counts) -> str:
        return f"{side.name} [{side.build}]" if several_builds else side.name

    # If a pair differed in both contender and build, the gap could be due to either.
    pairs = [
        (a, b)
        for a, b in itertools.combinations(counts, 2)
        if a.name == b.name or a.build == b.build
    ]
    gaps = [gap for pair in pairs for gap in _gaps(*pair)]
    if not gaps:
        return "There is nothing to compare: name a second generator, compiler or set of flags."
    gap, event, more, fewer = max(gaps, key=lambda candidate: candidate[0])
    if gap < _ALIKE:
        return f"No count differs by as much as {_ALIKE:.0%}."

    def against(kind: str) -> str:
        return f"{significant(getattr(more, kind))} against {significant(getattr(fewer, kind))}"

    text = (
        f"{name(more)} and {name(fewer)} differ most in {event}: {against(event)} per permutation"
    )
    if event != "instructions" and more.instructions and fewer.instructions:
        text += f", with instructions at {against('instructions')}"
    return text + "."

"""What differs most between two sets of counts. It names no cause: counts are not time."""

import itertools

from permbench.results.model import Counts
from permbench.text import significant

EVENTS = ("instructions", "branches", "mispredictions", "loads", "stores", "calls")
_ALIKE = 0.02
_NEGLIGIBLE = 0.05  # of the larger count of instructions


def _gaps(a: Counts, b: Counts) -> list[tuple[float, str, Counts, Counts]]:
    """Each event's difference as a share of the larger count, and who has more."""
    gaps = []
    scale = max(a.instructions or 0, b.instructions or 0) * _NEGLIGIBLE
    for event in EVENTS:
        x, y = getattr(a, event), getattr(b, event)
        if x is not None and y is not None and max(x, y) > 0:
            # Next to nothing against nothing is no large difference.
            gap = abs(x - y) / max(x, y, scale)
            gaps.append((gap, event, a, b) if x > y else (gap, event, b, a))
    return gaps


def sentence(counts: list[Counts]) -> str:
    several_builds = len({each.build for each in counts}) > 1

    def name(each: Counts) -> str:
        return f"{each.name} [{each.build}]" if several_builds else each.name

    # Two that differ in both name and build would tell about neither.
    pairs = [
        (a, b)
        for a, b in itertools.combinations(counts, 2)
        if a.name == b.name or a.build == b.build
    ]
    gaps = [gap for pair in pairs for gap in _gaps(*pair)]
    if not gaps:
        return "There is nothing to compare: name a second generator, compiler or set of flags."
    gap, event, more, fewer = max(gaps, key=lambda each: each[0])
    if gap < _ALIKE:
        return f"No count differs by as much as {_ALIKE:.0%}."

    def against(what: str) -> str:
        return f"{significant(getattr(more, what))} against {significant(getattr(fewer, what))}"

    text = (
        f"{name(more)} and {name(fewer)} differ most, in {event}: {against(event)} per permutation"
    )
    if event != "instructions" and more.instructions and fewer.instructions:
        text += f", with instructions at {against('instructions')}"
    return text + "."

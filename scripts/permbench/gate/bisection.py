"""Finds the first slow commit of a line of them. It builds and measures nothing itself."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Culprit:
    commit: str
    skipped_before: list[str]  # unjudged commits just before it; any could be the first slow one


def first_slow(commits: list[str], is_slow: Callable[[str], bool | None]) -> Culprit:
    """Bisects the commits, which run from the one after the good commit to one known to be slow.
    `is_slow` returns None for a commit that cannot be judged, which is then skipped."""
    good, slow = -1, len(commits) - 1
    skipped: set[int] = set()
    while untested := [index for index in range(good + 1, slow) if index not in skipped]:
        middle = min(untested, key=lambda index: abs(2 * index - good - slow))
        verdict = is_slow(commits[middle])
        if verdict is None:
            skipped.add(middle)
        elif verdict:
            slow = middle
        else:
            good = middle
    return Culprit(commits[slow], commits[good + 1 : slow])

"""Tests the articles' claims against the measurements, by the rules in docs/table2.md.

It also ranks the three algorithms of Vesel's Table 2: Heap, lexicographic (lex) and swap.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from permbench.analysis import conditions
from permbench.analysis.statistics import WANTED_LEVEL, Estimate
from permbench.analysis.verdict import verdict_of
from permbench.analysis.view import BuildView, Contest
from permbench.published import HEAP, LEX, LISTING, SPELLINGS, SWAP, TABLE_2
from permbench.results.model import FASTER, SAME, SLOWER, Measurement

HOLDS, FAILS, UNKNOWN = "holds", "does not hold", "cannot tell"
DEPENDS = "depends on the code"
# Two times this close are level. Otherwise a small difference would be a win in one run, and no
# difference in the next.
LEVEL, LEVEL_WITHIN = "level", 0.05


@dataclass(frozen=True)
class SpeedClaim:
    """The claim that the generator `faster` is between `least` and `most` times as fast as the
    generator `slower`."""

    text: str
    slower: str
    faster: str
    least: float = 1
    most: float = math.inf

    def figure(self, view: BuildView, find: Callable[[str], Measurement | None]) -> Estimate | None:
        """Returns how many times as fast `faster` was, or None if a time is missing. `find` looks
        up a generator's measurement by its name."""
        slower, faster = find(self.slower), find(self.faster)
        return view.ratio_of(slower, faster) if slower and faster else None


@dataclass(frozen=True)
class CountClaim:
    """The claim that a generator makes between `least` and `most` exchanges per permutation."""

    text: str
    generator: str
    least: float
    most: float = math.inf


OF_SPEED = [
    SpeedClaim("1. Heap is almost 2× as fast as swap", SWAP, HEAP, 1.6, 2.1),
    SpeedClaim("2a. Heap is faster than lex", LEX, HEAP),
    SpeedClaim("2b. Lex is faster than swap", SWAP, LEX),
    SpeedClaim("3a. Heap is faster without recursion", HEAP, "heap-vesel-iterative"),
    SpeedClaim("3b. Swap is faster without recursion", SWAP, "swap-iterative"),
    SpeedClaim(
        "4. Heap's original is just under a fifth faster without recursion",
        # Read as 12% to 22% less time.
        "heap-recursive",
        "heap-iterative",
        1 / 0.88,
        1 / 0.78,
    ),
]
OF_COUNTS = [
    CountClaim("5a. Swap makes two or more exchanges", SWAP, 2),
    CountClaim("5b. Heap makes about one exchange", HEAP, 0.9, 1.1),
]


@dataclass(frozen=True)
class Finding:
    """The verdict on a claim, and the measured ratio or count that it rests on."""

    verdict: str
    figure: Estimate
    # The same ratio for the article's listings, if they were timed as well as libperm's code.
    in_listings: Estimate | None = None


def judge(ratio: Estimate | None, least: float, most: float = math.inf) -> str:
    """Tests whether a ratio lies between `least` and `most`.

    The claim holds if the whole interval is inside that band, and fails if it is wholly outside. A
    claim of merely being faster, for which `least` is 1, gets the gate's verdict at a threshold of
    5%. An interval that is not at 95% decides nothing.
    """
    if ratio is None or ratio.level < WANTED_LEVEL:
        return UNKNOWN
    if least == 1:
        is_close = verdict_of(ratio, 2 * LEVEL_WITHIN) == SAME
        by_verdict = {SLOWER: HOLDS, FASTER: FAILS}
        return by_verdict.get(verdict_of(ratio, LEVEL_WITHIN), LEVEL if is_close else UNKNOWN)
    sides = [verdict_of(ratio.times(1 / end), 0) for end in (least, most)]
    if sides == [SLOWER, FASTER]:
        return HOLDS
    return FAILS if sides[0] == FASTER or sides[1] == SLOWER else UNKNOWN


def _finding(claim: SpeedClaim, *figures: Estimate | None) -> Finding | None:
    """Judges a claim on one ratio for each implementation, and skips those that are missing. If the
    implementations give different verdicts, the claim depends on the code."""
    known = list(filter(None, figures))
    verdicts = {judge(figure, claim.least, claim.most) for figure in known}
    if not known:
        return None
    if UNKNOWN in verdicts:
        return Finding(UNKNOWN, *known)
    return Finding(DEPENDS if len(verdicts) > 1 else verdicts.pop(), *known)


def as_built(claim: SpeedClaim, view: BuildView, contest: Contest) -> Finding | None:
    """Judges a claim under the build's own flags: on libperm's code, and also on the article's
    listings if both generators were timed as listings."""
    listings = dict(zip(TABLE_2, SPELLINGS[LISTING], strict=True))
    return _finding(
        claim,
        claim.figure(view, lambda name: view.find(name, contest)),
        claim.figure(view, lambda name: view.find(listings.get(name, ""), contest)),
    )


def in_conditions(claim: SpeedClaim, outcome: conditions.CellRatios) -> Finding | None:
    """Judges a claim on the listings in one cell of the grid of conditions."""
    rows = dict(zip(TABLE_2, outcome.rows, strict=True))
    return _finding(claim, claim.figure(outcome.view, rows.get))


def unoptimised(claim: SpeedClaim, view: BuildView) -> Finding | None:
    """Judges a claim on the article's code at -O0. A claim about a generator that has no listing
    is judged on libperm's code at -O0."""
    outcome = conditions.unoptimised(view)
    finding = in_conditions(claim, outcome) if outcome else None
    return finding or _finding(claim, claim.figure(view, view.unoptimised))


def counted(claim: CountClaim, view: BuildView) -> Finding | None:
    """Judges a claim on the exact count of exchanges. Returns None if the run has no such count."""
    for count in view.run.exchanges:
        if count.generator == claim.generator:
            holds = claim.least <= count.per_permutation <= claim.most
            return Finding(HOLDS if holds else FAILS, Estimate.point(count.per_permutation))
    return None


def ranking(view: BuildView, contest: Contest, spelling: str) -> str | None:
    """Describes the measured order of Table 2's rows, such as "Heap < Lexicographic ≈ Swap".

    The fastest is first, and "≈" joins neighbours that are level, or not shown to differ.
    `spelling` chooses the listings or libperm's code. Returns None if a row was not timed.
    """
    titles = dict(zip(SPELLINGS[spelling], (row.title for row in TABLE_2.values()), strict=True))
    heap = SPELLINGS[spelling][0]
    ratios = {name: ratio for name in titles if (ratio := view.ratio(name, heap, contest))}
    if len(ratios) < len(titles):
        return None
    if any(ratio.level < WANTED_LEVEL for ratio in ratios.values()):
        return "too few rounds to tell"
    names = sorted(ratios, key=lambda name: ratios[name].value)
    text = titles[names[0]]
    for faster, slower in itertools.pairwise(names):
        is_significant = judge(view.ratio(slower, faster, contest), 1) == HOLDS
        text += f" {'<' if is_significant else '≈'} {titles[slower]}"
    return text

"""The articles' claims, judged by the rules in docs/table2.md, and the ranking."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from permbench.analysis import conditions
from permbench.analysis.statistics import WANTED_LEVEL, Estimate
from permbench.analysis.view import BuildView, Setting
from permbench.published import HEAP, IN_ONE_FORM, LEX, LISTING, SPELLINGS, SWAP, TABLE_2
from permbench.results.model import Measurement

HOLDS, FAILS, UNKNOWN = "holds", "does not hold", "cannot tell"
DEPENDS = "depends on the code"


@dataclass(frozen=True)
class SpeedClaim:
    """`faster` is between `least` and `most` times as fast as `slower`."""

    text: str
    slower: str
    faster: str
    least: float = 1
    most: float = math.inf

    def figure(self, view: BuildView, find: Callable[[str], Measurement | None]) -> Estimate | None:
        slower, faster = find(self.slower), find(self.faster)
        return view.ratio_of(slower, faster) if slower and faster else None


@dataclass(frozen=True)
class CountClaim:
    """The generator makes between `least` and `most` exchanges a permutation."""

    text: str
    generator: str
    least: float
    most: float = math.inf


RANKING = [
    SpeedClaim("2a. Heap is faster than lex", LEX, HEAP),
    SpeedClaim("2b. Lex is faster than swap", SWAP, LEX),
]
OF_SPEED = [
    SpeedClaim("1. Heap is almost 2× as fast as swap", SWAP, HEAP, 1.6, 2.1),
    *RANKING,
    SpeedClaim("3a. Heap is faster without recursion", HEAP, "heap-vesel-iterative"),
    SpeedClaim("3b. Swap is faster without recursion", SWAP, "swap-iterative"),
    SpeedClaim(
        "4. Heap's original is just under a fifth faster without recursion",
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
    verdict: str
    figure: Estimate
    in_listings: Estimate | None = None  # where they were timed beside libperm


def judge(ratio: Estimate | None, least: float, most: float = math.inf) -> str:
    if ratio is None or ratio.level < WANTED_LEVEL:
        return UNKNOWN
    if ratio.high < least or ratio.low > most:
        return FAILS
    return HOLDS if least < ratio.low and ratio.high < most else UNKNOWN


def _finding(claim: SpeedClaim, *figures: Estimate | None) -> Finding | None:
    known = list(filter(None, figures))
    verdicts = {judge(each, claim.least, claim.most) for each in known}
    if not known:
        return None
    if UNKNOWN in verdicts:
        return Finding(UNKNOWN, *known)
    return Finding(DEPENDS if len(verdicts) > 1 else verdicts.pop(), *known)


def as_built(claim: SpeedClaim, view: BuildView, setting: Setting) -> Finding | None:
    """With the build's own flags: in libperm, and in the listings where they have both rows."""
    listings = dict(zip(TABLE_2, SPELLINGS[LISTING], strict=True))
    return _finding(
        claim,
        claim.figure(view, lambda name: view.find(name, setting)),
        claim.figure(view, lambda name: view.find(listings.get(name, ""), setting)),
    )


def in_conditions(claim: SpeedClaim, outcome: conditions.Outcome) -> Finding | None:
    rows = dict(zip(TABLE_2, outcome.rows, strict=True))
    return _finding(claim, claim.figure(outcome.view, rows.get))


def unoptimised(claim: SpeedClaim, view: BuildView) -> Finding | None:
    """In the closest conditions at -O0, or in libperm at -O0 for what has no listing."""
    closest = conditions.closest_unoptimised(view)
    found = in_conditions(claim, closest) if closest else None
    return found or _finding(claim, claim.figure(view, view.unoptimised))


def counted(claim: CountClaim, view: BuildView) -> Finding | None:
    for each in view.run.exchanges:
        if each.generator == claim.generator:
            holds = claim.least <= each.per_permutation <= claim.most
            return Finding(HOLDS if holds else FAILS, Estimate.point(each.per_permutation))
    return None


def together(findings: Iterable[Finding | None]) -> str:
    """The verdict on all of them at once."""
    verdicts = {each.verdict if each else UNKNOWN for each in findings}
    return next(each for each in (FAILS, UNKNOWN, DEPENDS, HOLDS) if each in verdicts)


def ranking_as_built(view: BuildView, setting: Setting) -> str:
    """The verdict on the published ranking, for the three forms that the article timed."""
    return together(as_built(claim, view, setting) for claim in RANKING)


def ranking_in_one_form(view: BuildView, setting: Setting, form: str) -> str:
    """The same with Heap's original, and all three recursive or all three iterative."""
    heap, _, lex, swap = IN_ONE_FORM[form]
    steps = SpeedClaim("", lex, heap), SpeedClaim("", swap, lex)
    return together(_finding(step, view.ratio(step.slower, step.faster, setting)) for step in steps)


def ranking(view: BuildView, setting: Setting, spelling: str) -> str | None:
    """Table 2's three rows, fastest first, such as "Heap < Lexicographic ≈ Swap"."""
    titles = dict(zip(SPELLINGS[spelling], (row.title for row in TABLE_2.values()), strict=True))
    heap = SPELLINGS[spelling][0]
    ratios = {name: ratio for name in titles if (ratio := view.ratio(name, heap, setting))}
    if len(ratios) < len(titles):
        return None
    if any(ratio.level < WANTED_LEVEL for ratio in ratios.values()):
        return "too few rounds to rank"
    names = sorted(ratios, key=lambda name: ratios[name].value)
    text = titles[names[0]]
    for faster, slower in itertools.pairwise(names):
        is_significant = judge(view.ratio(slower, faster, setting), 1) == HOLDS
        text += f" {'<' if is_significant else '≈'} {titles[slower]}"
    return text

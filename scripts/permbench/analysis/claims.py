"""The articles' five claims, judged by the rules in docs/table2.md, and the ranking."""

import itertools
import math
from dataclasses import dataclass

from permbench.analysis.statistics import WANTED_LEVEL, Estimate
from permbench.analysis.view import BuildView, Setting
from permbench.published import HEAP, LEX, LIBRARY, SPELLINGS, SWAP, TABLE_2

HOLDS, FAILS, UNKNOWN = "holds", "does not hold", "cannot tell"
DEPENDS = "depends on the spelling"


@dataclass(frozen=True)
class Finding:
    claim: str
    verdict: str
    evidence: dict[str, Estimate | None]  # by what each figure is


@dataclass(frozen=True)
class _Band:
    """The time of `top` over that of `bottom` lies between `least` and `most`."""

    title: str
    top: str
    bottom: str
    least: float
    most: float = math.inf


RANKING_CLAIM = "2. Lexicographic lies between them"
_TIMED_CLAIMS = {
    "1. Heap is almost twice as fast as swap": [_Band("swap/Heap", SWAP, HEAP, 1.6, 2.1)],
    RANKING_CLAIM: [
        _Band("lex/Heap", LEX, HEAP, 1),
        _Band("swap/lex", SWAP, LEX, 1),
    ],
    "3. Heap and swap are faster without recursion": [
        _Band("Heap, recursive/iterative", HEAP, "heap-vesel-iterative", 1),
        _Band("swap, recursive/iterative", SWAP, "swap-iterative", 1),
    ],
    "4. Heap without recursion is just under a fifth faster": [
        _Band("iterative/recursive", "heap-iterative", "heap-recursive", 0.78, 0.88)
    ],
}
_EXCHANGE_CLAIM = "5. Swap makes two or more exchanges per permutation, Heap about one"


def judge(ratio: Estimate | None, least: float, most: float = math.inf) -> str:
    if ratio is None or ratio.level < WANTED_LEVEL:
        return UNKNOWN
    if ratio.high < least or ratio.low > most:
        return FAILS
    return HOLDS if least < ratio.low and ratio.high < most else UNKNOWN


def _in_spellings(
    view: BuildView, setting: Setting, bands: list[_Band]
) -> dict[str, dict[str, str]]:
    """For each spelling that was measured, its name for each contender of the bands."""
    names = {name for band in bands for name in (band.top, band.bottom)}
    if not names <= TABLE_2.keys():
        return {LIBRARY: {name: name for name in names}}
    spelled = {each: dict(zip(TABLE_2, rows, strict=True)) for each, rows in SPELLINGS.items()}
    measured = {
        spelling: rows
        for spelling, rows in spelled.items()
        if all(view.find(rows[name], setting) for name in names)
    }
    return measured or {LIBRARY: spelled[LIBRARY]}


def _timed_finding(view: BuildView, setting: Setting, claim: str, bands: list[_Band]) -> Finding:
    spellings = _in_spellings(view, setting, bands)
    evidence: dict[str, Estimate | None] = {}
    verdicts = set()
    for spelling, names in spellings.items():
        ratios = {band: view.ratio(names[band.top], names[band.bottom], setting) for band in bands}
        judged = {judge(ratio, band.least, band.most) for band, ratio in ratios.items()}
        verdicts.add(FAILS if FAILS in judged else UNKNOWN if UNKNOWN in judged else HOLDS)
        prefix = "" if list(spellings) == [LIBRARY] else f"{spelling} "
        evidence |= {prefix + band.title: ratio for band, ratio in ratios.items()}
    verdict = UNKNOWN if UNKNOWN in verdicts else DEPENDS if len(verdicts) > 1 else verdicts.pop()
    return Finding(claim, verdict, evidence)


def _exchange_finding(view: BuildView) -> Finding:
    counts = {each.generator: each.per_permutation for each in view.run.exchanges}
    if HEAP not in counts or SWAP not in counts:
        return Finding(_EXCHANGE_CLAIM, UNKNOWN, {"exchanges": None})
    holds = counts[SWAP] >= 2 and 0.9 <= counts[HEAP] <= 1.1
    titles = {SWAP: "swap", HEAP: "Heap as printed", "heap-recursive": "Heap's own"}
    return Finding(
        _EXCHANGE_CLAIM,
        HOLDS if holds else FAILS,
        {title: Estimate.alone(counts[name]) for name, title in titles.items() if name in counts},
    )


def findings(view: BuildView, setting: Setting) -> list[Finding]:
    timed = [_timed_finding(view, setting, claim, bands) for claim, bands in _TIMED_CLAIMS.items()]
    return [*timed, _exchange_finding(view)]


@dataclass(frozen=True)
class Context:
    """Table 2's three rows in one build, setting and spelling."""

    view: BuildView
    setting: Setting
    spelling: str

    @property
    def label(self) -> str:
        return f"{self.view.label} ({self.spelling}, {self.setting.label})"

    def _name(self, row: str) -> str:
        return SPELLINGS[self.spelling][list(TABLE_2).index(row)]

    def ratio(self, top: str, bottom: str) -> Estimate | None:
        return self.view.ratio(self._name(top), self._name(bottom), self.setting)

    def beats(self, faster: str, slower: str) -> bool:
        return judge(self.ratio(slower, faster), 1) == HOLDS


def ranking(context: Context) -> str | None:
    """Fastest first, such as "Heap < Lexicographic ≈ Swap"."""
    ratios = {name: context.ratio(name, HEAP) for name in TABLE_2}
    values = {name: ratio.value for name, ratio in ratios.items() if ratio}
    if len(values) < len(TABLE_2):
        return None
    if any(ratio and ratio.level < WANTED_LEVEL for ratio in ratios.values()):
        return "too few rounds to rank"
    names = sorted(values, key=values.__getitem__)
    return TABLE_2[names[0]].title + "".join(
        f" {'<' if context.beats(a, b) else '≈'} {TABLE_2[b].title}"
        for a, b in itertools.pairwise(names)
    )


def flips(contexts: list[Context]) -> list[str]:
    """Where a pair of rows clearly runs against the published order."""
    sentences = []
    for first, second in itertools.combinations(TABLE_2, 2):
        kept = [each.label for each in contexts if each.beats(first, second)]
        flipped = [each.label for each in contexts if each.beats(second, first)]
        if flipped:
            sentence = (
                f"The ranking flips: {TABLE_2[second].title} beats {TABLE_2[first].title} "
                f"with {'; '.join(flipped)}."
            )
            sentences.append(
                sentence + (f" It is as published with {'; '.join(kept)}." if kept else "")
            )
    return sentences

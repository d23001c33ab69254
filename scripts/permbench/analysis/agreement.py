"""Whether whole runs agree with the figure that is printed."""

import math
from dataclasses import dataclass, replace

from permbench.analysis.claims import UNKNOWN
from permbench.analysis.statistics import Estimate, Rounds
from permbench.analysis.verdict import SAME, UNDECIDED, verdict_of
from permbench.analysis.view import BuildView, Setting
from permbench.results.model import HYPERFINE, Measurement

AGREE, DISAGREE, TOO_SHORT = "agree", "DISAGREE", "too short to check"
TOLERANCE = 0.05
_SHORTEST_PROCESS_S = 0.05  # starting one takes a millisecond or two


@dataclass(frozen=True)
class Agreement:
    whole_s: float
    figure_s: float  # in the layouts of the whole runs
    ratio: Estimate | None  # whole over figure
    in_cycles: bool
    verdict: str


def _in_layouts_of(whole: Rounds, rounds: Rounds) -> Rounds:
    layouts = whole.by_layout()
    kept = {at: log for at, log in rounds.logs.items() if at % rounds.layouts in layouts}
    return replace(rounds, logs=kept)


def _ratio(whole: Rounds, printed: Rounds) -> Estimate:
    """The whole runs took what they took, so the interval is the figure's."""
    figure = _in_layouts_of(whole, printed).mean()
    return replace(figure, value=whole.mean().value - figure.value).estimate()


def of(view: BuildView, check: Measurement) -> Agreement | None:
    """Without cycles on both sides the load may have differed, so only a gross gap disagrees."""
    timed = view.find(check.case.generator, Setting.of(check.case))
    if timed is None or min(timed.samples_s + check.samples_s) <= 0:
        return None
    whole, printed = view.figures(check), view.figures(timed)
    whole_s, seconds = whole.time.value, _in_layouts_of(whole.plain, printed.alone or printed.plain)
    figure_s = math.exp(seconds.mean().value)
    if check.tool == HYPERFINE and figure_s < _SHORTEST_PROCESS_S:
        return Agreement(whole_s, figure_s, None, False, TOO_SHORT)
    if whole.cycles and printed.cycles:
        ratio = _ratio(whole.cycles, printed.cycles)
    else:
        ratio = _ratio(whole.alone or whole.plain, seconds)
        if verdict_of(ratio, TOLERANCE) != SAME:
            ratio = Estimate.alone(ratio.value)
    verdict = {SAME: AGREE, UNDECIDED: UNKNOWN}.get(
        verdict_of(ratio, TOLERANCE, apart=True), DISAGREE
    )
    return Agreement(whole_s, figure_s, ratio, bool(whole.cycles and printed.cycles), verdict)


def of_all(view: BuildView, checks: list[Measurement]) -> list[tuple[Measurement, Agreement]]:
    own = [each for each in checks if each.build == view.index and each.samples_s]
    return [(each, found) for each in own if (found := of(view, each))]

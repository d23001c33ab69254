"""Decides benchmarks in as few rounds as the error rate allows. It owns no clock and no process."""

import math
import statistics as plain_statistics
from collections.abc import Callable

from permbench.analysis import statistics
from permbench.gate.trials import Pair
from permbench.gate.verdicts import FALSE_ALARM_RATE, UNDECIDED, Comparison, verdict_of

# The rounds after which the undecided benchmarks are judged. Each look at each benchmark gets an
# equal share of the false-alarm rate, so stopping early cannot raise it.
LOOKS = (16, 24, 32, 48, 72, 108, 160)

RoundRunner = Callable[[list[str]], dict[str, Pair]]


def _judge(name: str, pairs: list[Pair], alpha: float, threshold: float) -> Comparison:
    log_ratios = [math.log(new / old) for old, new in pairs]
    value = math.exp(plain_statistics.median(log_ratios))
    ratio = statistics.signed_rank_ratio(log_ratios, alpha) or statistics.Estimate.alone(value)
    old_s, new_s = (plain_statistics.median(side) for side in zip(*pairs, strict=True))
    return Comparison(
        name, verdict_of(ratio, threshold), old_s, new_s, ratio, f"{len(pairs)} rounds"
    )


def _looks_slower(judged: Comparison, threshold: float) -> bool:
    return judged.ratio is not None and judged.ratio.value > 1 + threshold


def decide(
    thresholds: dict[str, float], run_round: RoundRunner, out_of_time: Callable[[], bool]
) -> dict[str, Comparison]:
    """Judges each name against its threshold. One that `run_round` leaves out has failed, and gets
    no verdict here. A slowdown can itself use up the time, so what looks slower when that happens
    still gets the first look that can give it an interval."""
    names = list(thresholds)
    alpha = FALSE_ALARM_RATE / (max(len(names), 1) * len(LOOKS))
    enough = next(look for look in LOOKS if 2 / 2**look <= alpha)  # Wilcoxon's least p
    pairs: dict[str, list[Pair]] = {name: [] for name in names}
    judged: dict[str, Comparison] = {}
    undecided, overtime = list(names), False
    for rounds in range(1, LOOKS[-1] + 1):
        if not undecided:
            break
        measured = run_round(undecided)
        for name in set(undecided) - set(measured):
            judged.pop(name, None)
        undecided = [name for name in undecided if name in measured]
        for name in undecided:
            pairs[name].append(measured[name])
        # A look forced by the budget takes the place of a later planned one.
        forced = not overtime and out_of_time()
        overtime |= forced
        if not forced and rounds not in LOOKS:
            continue
        judged |= {name: _judge(name, pairs[name], alpha, thresholds[name]) for name in undecided}
        undecided = [name for name in undecided if judged[name].verdict == UNDECIDED]
        if overtime:
            for name in undecided:
                judged[name].note += "; out of time, so raise --budget"
            undecided = [
                name
                for name in undecided
                if rounds < enough and _looks_slower(judged[name], thresholds[name])
            ]
    return judged

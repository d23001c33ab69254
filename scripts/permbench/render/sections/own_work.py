"""The section on a user's own workload: the value that it computed, and which call of libperm runs
it fastest."""

import re
from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.advice import Advice
from permbench.analysis.field import Standing
from permbench.analysis.verdict import verdict_of
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, time_with_interval, with_interval
from permbench.results.cases import Pruned, call_of
from permbench.results.model import SLOWER
from permbench.text import significant, time_text

_MOST_NAMED = 4
_FRACTION = re.compile(r"-?\d+(\.\d+|(\.\d+)?e[-+]\d+)")


def _named(standing: Standing, advice: Advice) -> str:
    builds = {other.view for other in advice.standings}
    name = notes.generator(standing.name)
    return f"{name} ({standing.view.label})" if len(builds) > 1 else name


def _recommendation(advice: Advice, choice: Standing) -> Iterator[str]:
    """Says which call to use, which others are as fast, and whether something that a program cannot
    call was faster still."""
    function, fastest = call_of(choice.case).function, advice.standings[0]
    order = "" if isinstance(choice.case, Pruned) else f"PERM_{choice.case.order.upper()}, "
    base = field.baseline(advice.standings)
    gain = base.over(choice) if base else None
    yield (
        f"For your work ({advice.contest.label}), call {function}({order}…), which is "
        f"{_named(choice, advice)}: it takes {time_text(choice.seconds.value)}"
        + (f", at {with_interval(gain)} times the speed of std::next_permutation." if gain else ".")
    )
    if others := [_named(leader, advice) for leader in advice.leaders if leader is not choice]:
        who = notes.listed(others) if len(others) <= _MOST_NAMED else f"{len(others)} other calls"
        yield f"The times cannot tell it from {who}, and none of them is simpler."
    ratio = None if fastest in advice.leaders else choice.over(fastest)
    if ratio and verdict_of(ratio, 0) == SLOWER:
        yield (
            f"{_named(fastest, advice)} has {significant(ratio.value)} times that speed, but only "
            "with your work compiled into its source, so no call of libperm gives that."
        )


def _result(advice: Advice) -> Iterator[str]:
    """Says what the workload computed, and how many permutations a pruned search visited."""
    measurement = advice.standings[0].measurement
    is_exact = not _FRACTION.fullmatch(measurement.answer)
    answer = measurement.answer if is_exact else f"{float(measurement.answer):.9g}"
    where = f", at [{measurement.permutation}]" if measurement.permutation else ""
    yield (
        f"The answer is {answer}{where}, and "
        f"each generator that was timed gives it{'' if is_exact else ' up to rounding'}."
    )
    if pruned := [standing for standing in advice.standings if isinstance(standing.case, Pruned)]:
        yield notes.visited(pruned[0].measurement)


def _answer(report: Report) -> Iterator[str]:
    for advice in report.advice:
        if advice.choice and advice.is_promised:
            yield " ".join(_recommendation(advice, advice.choice))
        else:
            fastest = _named(advice.standings[0], advice)
            yield f"The fastest for your work ({advice.contest.label}) is {fastest}."
        yield " ".join(_result(advice))


def _table(advice: Advice) -> Table | None:
    """Ranks the generators by the time of a whole run. A time for each permutation would mean
    nothing for a search that skips some."""
    base = field.baseline(advice.standings)

    def row(standing: Standing) -> list[str]:
        speed = with_interval(base.over(standing) if base else None, "×")
        return [standing.name, time_with_interval(standing.seconds), speed]

    return by_build(
        f"Your work, fastest first, {advice.contest.label}",
        ["Generator", "Whole run", "Speed"],
        [(standing.view.label, row(standing)) for standing in advice.standings],
        [
            *([f"Speed is against {_named(base, advice)}."] if base else []),
            *notes.basis(field.shown(advice.standings)),
        ],
    )


def _tables(report: Report) -> Iterator[Table | None]:
    return map(_table, report.advice)


def _charts(report: Report) -> Iterator[Chart]:
    return (
        generators.whole_times(advice.standings, advice.contest) for advice in report.advice[:4]
    )


SECTION = Section(
    "Your work", _tables, _charts, _tables, _answer, lambda report: report.advice, files="your-work"
)

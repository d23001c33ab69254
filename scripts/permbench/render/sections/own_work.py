"""A user's own work: its answer, and which call to use for it."""

import re
from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.advice import Advice
from permbench.analysis.field import Entrant
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, time_with_interval, with_interval
from permbench.results.cases import Pruned, call_of
from permbench.text import significant, time_text

_MOST_NAMED = 4
_FRACTION = re.compile(r"-?\d+(\.\d+|(\.\d+)?e[-+]\d+)")


def _named(entrant: Entrant, advice: Advice) -> str:
    builds = {each.view for each in advice.entrants}
    return notes.generator(entrant.name) + f" ({entrant.view.label})" * (len(builds) > 1)


def _recommendation(advice: Advice, choice: Entrant) -> Iterator[str]:
    function, fastest = call_of(choice.case).function, advice.entrants[0]
    order = "" if isinstance(choice.case, Pruned) else f"PERM_{choice.case.order.upper()}, "
    base = field.baseline(advice.entrants)
    gain = base.over(choice) if base else None
    yield (
        f"For your work ({advice.setting.label}), call {function}({order}…), which is "
        f"{_named(choice, advice)}: it takes {time_text(choice.seconds.value)}"
        + (f", at {with_interval(gain)} times the speed of std::next_permutation." if gain else ".")
    )
    if others := [_named(each, advice) for each in advice.leaders if each is not choice]:
        who = notes.listed(others) if len(others) <= _MOST_NAMED else f"{len(others)} other calls"
        yield f"The times cannot tell it from {who}, and none of them is simpler."
    if fastest not in advice.leaders and (ratio := choice.over(fastest)) and ratio.low > 1:
        yield (
            f"{_named(fastest, advice)} has {significant(ratio.value)} times that speed, but only "
            "with your work compiled into its source, so no call of libperm gives that."
        )


def _result(advice: Advice) -> Iterator[str]:
    found = advice.entrants[0].measurement
    is_whole = not _FRACTION.fullmatch(found.answer)
    answer = found.answer if is_whole else f"{float(found.answer):.9g}"
    yield (
        f"The answer is {answer}{f', at [{found.permutation}]' * bool(found.permutation)}, and "
        f"each generator that was timed gives it{'' if is_whole else ' up to rounding'}."
    )
    if pruned := next((e for e in advice.entrants if isinstance(e.case, Pruned)), None):
        yield notes.visited(pruned.measurement)


def _answer(report: Report) -> Iterator[str]:
    for advice in report.advice:
        if advice.choice and advice.is_promised:
            yield " ".join(_recommendation(advice, advice.choice))
        else:
            fastest = _named(advice.entrants[0], advice)
            yield f"The fastest for your work ({advice.setting.label}) is {fastest}."
        yield " ".join(_result(advice))


def _table(advice: Advice) -> Table | None:
    """Only whole times can rank a generator that skips permutations."""
    base = field.baseline(advice.entrants)

    def row(entrant: Entrant) -> list[str]:
        speed = with_interval(base.over(entrant) if base else None, "×")
        return [entrant.name, time_with_interval(entrant.seconds), speed]

    return by_build(
        f"Your work, fastest first, {advice.setting.label}",
        ["Generator", "Whole run", "Speed"],
        [(each.view.label, row(each)) for each in advice.entrants],
        [
            *([f"Speed is against {_named(base, advice)}."] if base else []),
            *notes.basis(field.shown(advice.entrants)),
        ],
    )


def _tables(report: Report) -> Iterator[Table | None]:
    return map(_table, report.advice)


def _charts(report: Report) -> Iterator[Chart]:
    return (generators.whole_times(each.entrants, each.setting) for each in report.advice[:4])


SECTION = Section(
    "Your work", _tables, _charts, _tables, _answer, lambda report: report.advice, files="your-work"
)

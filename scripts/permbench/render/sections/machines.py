"""The section that compares results from different machines: which is faster, and how much of that
is due to the clock rate. It gives no verdict on a change of code, which is the job of `compare`."""

from collections.abc import Iterable, Iterator

from permbench.analysis.machines import MachinePair
from permbench.analysis.statistics import Estimate, Mean
from permbench.analysis.verdict import THRESHOLD, is_within, verdict_of
from permbench.analysis.view import views_of
from permbench.render import notes
from permbench.render.charts import ratios
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, with_interval
from permbench.results.common import Result
from permbench.results.model import UNDECIDED
from permbench.text import significant


def _named(result: Result) -> str:
    return f"{result.label} ({result.run.machine.cpu if result.run else result.machine})"


def _by_name(logs: dict[str, Mean]) -> dict[str, Estimate]:
    return {short: logs[name].estimate() for name, short in notes.short_names(logs).items()}


def _caveats(pair: MachinePair) -> Iterator[str]:
    """Yields a warning for each thing besides the hardware that may explain the difference."""
    base, other = pair.base, pair.other
    if len(pair.builds) > 1:
        yield f"The builds differ too ({' and '.join(pair.builds)}), and count in that figure."
    commits = {result.run.commit.id for result in (base, other) if result.run and result.run.commit}
    if len(commits) > 1:
        yield "The code is from different commits, and any change in it counts too."
    marks = [
        notes.estimate_mark(shown for view in views_of([result]) for shown in view.shown)
        for result in (base, other)
    ]
    if any(marks):
        yield f"The times are those of {base.label}{marks[0]} and {other.label}{marks[1]}."
    if base.machine == other.machine:
        yield "Both name the same kind of machine; 'permbench compare' judges a change of code."


def _sentences(pair: MachinePair) -> Iterator[str]:
    time, cycles = pair.time, pair.cycle_ratio
    # The sentences are about the faster machine. If that is not the base, `direction` reverses each
    # (base, other) pair, and inverts each ratio.
    direction = -1 if time.value < 1 else 1
    faster, slower = (pair.base, pair.other)[::direction]
    speed = time.inverse() if direction < 0 else time
    how = "about as fast as" if is_within(speed.value, THRESHOLD) else "faster than"
    is_sure = verdict_of(pair.drift.allowed_for(time, for_alarm=True), THRESHOLD) != UNDECIDED
    count = len(pair.times)
    yield (
        f"{_named(faster)} {'is' if is_sure else 'seems'} {how} {_named(slower)}: "
        f"{with_interval(speed)} times the speed"
        + (f" (geometric mean of {count} benchmarks)." if count > 1 else ".")
    )
    if cycles:
        fast_ghz, slow_ghz = pair.gigahertz[::direction]
        yield (
            f"Its clock rate gives a factor of {significant(fast_ghz / slow_ghz)} "
            f"({significant(fast_ghz)} against {significant(slow_ghz)} GHz), and its work per "
            f"cycle a factor of {significant(cycles.value**direction)}."
        )
    else:
        yield (
            "Without cycles on both sides, clock rate cannot be told from work per cycle, and "
            "the machines' other load counts too."
        )
    yield from _caveats(pair)


def _table(pair: MachinePair) -> Table:
    cycles = _by_name(pair.cycles)
    rows = [
        [name, with_interval(time), with_interval(cycles.get(name))]
        for name, time in _by_name(pair.times).items()
    ]
    return Table(
        f"{pair.other.label} against {pair.base.label}",
        ["Benchmark", "Ratio of times", "Ratio of cycles"],
        rows,
        ["Below 1 is faster. Intervals cover what varied within each run, not between runs."],
    ).without_empty_columns()


def _answer(report: Report) -> Iterable[str]:
    return dict.fromkeys(line for pair in report.machines for line in _sentences(pair))


def _charts(report: Report) -> Iterator[Chart]:
    for pair in report.machines[:4]:
        label = pair.other.label
        dots = [ratios.Dots(f"{label}: time", pair.time, _by_name(pair.times))]
        if cycles := pair.cycle_ratio:
            dots.append(ratios.Dots(f"{label}: cycles", cycles, _by_name(pair.cycles)))
        unit = "time or cycles" if cycles else "time"
        yield ratios.chart(
            "One machine's time, relative to the other's", unit, pair.base.label, dots
        )


SECTION = Section(
    "Machines",
    lambda report: map(_table, report.machines),
    _charts,
    answer=_answer,
    is_asked=lambda report: report.machines,
    files="machines",
)

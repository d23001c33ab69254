"""The section that lists every generator's time, fastest first."""

from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.field import Standing
from permbench.analysis.view import Contest
from permbench.published import ORDERS_OF_TABLE_2, TABLE_2
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.results.cases import CandidateCase, Columns, Kernel, Peer
from permbench.results.model import BASELINE, STORE_LIMIT
from permbench.text import significant

# From one block to the next, a column generator rewrites the six columns that vary within a block,
# and at least one other. So it stores about this many bytes a permutation, instead of n.
_COLUMNS_WRITTEN = 7
_LIMIT = "store-limit only stores n bytes a permutation, which no block generator can beat."
_OWN_LIMIT = f"Columns write about {_COLUMNS_WRITTEN} bytes, and their own limit stores as many."


def _has_six_columns(standing: Standing) -> bool:
    """Whether this is a column generator in whose order only six positions vary within a block."""
    return isinstance(standing.case, Columns) and standing.case.order in ORDERS_OF_TABLE_2


def _row(standing: Standing, contest: Contest, base: Standing | None) -> list[str]:
    """The last two cells give a block or column generator's speed as a share of what plain stores
    reach: stores of n bytes a permutation, and stores of only the bytes that it must write."""
    view, name = standing.view, standing.name
    of_limit = view.ratio(STORE_LIMIT, name, contest) if isinstance(standing.case, Kernel) else None
    # The fraction of a permutation's n bytes that a column generator has to write.
    written = min(_COLUMNS_WRITTEN / contest.n, 1) if _has_six_columns(standing) else 0
    return [
        name,
        "estimate" if standing.measurement.is_estimate else MISSING,
        with_interval(standing.nanoseconds),
        with_interval(view.cycles(standing.measurement)),
        with_interval(base.over(standing) if base else None, "×"),
        with_interval(of_limit.times(100) if of_limit else None, "%"),
        with_interval(
            of_limit.times(100 * written) if of_limit and written else None,
            "%",
        ),
    ]


def _table(report: Report, contest: Contest) -> Table | None:
    standings = field.ranked(report.views, contest)
    base = field.baseline(standings)
    kernels = {
        standing.view.build.isa for standing in standings if isinstance(standing.case, Kernel)
    }
    limits = [_LIMIT, _OWN_LIMIT] if any(map(_has_six_columns, standings)) else [_LIMIT]
    is_grouped = len({standing.name for standing in standings}) < len(standings)
    return by_build(
        f"Fastest first, per permutation, {contest.label}",
        ["Generator", "Timed", "ns", "Cycles", "Speed", "Of store limit", "Of own limit"],
        [(standing.view.label, _row(standing, contest, base)) for standing in standings],
        [
            *(["A generator's slower builds follow its fastest one."] if is_grouped else []),
            *([f"Speed is against {_named(base, report)}."] if base else []),
            *notes.basis(field.shown(standings)),
            *([f"Blocks and columns use {', '.join(sorted(kernels))} code."] if kernels else []),
            *(limits if any(standing.name == STORE_LIMIT for standing in standings) else []),
            *notes.constant_columns(standing.measurement for standing in standings),
        ],
        2,
    )


def _tables(report: Report) -> list[Table | None]:
    return [_table(report, contest) for contest in report.contests]


def _brief(report: Report) -> list[Table | None]:
    """Returns the tables for the terminal. The default selection of generators needs none, because
    the answer sums it up, and neither do three or more builds. A user who made another selection
    wants to see it. A user's own workload has its table in own_work.py."""
    if len(report.contrasts) > 1:
        return []
    wanted = {STORE_LIMIT, BASELINE, *TABLE_2}
    cases = [measurement.case for view in report.views for measurement in view.enumerations]
    is_usual = (
        [(contest.workload, contest.threads) for contest in report.contests] == [("barrier", 1)]
        and wanted <= {case.generator for case in cases}
        and all(not isinstance(case, CandidateCase) for case in cases)
    )
    advised = [advice.contest for advice in report.advice]
    contests = [] if is_usual else report.contests
    return [_table(report, contest) for contest in contests if contest not in advised]


def _charts(report: Report) -> list[Chart]:
    contests = report.contests[:4]
    return [generators.speeds(field.ranked(report.views, contest), contest) for contest in contests]


def _named(standing: Standing, report: Report) -> str:
    name = notes.generator(standing.name)
    return f"{name} ({standing.view.label})" if len(report.views) > 1 else name


def _answer(report: Report) -> Iterator[str]:
    """Names the fastest generator. It is compared with the fastest peer (other people's code) in
    any build of the same run, and with std::next_permutation."""
    for contest in report.contests[:4]:
        ranked = field.ranked(report.views, contest)
        standings = [standing for standing in ranked if standing.name != STORE_LIMIT]
        # Only a user's own workload has an answer, and own_work.py reports on those.
        if len(standings) < 2 or standings[0].measurement.answer:
            continue
        winner, *others = standings
        same_run = [standing for standing in others if standing.view.run is winner.view.run]
        peers = [standing for standing in same_run if isinstance(standing.case, Peer)]
        gains = [
            f"{significant(ratio.value)} times the speed of {_named(peer, report)}"
            for peer in dict.fromkeys([*peers[:1], field.baseline(peers)])
            if peer and (ratio := peer.over(winner))
        ]
        time = f"{significant(winner.nanoseconds.value)} ns a permutation"
        time = f"an estimated {time}" if winner.measurement.is_estimate else time
        yield " ".join([
            f"The fastest generator here ({contest.label}) is {_named(winner, report)}: "
            f"{', '.join(filter(None, [time, ' and '.join(gains)]))}.",
            *notes.constant_columns([winner.measurement]),
        ])  # fmt: skip


SECTION = Section(
    "All generators",
    _tables,
    _charts,
    _brief,
    _answer,
    lambda report: report.contests,
    files="generators",
)

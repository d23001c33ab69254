"""The section that lists every generator's time, fastest first."""

from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.field import Entrant
from permbench.analysis.view import Setting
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
_LIMIT = "store-limit only stores n bytes a permutation, which no generator of whole rows can beat."
_OWN_LIMIT = f"Columns write about {_COLUMNS_WRITTEN} bytes, and their own limit stores as many."


def _has_six_columns(entrant: Entrant) -> bool:
    """Whether this is a column generator in whose order only six positions vary within a block."""
    return isinstance(entrant.case, Columns) and entrant.case.order in ORDERS_OF_TABLE_2


def _row(entrant: Entrant, setting: Setting, base: Entrant | None) -> list[str]:
    """The last two cells give a block or column generator's speed as a share of what plain stores
    reach: stores of n bytes a permutation, and stores of only the bytes that it must write."""
    view, name = entrant.view, entrant.name
    of_limit = view.ratio(STORE_LIMIT, name, setting) if isinstance(entrant.case, Kernel) else None
    # The fraction of a permutation's n bytes that a column generator has to write.
    written = min(_COLUMNS_WRITTEN / setting.n, 1) if _has_six_columns(entrant) else 0
    return [
        name,
        "estimate" if entrant.measurement.is_estimate else MISSING,
        with_interval(entrant.nanoseconds),
        with_interval(view.cycles(entrant.measurement)),
        with_interval(base.over(entrant) if base else None, "×"),
        with_interval(of_limit.times(100) if of_limit else None, "%"),
        with_interval(
            of_limit.times(100 * written) if of_limit and written else None,
            "%",
        ),
    ]


def _table(report: Report, setting: Setting) -> Table | None:
    entrants = field.ranked(report.views, setting)
    base = field.baseline(entrants)
    kernels = {entrant.view.build.isa for entrant in entrants if isinstance(entrant.case, Kernel)}
    limits = [_LIMIT, _OWN_LIMIT] if any(map(_has_six_columns, entrants)) else [_LIMIT]
    is_grouped = len({entrant.name for entrant in entrants}) < len(entrants)
    return by_build(
        f"Fastest first, per permutation, {setting.label}",
        ["Generator", "Timed", "ns", "Cycles", "Speed", "Of store limit", "Of own limit"],
        [(entrant.view.label, _row(entrant, setting, base)) for entrant in entrants],
        [
            *(["A generator's slower builds follow its fastest one."] if is_grouped else []),
            *([f"Speed is against {_named(base, report)}."] if base else []),
            *notes.basis(field.shown(entrants)),
            *([f"Blocks and columns use {', '.join(sorted(kernels))} code."] if kernels else []),
            *(limits if any(entrant.name == STORE_LIMIT for entrant in entrants) else []),
            *notes.constant_columns(entrant.measurement for entrant in entrants),
        ],
        2,
    )


def _tables(report: Report) -> list[Table | None]:
    return [_table(report, setting) for setting in report.settings]


def _brief(report: Report) -> list[Table | None]:
    """Returns the tables for the terminal. The default selection of generators needs none, because
    the answer sums it up, and neither do three or more builds. A user who made another selection
    wants to see it. A user's own workload has its table in own_work.py."""
    if len(report.contrasts) > 1:
        return []
    wanted = {STORE_LIMIT, BASELINE, *TABLE_2}
    cases = [measurement.case for view in report.views for measurement in view.enumerations]
    is_usual = (
        [(setting.workload, setting.threads) for setting in report.settings] == [("barrier", 1)]
        and wanted <= {case.generator for case in cases}
        and all(not isinstance(case, CandidateCase) for case in cases)
    )
    advised = [advice.setting for advice in report.advice]
    settings = [] if is_usual else report.settings
    return [_table(report, setting) for setting in settings if setting not in advised]


def _charts(report: Report) -> list[Chart]:
    settings = report.settings[:4]
    return [generators.speeds(field.ranked(report.views, setting), setting) for setting in settings]


def _named(entrant: Entrant, report: Report) -> str:
    name = notes.generator(entrant.name)
    return f"{name} ({entrant.view.label})" if len(report.views) > 1 else name


def _answer(report: Report) -> Iterator[str]:
    """Names the fastest generator. It is compared with the fastest peer (other people's code) in
    any build of the same run, and with std::next_permutation."""
    for setting in report.settings[:4]:
        ranked = field.ranked(report.views, setting)
        entrants = [entrant for entrant in ranked if entrant.name != STORE_LIMIT]
        # Only a user's own workload has an answer, and own_work.py reports on those.
        if len(entrants) < 2 or entrants[0].measurement.answer:
            continue
        winner, *others = entrants
        same_run = [entrant for entrant in others if entrant.view.run is winner.view.run]
        peers = [entrant for entrant in same_run if isinstance(entrant.case, Peer)]
        gains = [
            f"{significant(ratio.value)} times the speed of {_named(peer, report)}"
            for peer in dict.fromkeys([*peers[:1], field.baseline(peers)])
            if peer and (ratio := peer.over(winner))
        ]
        time = f"{significant(winner.nanoseconds.value)} ns a permutation"
        time = f"an estimated {time}" if winner.measurement.is_estimate else time
        yield " ".join([
            f"The fastest generator here ({setting.label}) is {_named(winner, report)}: "
            f"{', '.join(filter(None, [time, ' and '.join(gains)]))}.",
            *notes.constant_columns([winner.measurement]),
        ])  # fmt: skip


SECTION = Section(
    "All generators",
    _tables,
    _charts,
    _brief,
    _answer,
    lambda report: report.settings,
    files="generators",
)

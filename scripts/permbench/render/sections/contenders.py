"""Every generator's time, fastest first."""

from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.field import Entrant
from permbench.analysis.view import Setting
from permbench.published import ORDERS_OF_TABLE_2, PUBLISHED_N, TABLE_2
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, with_interval
from permbench.results.cases import CandidateCase, Columns, Kernel, Peer
from permbench.results.model import BASELINE, STORE_LIMIT
from permbench.text import significant

# The six varying columns, and at least one other, are written for each block.
_COLUMNS_WRITTEN = 7
_LIMIT = "store-limit only stores n bytes a permutation, which no generator of whole rows can beat."
_OWN_LIMIT = f"Columns write about {_COLUMNS_WRITTEN} bytes, and their own limit stores as many."


def _has_six_columns(entrant: Entrant) -> bool:
    return isinstance(entrant.case, Columns) and entrant.case.order in ORDERS_OF_TABLE_2


def _row(entrant: Entrant, setting: Setting, base: Entrant | None) -> list[str]:
    view, name = entrant.view, entrant.name
    share = view.ratio(STORE_LIMIT, name, setting) if isinstance(entrant.case, Kernel) else None
    own_share = min(_COLUMNS_WRITTEN / setting.n, 1) if _has_six_columns(entrant) else 0
    return [
        name,
        entrant.measurement.method.word,
        with_interval(entrant.nanoseconds),
        with_interval(view.cycles(entrant.measurement)),
        with_interval(base.over(entrant) if base else None, "×"),
        with_interval(share.times(100) if share else None, "%"),
        with_interval(share.times(100 * own_share) if share and own_share else None, "%"),
    ]


def _race(report: Report, setting: Setting) -> Table | None:
    entrants = field.ranked(report.views, setting)
    base = field.baseline(entrants)
    kernels = {each.view.build.isa for each in entrants if isinstance(each.case, Kernel)}
    limits = [_LIMIT, _OWN_LIMIT][: 1 + any(map(_has_six_columns, entrants))]
    return by_build(
        f"Fastest first, per permutation, {setting.label}",
        ["Generator", "Timed", "ns", "Cycles", "Speed", "Of store limit", "Of own limit"],
        [(each.view.label, _row(each, setting, base)) for each in entrants],
        [
            *([f"Speed is against {_named(base, report)}."] if base else []),
            *notes.basis(field.shown(entrants), has_cycles=True),
            *([f"Blocks and columns use {', '.join(sorted(kernels))} code."] if kernels else []),
            *(limits if any(each.name == STORE_LIMIT for each in entrants) else []),
            *notes.constant_columns(each.measurement for each in entrants),
        ],
        2,
    )


def _tables(report: Report) -> list[Table | None]:
    return [_race(report, setting) for setting in report.settings]


def _brief(report: Report) -> list[Table | None]:
    """The usual selection is summed up by the answer, and so are three or more builds. Any other
    selection was asked for, to be seen."""
    if len(report.contrasts) > 1:
        return []
    usual = Setting("barrier", PUBLISHED_N)
    wanted = {STORE_LIMIT, BASELINE, *TABLE_2}
    cases = [each.case for view in report.views for each in view.enumerations]
    is_usual = (
        report.settings == [usual]
        and wanted <= {case.generator for case in cases}
        and all(not isinstance(case, CandidateCase) for case in cases)
    )
    advised = [each.setting for each in report.advice]
    return [_race(report, at) for at in report.settings if not is_usual and at not in advised]


def _charts(report: Report) -> list[Chart]:
    return [generators.speeds(field.ranked(report.views, at), at) for at in report.settings[:4]]


def _named(entrant: Entrant, report: Report) -> str:
    return notes.generator(entrant.name) + f" ({entrant.view.label})" * (len(report.views) > 1)


def _answer(report: Report) -> Iterator[str]:
    """The fastest, against the best that other people's code did in any build of the same run."""
    for setting in report.settings[:4]:
        entrants = [e for e in field.ranked(report.views, setting) if e.name != STORE_LIMIT]
        if len(entrants) < 2 or entrants[0].measurement.answer:  # own_work.py speaks of those
            continue
        winner, *others = entrants
        peers = [e for e in others if isinstance(e.case, Peer) and e.view.run is winner.view.run]
        gains = [
            f"{significant(ratio.value)} times the speed of {_named(each, report)}"
            for each in dict.fromkeys([*peers[:1], field.baseline(peers)])
            if each and (ratio := each.over(winner))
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

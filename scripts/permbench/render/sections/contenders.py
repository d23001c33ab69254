"""Every contender's time, fastest first."""

from permbench.analysis.view import BuildView, Setting, nanoseconds
from permbench.published import (
    PUBLISHED_N,
    TABLE_2,
)
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, with_interval
from permbench.results.model import (
    BASELINE,
    CANDIDATE,
    KERNEL_FORMS,
    STORE_LIMIT,
    Measurement,
)

# The six varying columns, and at least one other, are written for each block.
_COLUMNS_WRITTEN = 7
_OWN_LIMIT = (
    "store-limit stores n bytes a permutation, and so bounds whole rows. Columns write fewer: "
    f"their own limit is the same stores of {_COLUMNS_WRITTEN} bytes."
)


def _row(view: BuildView, setting: Setting, each: Measurement) -> list[str]:
    name = each.case.generator
    share = view.ratio(STORE_LIMIT, name, setting) if each.case.form in KERNEL_FORMS else None
    own_share = min(_COLUMNS_WRITTEN / setting.n, 1) if each.case.form == "columns" else 0
    return [
        name,
        each.method,
        with_interval(nanoseconds(view.time(each), each.case)),
        with_interval(view.cycles(each)),
        "1" if name == BASELINE else with_interval(view.ratio(BASELINE, name, setting), "×"),
        with_interval(share.times(100) if share else None, "%"),
        with_interval(share.times(100 * own_share) if share and own_share else None, "%"),
    ]


def _race(report: Report, setting: Setting) -> Table | None:
    shown = [(view, each) for view in report.views for each in view.at(setting)]
    shown.sort(key=lambda at: at[0].time(at[1]).value)
    kernels = {view.build.isa for view, each in shown if each.case.form in KERNEL_FORMS}
    has_columns = any(each.case.form == "columns" for _, each in shown)
    has_limit = any(each.case.generator == STORE_LIMIT for _, each in shown)

    return by_build(
        f"The race, fastest first, per permutation, {setting.label}",
        [
            "Generator",
            "Timed",
            "ns",
            "Cycles",
            "Speed vs std",
            "Of store limit",
            "Of own limit",
        ],
        [(view.label, _row(view, setting, each)) for view, each in shown],
        [
            *notes.basis(shown),
            *([f"Kernel: {', '.join(sorted(kernels))}."] if kernels else []),
            *([_OWN_LIMIT] if has_columns and has_limit else []),
            *notes.constant_columns(each for _, each in shown),
        ],
        2,
    )


def _tables(report: Report) -> list[Table | None]:
    return [_race(report, setting) for setting in report.settings]


def _brief(report: Report) -> list[Table | None]:
    """The usual selection is summed up by the opening. Any other was asked for, to be seen."""
    usual = Setting("barrier", PUBLISHED_N)
    wanted = {STORE_LIMIT, BASELINE, *TABLE_2}
    cases = [each.case for view in report.views for each in view.enumerations]
    is_usual = (
        report.settings == [usual]
        and wanted <= {case.generator for case in cases}
        and all(case.form != CANDIDATE for case in cases)
    )
    return [] if is_usual else _tables(report)


def _charts(report: Report) -> list[Chart | None]:
    return [generators.speeds(report.views, setting) for setting in report.settings[:4]]


SECTION = Section("Tuned generators and the race", _tables, _charts, _brief)

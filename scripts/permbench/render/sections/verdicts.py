"""The articles' claims, each with its figure, and the ranking of Table 2's rows."""

from collections.abc import Callable, Iterator

from permbench.analysis import claims, conditions
from permbench.analysis.claims import Finding
from permbench.analysis.view import BuildView, Setting
from permbench.published import SPELLINGS, TABLE_2
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, with_interval
from permbench.text import significant

_FIGURES = "× is times as fast, and 5 counts exchanges. Heap is Vesel's, except in 4."


def _mark(view: BuildView, setting: Setting) -> str:
    return notes.estimate_mark((view, row) for row in view.at(setting))


def _in_brief(finding: Finding) -> str:
    """The listings' figure shows only where it may have decided."""
    is_clear = finding.verdict in (claims.HOLDS, claims.FAILS)
    figures = [finding.figure, None if is_clear else finding.in_listings]
    return ", ".join(f"{each.value:.2f}×" for each in figures if each)


def _in_full(finding: Finding) -> str:
    other = finding.in_listings
    listed = f"; in the listings {with_interval(other, '×')}" if other else ""
    return with_interval(finding.figure, "×") + listed


def _column(
    view: BuildView, timed: list[Finding | None], figures: Callable[[Finding], str]
) -> list[str]:
    counted = [claims.counted(each, view) for each in claims.OF_COUNTS]
    return [f"{each.verdict}: {figures(each)}" if each else MISSING for each in timed] + [
        f"{each.verdict}: {significant(each.figure.value)}" if each else MISSING for each in counted
    ]


def _verdicts(
    builds: list[tuple[BuildView, Setting]], figures: Callable[[Finding], str], *remarks: str
) -> Table | None:
    """A column for each build, and one for its compiler without optimisation. Only the claims that
    the run has something to say on."""
    headers, columns = ["Claim"], [[each.text for each in claims.OF_SPEED + claims.OF_COUNTS]]
    for view, setting in builds:
        headers.append(view.label + _mark(view, setting))
        found = [claims.as_built(each, view, setting) for each in claims.OF_SPEED]
        columns.append(_column(view, found, figures))
        if any(found := [claims.unoptimised(each, view) for each in claims.OF_SPEED]):
            closest = conditions.closest_unoptimised(view)
            rows = [*(closest.rows if closest else []), *view.run.unoptimised]
            mark = notes.estimate_mark((view, row) for row in rows)
            headers.append(f"{notes.compiler_of(view)} -O0{mark}")
            columns.append(_column(view, found, figures))
    cells = [list(row) for row in zip(*columns, strict=True) if set(row[1:]) - {MISSING}]
    settings = "; ".join(dict.fromkeys(setting.label for _, setting in builds))
    table = Table(f"The articles' claims, {settings}", headers, cells, [_FIGURES], len(headers))
    if any("×, " in cell for row in cells for cell in row):
        table.notes.append("Of two figures, the second is for the code as the article prints it.")
    table.notes += remarks
    return table if cells else None


def _on_unoptimised(report: Report) -> Iterator[str]:
    """The closest was chosen for its likeness to the table, so the others are counted too."""
    outcomes = [each for view in report.views for each in conditions.unoptimised(view)]
    counts = []
    for claim in claims.OF_SPEED:
        if found := list(filter(None, (claims.in_conditions(claim, each) for each in outcomes))):
            held = sum(each.verdict == claims.HOLDS for each in found)
            counts.append(f"claim {claim.text.partition('.')[0]} holds in {held}")
    if counts:
        yield (
            "At -O0, claims 1 and 2 are judged in the conditions closest to the table, and 3 and 4 "
            f"in libperm. Of all {len(outcomes)} conditions at -O0, {notes.listed(counts)}."
        )


def ranking(report: Report) -> Table | None:
    rows = [
        [f"{view.label} ({spelling}, {setting.label}){_mark(view, setting)}", order]
        for view in report.views
        for setting in view.settings()
        for spelling in SPELLINGS
        if (order := claims.ranking(view, setting, spelling))
    ]
    if not rows:
        return None
    published = ["Published", " < ".join(row.title for row in TABLE_2.values())]
    remarks = ["Heap is Vesel's. ≈ means that the interval of the ratio includes 1."]
    return Table("Ranking", ["Build", "Fastest first"], [published, *rows], remarks, 2)


def _brief(report: Report) -> list[Table | None]:
    """Whoever times three or more builds asks about those, and not about the articles."""
    return [_verdicts([each], _in_brief) for each in report.table2 if len(report.views) < 3]


SECTION = Section(
    "The articles' claims",
    lambda report: [_verdicts(report.table2, _in_full, *_on_unoptimised(report)), ranking(report)],
    brief=_brief,
)

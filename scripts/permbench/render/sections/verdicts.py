"""The section that judges the articles' claims, each beside the figure that decides it, and that
ranks the three algorithms of Table 2."""

from collections.abc import Callable, Iterator

from permbench.analysis import claims, conditions
from permbench.analysis.claims import Finding
from permbench.analysis.view import BuildView, Setting
from permbench.published import SPELLINGS, TABLE_2
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, with_interval
from permbench.text import significant

_LEGEND = "× means times as fast. 5a and 5b count exchanges. Heap is Vesel's, except in 4."


def _estimate_mark(view: BuildView, setting: Setting) -> str:
    return notes.estimate_mark((view, row) for row in view.at(setting))


def _in_brief(finding: Finding) -> str:
    """Gives a finding's figure without its interval. The figure for the article's listings is added
    only where the verdict is unclear, since it may be the reason."""
    is_clear = finding.verdict in (claims.HOLDS, claims.FAILS)
    figures = [finding.figure, None if is_clear else finding.in_listings]
    return ", ".join(f"{figure.value:.2f}×" for figure in figures if figure)


def _in_full(finding: Finding) -> str:
    other = finding.in_listings
    listed = f"; in the listings {with_interval(other, '×')}" if other else ""
    return with_interval(finding.figure, "×") + listed


def _column(
    view: BuildView, timed: list[Finding | None], figures: Callable[[Finding], str]
) -> list[str]:
    """Returns a cell for each claim: first those about speed, whose findings are in `timed`, and
    then those about exchanges."""
    cells = [f"{finding.verdict}: {figures(finding)}" if finding else MISSING for finding in timed]
    for claim in claims.OF_COUNTS:
        count = claims.counted(claim, view)
        cells.append(f"{count.verdict}: {significant(count.figure.value)}" if count else MISSING)
    return cells


def _verdicts(
    builds: list[tuple[BuildView, Setting]], figures: Callable[[Finding], str], *remarks: str
) -> Table | None:
    """Makes the table of claims, with a column for each build, and another for its compiler at -O0
    if that was timed. `figures` formats a finding. Claims that the run cannot judge are left
    out."""
    headers, columns = ["Claim"], [[claim.text for claim in claims.OF_SPEED + claims.OF_COUNTS]]
    for view, setting in builds:
        headers.append(view.label + _estimate_mark(view, setting))
        findings = [claims.as_built(claim, view, setting) for claim in claims.OF_SPEED]
        columns.append(_column(view, findings, figures))
        if any(findings := [claims.unoptimised(claim, view) for claim in claims.OF_SPEED]):
            closest = conditions.closest_unoptimised(view)
            rows = [*(closest.rows if closest else []), *view.run.unoptimised]
            mark = notes.estimate_mark((view, row) for row in rows)
            headers.append(f"{notes.compiler_of(view)} -O0{mark}")
            columns.append(_column(view, findings, figures))
    cells = [list(row) for row in zip(*columns, strict=True) if set(row[1:]) - {MISSING}]
    settings = "; ".join(dict.fromkeys(setting.label for _, setting in builds))
    table = Table(f"The articles' claims, {settings}", headers, cells, [_LEGEND], len(headers))
    if any("×, " in cell for row in cells for cell in row):
        table.notes.append("Of two figures, the second is for the code as the article prints it.")
    table.notes += remarks
    return table if cells else None


def _unoptimised_note(report: Report) -> Iterator[str]:
    """Explains the -O0 columns. Their conditions were chosen for being closest to Table 2, which
    favours the claims, so the note also counts how often each claim holds in all the conditions."""
    outcomes = [outcome for view in report.views for outcome in conditions.unoptimised(view)]
    counts = []
    for claim in claims.OF_SPEED:
        if any(findings := [claims.in_conditions(claim, outcome) for outcome in outcomes]):
            held = sum(finding.verdict == claims.HOLDS for finding in findings if finding)
            counts.append(f"claim {claim.text.partition('.')[0]} holds in {held}")
    if counts:
        yield (
            "At -O0, claims 1 and 2 are judged in the conditions closest to the table, and 3 and 4 "
            f"in libperm. Of all {len(outcomes)} conditions at -O0, {notes.listed(counts)}."
        )


def ranking(report: Report) -> Table | None:
    """Makes the table that orders Heap, lex and swap by speed, as published and in each build."""
    rows = [
        [f"{view.label} ({spelling}, {setting.label}){_estimate_mark(view, setting)}", order]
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


def _tables(report: Report) -> list[Table | None]:
    return [_verdicts(report.table2, _in_full, *_unoptimised_note(report)), ranking(report)]


def _brief(report: Report) -> list[Table | None]:
    """A run of three or more builds is about those builds, and a run without all of Table 2's rows
    is about the generators that were chosen. The terminal then leaves the claims out."""
    is_wanted = len(report.views) < 3 and report.has_all_of_table2
    return [_verdicts([build], _in_brief) for build in report.table2 if is_wanted]


SECTION = Section("The articles' claims", _tables, brief=_brief)

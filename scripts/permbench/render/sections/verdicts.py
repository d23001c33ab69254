"""The section that judges the articles' claims, each beside the figure that decides it, and that
ranks the three algorithms of Table 2."""

from collections.abc import Iterator

from permbench.analysis import claims, conditions
from permbench.analysis.claims import Finding
from permbench.analysis.view import BuildView, Contest
from permbench.published import SPELLINGS, TABLE_2
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, verdict_cell, with_interval
from permbench.text import significant

_LEGEND = (
    "× means times as fast. 5a and 5b count exchanges. Heap is Vesel's, except in 4. "
    f"Times within {claims.LEVEL_WITHIN:.0%} are level."
)


def _estimate_mark(view: BuildView, contest: Contest) -> str:
    return notes.estimate_mark((view, row) for row in view.at(contest))


def _figures(finding: Finding) -> str:
    other = finding.in_listings
    listed = f"; in the listings {with_interval(other, '×')}" if other else ""
    return with_interval(finding.figure, "×") + listed


def _column(view: BuildView, timed: list[Finding | None]) -> list[str]:
    """Returns a cell for each claim: first those about speed, whose findings are in `timed`, and
    then those about exchanges."""
    cells = [
        verdict_cell(finding.verdict, _figures(finding)) if finding else MISSING
        for finding in timed
    ]
    for claim in claims.OF_COUNTS:
        count = claims.counted(claim, view)
        cells.append(
            verdict_cell(count.verdict, significant(count.figure.value)) if count else MISSING
        )
    return cells


def _verdicts(report: Report) -> Table | None:
    """Makes the table of claims, with a column for each build, and another for its compiler at -O0
    if that was timed. Claims that the run cannot judge are left out."""
    headers, columns = ["Claim"], [[claim.text for claim in claims.OF_SPEED + claims.OF_COUNTS]]
    for view, contest in report.table2:
        headers.append(view.label + _estimate_mark(view, contest))
        findings = [claims.as_built(claim, view, contest) for claim in claims.OF_SPEED]
        columns.append(_column(view, findings))
        if any(findings := [claims.unoptimised(claim, view) for claim in claims.OF_SPEED]):
            outcome = conditions.unoptimised(view)
            rows = [*(outcome.rows if outcome else []), *view.run.unoptimised]
            mark = notes.estimate_mark((view, row) for row in rows)
            headers.append(f"{view.compiler_label} -O0, n = {rows[0].case.n}{mark}")
            columns.append(_column(view, findings))
    cells = [list(row) for row in zip(*columns, strict=True) if set(row[1:]) - {MISSING}]
    contests = "; ".join(dict.fromkeys(contest.label for _, contest in report.table2))
    table = Table(f"The articles' claims, {contests}", headers, cells, [_LEGEND], len(headers))
    table.notes += _unoptimised_note(report)
    return table if cells else None


def _unoptimised_note(report: Report) -> Iterator[str]:
    """Explains the -O0 columns. They show one way to build the listings, so where the whole grid
    was timed, the note counts how often each claim holds in all its unoptimised conditions."""
    outcomes = [found for grid in report.whole_grids for found in grid if found.cell.flags == "-O0"]
    counts = []
    for claim in claims.OF_SPEED:
        if any(findings := [claims.in_conditions(claim, outcome) for outcome in outcomes]):
            held = sum(finding.verdict == claims.HOLDS for finding in findings if finding)
            counts.append(f"claim {claim.text.partition('.')[0]} holds in {held}")
    if counts:
        yield (
            "At -O0, claims 1 and 2 are judged in the article's code, and 3 and 4 in libperm. "
            f"Of all {len(outcomes)} conditions at -O0, {notes.listed(counts)}."
        )


def ranking(report: Report) -> Table | None:
    """Makes the table that orders Heap, lex and swap by speed, as published and in each build."""
    rows = [
        [f"{view.label} ({spelling}, {contest.label}){_estimate_mark(view, contest)}", order]
        for view in report.views
        for contest in view.contests()
        for spelling in SPELLINGS
        if (order := claims.ranking(view, contest, spelling))
    ]
    if not rows:
        return None
    published = ["Published", " < ".join(row.title for row in TABLE_2.values())]
    remarks = ["Heap is Vesel's. ≈ means level, or that the interval of the ratio includes 1."]
    return Table("Ranking", ["Build", "Fastest first"], [published, *rows], remarks, 2)


SECTION = Section("The articles' claims", lambda report: [_verdicts(report), ranking(report)])

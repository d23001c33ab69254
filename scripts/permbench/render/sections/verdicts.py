"""The articles' five claims, and the ranking of Table 2's rows."""

from collections.abc import Iterator

from permbench.analysis import claims, statistics
from permbench.published import (
    SPELLINGS,
    TABLE_2,
)
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, with_interval


def _evidence(finding: claims.Finding) -> str:
    def figure(value: statistics.Estimate | None) -> str:
        if value is None:
            return "not measured"
        return with_interval(value) if value.level else f"{value.value:.3f}"

    return "; ".join(f"{title} {figure(value)}" for title, value in finding.evidence.items())


def _verdicts(report: Report) -> Table | None:
    shown = [(view, each) for view, setting in report.table2 for each in view.at(setting)]
    return by_build(
        "Verdicts",
        ["Claim", "Verdict", "Evidence"],
        [
            (f"{view.label}, {setting.label}", [each.claim, each.verdict, _evidence(each)])
            for view, setting in report.table2
            for each in claims.findings(view, setting)
        ],
        [f"Times: {notes.method(each for _, each in shown)}.", *notes.basis(shown)],
        3,
    )


def _brief(report: Report) -> Iterator[Table]:
    """One column for each build, and only the claims that the run has something to say on."""
    by_view = [claims.findings(view, setting) for view, setting in report.table2]
    rows = [
        [findings[0].claim, *(each.verdict for each in findings)]
        for findings in zip(*by_view, strict=True)
        if any(all(each.evidence.values()) for each in findings)
    ]
    if rows:
        headers = ["Claim", *(view.label for view, _ in report.table2)]
        yield Table("Verdicts", headers, rows, text_columns=len(headers))


def ranking(report: Report) -> Table | None:
    contexts = [
        claims.Context(view, setting, spelling)
        for view in report.views
        for setting in view.settings()
        for spelling in SPELLINGS
    ]
    rows = [[each.label, order] for each in contexts if (order := claims.ranking(each))]
    if not rows:
        return None
    published = ["Published", " < ".join(row.title for row in TABLE_2.values())]
    remarks = claims.flips(contexts) or ["The ranking does not clearly flip anywhere."]
    remarks.append("≈ means that the interval of the ratio includes 1.")
    return Table("Ranking", ["Build", "Fastest first"], [published, *rows], remarks, 2)


SECTION = Section("Verdicts", lambda report: [_verdicts(report), ranking(report)], brief=_brief)

"""The sentences that open a report. The section that answers the question for which the run was
made comes first, and the other sections follow."""

from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.sections import SECTIONS


def sections(report: Report) -> list[Section]:
    """Returns all sections, with the first one that the run asked for moved to the front."""
    lead = next((section for section in SECTIONS if section.is_asked(report)), SECTIONS[0])
    return sorted(SECTIONS, key=lambda section: section is not lead)


def _per_run(report: Report, texts: list[str]) -> list[str]:
    """Takes one text for each run, and puts the run's label in front of it. A text that all runs
    share is given once, with no label. Empty texts are dropped."""
    labels = [result.label for result in report.results if result.run]
    if len(set(texts)) == 1:
        return texts[:1] if texts[0] else []
    return [f"{label}: {text}" for label, text in zip(labels, texts, strict=True) if text]


def trust(report: Report) -> list[str]:
    """Says how far the times can be trusted: whether a run was stopped early, and what the probes
    saw of other load."""
    partial = [" ".join(notes.partial(run)) for run in report.runs]
    probes = [notes.load_of(run) if run.timed() and not run.gate else "" for run in report.runs]
    return _per_run(report, partial) + _per_run(report, probes)


def sentences(report: Report, shown: list[Section] | None = None) -> list[str]:
    """Returns the results of those sections, or else of all, and how far to trust the times."""
    return [
        line for section in shown or sections(report) for line in section.answer(report)
    ] + trust(report)


def where_and_when(report: Report) -> list[str]:
    return _per_run(
        report,
        [
            f"{run.machine.label}; {run.created[:10]}{'; quick run' * run.quick}."
            + f" Made by: {run.command}" * bool(run.command)
            for run in report.runs
        ],
    )

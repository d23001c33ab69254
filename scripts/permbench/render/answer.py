"""What a report says first. The run's own question leads, and the other sections follow."""

from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.sections import SECTIONS


def sections(report: Report) -> list[Section]:
    lead = next((each for each in SECTIONS if each.is_asked(report)), SECTIONS[0])
    return sorted(SECTIONS, key=lambda each: each is not lead)


def _of_each_run(report: Report, texts: list[str]) -> list[str]:
    labels = [result.label for result in report.results if result.run]
    if len(set(texts)) == 1:
        return texts[:1] if texts[0] else []
    return [f"{label}: {text}" for label, text in zip(labels, texts, strict=True) if text]


def trust(report: Report) -> list[str]:
    return _of_each_run(report, [notes.probes(run) if run.timed() else "" for run in report.runs])


def sentences(report: Report) -> list[str]:
    return [line for each in sections(report) for line in each.answer(report)] + trust(report)


def where_and_when(report: Report) -> list[str]:
    return _of_each_run(
        report,
        [
            f"{run.machine.label}; {run.created[:10]}"
            f"{'; quick run' * run.quick}{'; partial run' * run.partial}."
            for run in report.runs
        ],
    )

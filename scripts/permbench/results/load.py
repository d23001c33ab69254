"""Opens a RESULT argument, whichever tool wrote it."""

import re
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.results import csv_file, google_benchmark, hyperfine, json_file, run_file, text_file
from permbench.results.folder import RESULT_FILE
from permbench.results.model import GOOGLE_BENCHMARK, Result, Run, Series
from permbench.results.names import number_repeats
from permbench.results.text_file import UnreadableError

_MIXED = "it holds results that cannot be joined; give each a file of its own"

# What a tool prints for people, and the flag that makes it write a result.
_CONSOLES = (
    (r"Benchmark +Time +CPU", "Google Benchmark", "--benchmark_out=FILE.json"),
    (r"Time \((mean|abs)|\| Command \| Mean", "hyperfine", "--export-json FILE.json"),
)


def series_of(run: Run, *, name_builds: bool) -> list[Series]:
    """The run's benchmarks, without hyperfine's. A failed build is one too."""
    return [
        Series(
            each.case.name + (f" [{run.builds[each.build].label}]" if name_builds else ""),
            each.samples_s,
            error=None if each.skipped else each.error,
            skipped=each.skipped,
            measurement=each,
        )
        for each in run.measurements
        if each.tool == GOOGLE_BENCHMARK
    ] + [Series(f"build [{build.label}]", error=build.error) for build in run.builds if build.error]


def from_run(run: Run, label: str) -> Result:
    series = series_of(run, name_builds=len(run.builds) > 1)
    compiler = ", ".join(build.label for build in run.builds)
    return Result(label, "permbench", series, run.machine.label, compiler, run)


def _of_other_tool(document: dict[str, object], label: str) -> Result:
    reader = google_benchmark if "benchmarks" in document else hyperfine
    result: Result = reader.read(document, label)
    for series in result.series:
        if series.error:
            series.samples_s, series.summary_s, series.spread = [], None, None
    return result


def from_documents(documents: list[dict[str, object]], label: str) -> Result:
    """Several are what one tool appended to a file, run after run."""
    results = hyperfine.without_drafts(list(filter(json_file.is_result, documents)))
    documents = results or [each for each in documents[:1] if "format" in each]
    if not documents:
        raise UnreadableError("this JSON is not from permbench, Google Benchmark or hyperfine")
    if len(documents) == 1 and "format" in documents[0]:
        return from_run(run_file.decode(documents[0]), label)
    if any("format" in each for each in documents) or (
        len({"benchmarks" in each for each in documents}) > 1
    ):
        raise UnreadableError(_MIXED)
    first, *others = (_of_other_tool(each, label) for each in google_benchmark.joined(documents))
    first.series = number_repeats(first.series + [s for each in others for s in each.series])
    if not first.series:
        raise UnreadableError("the file holds no benchmarks")
    return first


def from_text(text: str, label: str) -> Result:
    if tables := csv_file.documents(text):
        if json_file.starts_a_result(text):
            raise UnreadableError(_MIXED)
        return from_documents(tables, label)
    documents = json_file.documents(text)
    if not any(map(json_file.is_result, documents)):
        for pattern, tool, flag in _CONSOLES:
            if re.search(pattern, text):
                raise UnreadableError(f"this is {tool}'s console output; run it again with {flag}")
    if not documents:
        raise UnreadableError(
            "this is not JSON or CSV from permbench, Google Benchmark or hyperfine; a CSV needs "
            "the columns name and real_time, or command and two of mean, median and stddev"
        )
    return from_documents(documents, label)


def file_of(path: Path) -> Path:
    return path / RESULT_FILE if path.is_dir() else path


def load(path: Path) -> Result:
    file = file_of(path)
    label = file.resolve().parent.name if file.name == RESULT_FILE else file.name
    try:
        return from_text(text_file.read(file), label)
    except UnreadableError as error:
        raise PermbenchError(f"{file}: {error}") from None

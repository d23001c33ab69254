"""Loads a result file or a run's folder, whichever tool wrote it."""

import re
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.results import csv_file, google_benchmark, hyperfine, json_file, run_file, text_file
from permbench.results.common import Result, Series
from permbench.results.folder import RESULT_FILE
from permbench.results.model import GOOGLE_BENCHMARK, Run
from permbench.results.names import number_repeats
from permbench.results.text_file import UnreadableError

_MIXED = "it holds results that cannot be joined; give each a file of its own"

# Console output is refused with advice. Each entry has a pattern that recognises it, the tool, and
# the flag that makes the tool write a result file.
_CONSOLES = (
    (r"Benchmark +Time +CPU", "Google Benchmark", "--benchmark_out=FILE.json"),
    (r"Time \((mean|abs)|\| Command \| Mean", "hyperfine", "--export-json FILE.json"),
)


def series_of(run: Run, *, name_builds: bool) -> list[Series]:
    """Returns a run's benchmarks as series, without hyperfine's measurements. A failed build
    becomes a series with an error. With `name_builds`, each name ends in the label of its build.
    A gate's run stands for its new side."""
    benchmarks = [
        Series(
            row.case.name + (f" [{run.builds[row.build].label}]" if name_builds else ""),
            row.samples_s,
            error=None if row.skipped else row.error,
            skipped=row.skipped,
            measurement=row,
        )
        for row in run.measurements
        if row.tool == GOOGLE_BENCHMARK and not (run.gate and row.build == 0)
    ]
    failed = [build for build in run.builds if build.error]
    return benchmarks + [Series(f"build [{build.label}]", error=build.error) for build in failed]


def from_run(run: Run, label: str) -> Result:
    series = series_of(run, name_builds=run.has_several_builds)
    compiler = ", ".join(build.label for build in run.builds)
    load = (run.load_before or 0) / max(run.machine.cores, 1)
    return Result(label, "permbench", series, run.machine.label, compiler, run, load=load)


def _of_other_tool(document: dict[str, object], label: str) -> Result:
    """Reads a document of Google Benchmark or hyperfine. A failed benchmark keeps no times."""
    reader = google_benchmark if "benchmarks" in document else hyperfine
    result: Result = reader.read(document, label)
    for series in result.series:
        if series.error:
            series.samples_s, series.summary_s, series.spread, series.on_cpu = [], None, None, None
    return result


def from_documents(documents: list[dict[str, object]], label: str) -> Result:
    """Makes one result from the documents in a file. There are several if a tool appended to the
    file run after run, and they must then all come from the same tool."""
    results = hyperfine.without_drafts(list(filter(json_file.is_result, documents)))
    documents = results or [document for document in documents[:1] if "format" in document]
    if not documents:
        raise UnreadableError("this JSON is not from permbench, Google Benchmark or hyperfine")
    if len(documents) == 1 and "format" in documents[0]:
        return from_run(run_file.decode(documents[0]), label)
    has_both_tools = len({"benchmarks" in document for document in documents}) > 1
    if has_both_tools or any("format" in document for document in documents):
        raise UnreadableError(_MIXED)
    parts = [_of_other_tool(document, label) for document in google_benchmark.joined(documents)]
    result = parts[0]
    result.series = number_repeats([series for part in parts for series in part.series])
    if not result.series:
        raise UnreadableError("the file holds no benchmarks")
    return result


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
    """Returns the result file that a path stands for, which may be a run's folder."""
    return path / RESULT_FILE if path.is_dir() else path


def load(path: Path) -> Result:
    file = file_of(path)
    label = file.resolve().parent.name if file.name == RESULT_FILE else file.name
    try:
        return from_text(text_file.read(file), label)
    except UnreadableError as error:
        raise PermbenchError(f"{file}: {error}") from None
    except RecursionError:
        raise PermbenchError(f"{file}: the JSON is nested past Python's limit") from None

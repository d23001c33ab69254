"""Reads Google Benchmark's JSON."""

import re
from contextlib import suppress

from permbench.results import unmarked_rows
from permbench.results.common import Result, Series, Spread
from permbench.results.json_file import objects, seconds
from permbench.results.model import GOOGLE_BENCHMARK
from permbench.results.text_file import UnreadableError

_UNITS_S = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
_AGGREGATE_SUFFIX = re.compile(r"(.+)_(mean|median|stddev|cv|BigO|RMS)", re.DOTALL)
_ROW_MARKS = ("real_time", "run_type", "error_occurred", "error_message")
_ARGUMENT = re.compile(r"(?:(\w+):)?(\d+[kMG]?)")
_BY_WALL_CLOCK = re.compile(r"/(real_time|manual_time|threads:(?!1\b))")
FITS = ("BigO", "RMS")  # these rows describe a family's complexity, and are not benchmarks


def time_of(row: dict[str, object], key: str = "real_time") -> float | None:
    """Returns one of the row's times in seconds, or None if it is missing or impossible."""
    unit = row.get("time_unit", "ns")
    unit_s = _UNITS_S.get(str(unit).strip().lower())
    if not unit_s:
        raise UnreadableError(f"{row.get('name')} has the unknown time_unit {unit!r}")
    return seconds(row.get(key), unit_s, f"{key} of {row.get('name')}")


def divides_by_threads(version: object) -> bool:
    """Whether that version divides a real or manual time by the number of threads, as all did
    before 1.9.0. Those before 1.8.4 do not give their version."""
    return not version or str(version).lstrip("v").startswith("1.8.")


def identify(row: dict[str, object]) -> tuple[str, str | None]:
    """Returns the benchmark's name, and which aggregate (such as "mean") the row is. That is None
    for a sample."""
    name = row.get("name")
    if not isinstance(name, str):
        raise UnreadableError("a benchmark has no name")
    run_type = row.get("run_type")
    if run_type == "iteration":
        return name, None
    aggregate = row.get("aggregate_name")
    if isinstance(aggregate, str) and aggregate:
        return name.removesuffix(f"_{aggregate}"), aggregate
    # Before 1.5, only the suffix marks an aggregate.
    if match := _AGGREGATE_SUFFIX.fullmatch(name):
        return match[1], match[2]
    return name, "unnamed" if run_type == "aggregate" else None


# Each row with its aggregate, or None for a sample.
_Rows = list[tuple[dict[str, object], str | None]]


def _spread(aggregates: dict[str, dict[str, object]], key: str) -> Spread | None:
    if "mean" not in aggregates or "stddev" not in aggregates:
        return None
    mean, deviation = aggregates["mean"], aggregates["stddev"]
    # An aggregate's "iterations" counts the repetitions, but only since "aggregate_name" exists.
    count = mean.get("repetitions") or (mean.get("iterations") if "aggregate_name" in mean else 0)
    mean_s, deviation_s = time_of(mean, key), time_of(deviation, key)
    if type(count) is not int or not 1 < count < 2**31 or not mean_s or deviation_s is None:
        return None
    return Spread(mean_s, deviation_s, count)


def _arguments(name: str) -> dict[str, str]:
    """Returns the numbers in a name such as sort/1024/threads:2. The key of each is its own name,
    or else its position, as in "argument 1"."""
    matches = enumerate((_ARGUMENT.fullmatch(part) for part in name.split("/")[1:]), 1)
    return {match[1] or f"argument {position}": match[2] for position, match in matches if match}


def series_of(name: str, rows: _Rows, key: str = "real_time") -> Series:
    series, aggregates = Series(name, parameters=_arguments(name)), {}
    for row, aggregate in rows:
        if row.get("error_occurred") or row.get("error_message"):
            series.error = str(row.get("error_message") or "the benchmark failed")
        elif row.get("skipped") is True:  # a number here would be a user's counter of that name
            series.skipped = True
        elif aggregate:
            aggregates[aggregate] = row
        elif (time := time_of(row, key)) is not None:
            series.samples_s.append(time)
        else:
            series.error = "its time is missing, negative or not finite"
    summaries = (
        time_of(aggregates[kind], key)
        for kind in ("median", "mean", "unnamed")
        if kind in aggregates
    )
    series.summary_s = next((time for time in summaries if time is not None), None)
    series.spread = _spread(aggregates, key)
    return series


def _with_cpu_times(name: str, rows: _Rows, version: object) -> Series:
    """Adds what a comparison needs besides the real times. A bad CPU time only goes unused."""
    series, threads = series_of(name, rows), rows[0][0].get("threads")
    if type(threads) is int and 0 < threads < 2**31:
        series.divided_by = threads if divides_by_threads(version) else 1
    with suppress(UnreadableError):
        on_cpu = series_of(name, rows, "cpu_time")
        series.on_cpu = None if on_cpu.error or _BY_WALL_CLOCK.search(name) else on_cpu
    return series


def _instance(row: dict[str, object]) -> tuple[int, int] | None:
    """Returns the two indices that identify the row's benchmark. Old versions write none."""
    family, instance = row.get("family_index"), row.get("per_family_instance_index", 0)
    return (family, instance) if type(family) is int and type(instance) is int else None


def _benchmarks(name: str, rows: _Rows, version: object) -> list[Series]:
    """Turns the rows of one name into benchmarks. They are repetitions of one, unless their indices
    differ. If they do, and all the labels differ too, the labels are added to the names."""
    by_instance: dict[tuple[int, int] | None, _Rows] = {}
    for row, aggregate in rows:
        by_instance.setdefault(_instance(row), []).append((row, aggregate))
    if len(by_instance) == 1 or None in by_instance:
        return [_with_cpu_times(name, rows, version)]
    groups = [by_instance[key] for key in sorted(filter(None, by_instance))]
    labels = [str(group[0][0].get("label", "")) for group in groups]
    names = [f"{name} [{label}]" if len(set(labels)) == len(labels) else name for label in labels]
    return [_with_cpu_times(*named, version) for named in zip(names, groups, strict=True)]


def _machine(context: dict[str, object]) -> str | None:
    """Describes the machine, so that results from different ones can be told apart. The context
    does not name the CPU. Its clock rate is left out because it varies, and its host name because
    that is private."""
    facts = [str(context["machine"])] if "machine" in context else []
    if "num_cpus" in context:
        facts.append(f"{context['num_cpus']} CPUs")
    caches = context.get("caches")
    listed = [item for item in caches if isinstance(item, dict)] if isinstance(caches, list) else []
    if listed:
        facts.append(f"caches of {' + '.join(str(item.get('size')) for item in listed)} bytes")
    return ", ".join(facts) or None


def _load(context: dict[str, object]) -> float:
    match context:
        case {"load_avg": [int() | float() as load, *_], "num_cpus": int(cpus)} if 0 < load < 1e6:
            return load / min(max(cpus, 1), 1 << 20)
    return 0


def joined(documents: list[dict[str, object]]) -> list[dict[str, object]]:
    """Merges the documents that come from the same executable, so that its runs become
    repetitions."""
    by_program: dict[object, dict[str, object]] = {}
    rows: dict[object, list[dict[str, object]]] = {}
    for index, document in enumerate(documents):
        context = document.get("context")
        program = context.get("executable") if isinstance(context, dict) else None
        key = program if isinstance(program, str) else index
        by_program.setdefault(key, dict(document))
        if "benchmarks" in document:
            rows.setdefault(key, []).extend(objects(document["benchmarks"], '"benchmarks"'))
            by_program[key]["benchmarks"] = rows[key]
    return list(by_program.values())


def _check_units(rows: _Rows) -> None:
    """Refuses a file in which a time has no unit while another is not in nanoseconds. A missing
    unit normally means nanoseconds, as in all files before version 1.1."""
    timed = [row for row, kind in rows if "real_time" in row and kind in (None, "mean", "median")]
    if any(row.get("time_unit", "ns") != "ns" for row in timed):
        for row in timed:
            if "time_unit" not in row:
                raise UnreadableError(f"{row.get('name')} has no time_unit, though others have one")


def read(document: dict[str, object], label: str) -> Result:
    listed = objects(document["benchmarks"], '"benchmarks"')
    if listed and not any(mark in row for row in listed for mark in _ROW_MARKS):
        raise UnreadableError(
            "this is another tool's file, not Google Benchmark's: no benchmark has a real_time"
        )
    by_name: dict[str, _Rows] = {}
    for row in unmarked_rows.marked(listed):
        name, aggregate = identify(row)
        if aggregate not in FITS:
            by_name.setdefault(name, []).append((row, aggregate))
    _check_units([row for rows in by_name.values() for row in rows])
    context = document.get("context")
    facts = context if isinstance(context, dict) else {}
    version = facts.get("library_version")
    series = [one for name, rows in by_name.items() for one in _benchmarks(name, rows, version)]
    compiler = str(facts["compiler"]) if "compiler" in facts else None
    program = re.split(r"[/\\]", str(facts.get("executable", "")))[-1]
    date = str(facts.get("date", ""))
    build_types = (facts.get(key) for key in ("build_type", "library_build_type"))
    build_type = ", ".join(dict.fromkeys(str(kind).lower() for kind in build_types if kind))
    machine, load = _machine(facts), _load(facts)
    return Result(
        label, GOOGLE_BENCHMARK, series, machine, compiler, None, program, date, build_type, load
    )

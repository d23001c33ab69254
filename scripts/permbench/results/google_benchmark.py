"""Reads Google Benchmark's JSON."""

import re

from permbench.results import unmarked_rows
from permbench.results.json_file import objects, seconds
from permbench.results.model import GOOGLE_BENCHMARK, Result, Series, Spread
from permbench.results.text_file import UnreadableError

_UNITS_S = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
_AGGREGATE_SUFFIX = re.compile(r"(.+)_(mean|median|stddev|cv|BigO|RMS)", re.DOTALL)
_ROW_MARKS = ("real_time", "run_type", "error_occurred", "error_message")
_ARGUMENT = re.compile(r"(?:(\w+):)?(\d+[kMG]?)")
_FITS = ("BigO", "RMS")  # they describe a family's growth, and are no benchmark


def time_of(row: dict[str, object], key: str = "real_time") -> float | None:
    unit = row.get("time_unit", "ns")
    unit_s = _UNITS_S.get(str(unit).strip().lower())
    if not unit_s:
        raise UnreadableError(f"{row.get('name')} has the unknown time_unit {unit!r}")
    return seconds(row.get(key), unit_s, f"{key} of {row.get('name')}")


def _identify(row: dict[str, object]) -> tuple[str, str | None]:
    """The benchmark's name, and which aggregate the row is, if it is one."""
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
    if found := _AGGREGATE_SUFFIX.fullmatch(name):
        return found[1], found[2]
    return name, "unnamed" if run_type == "aggregate" else None


_Rows = list[tuple[dict[str, object], str | None]]  # each with its kind of aggregate


def _spread(aggregates: dict[str, dict[str, object]]) -> Spread | None:
    if "mean" not in aggregates or "stddev" not in aggregates:
        return None
    mean, deviation = aggregates["mean"], aggregates["stddev"]
    # An aggregate's "iterations" counts the repetitions, but only since "aggregate_name" exists.
    count = mean.get("repetitions") or (mean.get("iterations") if "aggregate_name" in mean else 0)
    mean_s, deviation_s = time_of(mean), time_of(deviation)
    if type(count) is not int or not 1 < count < 2**31 or not mean_s or deviation_s is None:
        return None
    return Spread(mean_s, deviation_s, count)


def _arguments(name: str) -> dict[str, str]:
    """The numbers in a name such as sort/1024/threads:2, by their own name or their place."""
    found = (_ARGUMENT.fullmatch(part) for part in name.split("/")[1:])
    return {each[1] or f"argument {at + 1}": each[2] for at, each in enumerate(found) if each}


def _series(name: str, rows: _Rows) -> Series:
    series, aggregates = Series(name, parameters=_arguments(name)), {}
    for row, aggregate in rows:
        if row.get("error_occurred") or row.get("error_message"):
            series.error = str(row.get("error_message") or "the benchmark failed")
        elif row.get("skipped") is True:  # a number is a user's counter
            series.skipped = True
        elif aggregate:
            aggregates[aggregate] = row
        elif (time := time_of(row)) is not None:
            series.samples_s.append(time)
        else:
            series.error = "its time is missing, negative or not finite"
    summaries = (
        time_of(aggregates[each]) for each in ("median", "mean", "unnamed") if each in aggregates
    )
    series.summary_s = next((time for time in summaries if time is not None), None)
    series.spread = _spread(aggregates)
    return series


def _instance(row: dict[str, object]) -> tuple[int, int] | None:
    family, instance = row.get("family_index"), row.get("per_family_instance_index", 0)
    return (family, instance) if type(family) is int and type(instance) is int else None


def _benchmarks(name: str, rows: _Rows) -> list[Series]:
    """Rows of one name are repetitions, unless their indices say that they are different
    benchmarks. Their labels, if each has its own, then go into the names."""
    by_instance: dict[tuple[int, int] | None, _Rows] = {}
    for each in rows:
        by_instance.setdefault(_instance(each[0]), []).append(each)
    if len(by_instance) == 1 or None in by_instance:
        return [_series(name, rows)]
    groups = [by_instance[key] for key in sorted(filter(None, by_instance))]
    labels = [str(group[0][0].get("label", "")) for group in groups]
    named = [f"{name} [{label}]" if len(set(labels)) == len(labels) else name for label in labels]
    return [_series(*each) for each in zip(named, groups, strict=True)]


def _machine(context: dict[str, object]) -> str | None:
    """The context names no CPU. Its clock rate wanders, and its host name must not be passed on."""
    facts = [str(context["machine"])] if "machine" in context else []
    if "num_cpus" in context:
        facts.append(f"{context['num_cpus']} CPUs")
    caches = context.get("caches")
    listed = [each for each in caches if isinstance(each, dict)] if isinstance(caches, list) else []
    if listed:
        facts.append(f"caches of {' + '.join(str(each.get('size')) for each in listed)} bytes")
    return ", ".join(facts) or None


def joined(documents: list[dict[str, object]]) -> list[dict[str, object]]:
    """Makes one document of each program's runs, which are then its repetitions."""
    by_program: dict[object, dict[str, object]] = {}
    rows: dict[object, list[dict[str, object]]] = {}
    for index, each in enumerate(documents):
        context = each.get("context")
        program = context.get("executable") if isinstance(context, dict) else None
        key = program if isinstance(program, str) else index
        by_program.setdefault(key, dict(each))
        if "benchmarks" in each:
            rows.setdefault(key, []).extend(objects(each["benchmarks"], '"benchmarks"'))
            by_program[key]["benchmarks"] = rows[key]
    return list(by_program.values())


def _check_units(rows: _Rows) -> None:
    """Before 1.1 all times are nanoseconds, and none says so."""
    timed = [row for row, kind in rows if "real_time" in row and kind in (None, "mean", "median")]
    if any(row.get("time_unit", "ns") != "ns" for row in timed):
        for row in (row for row in timed if "time_unit" not in row):
            raise UnreadableError(f"{row.get('name')} has no time_unit, though others have one")


def read(document: dict[str, object], label: str) -> Result:
    listed = objects(document["benchmarks"], '"benchmarks"')
    if listed and not any(mark in row for row in listed for mark in _ROW_MARKS):
        raise UnreadableError(
            "this is another tool's file, not Google Benchmark's: no benchmark has a real_time"
        )
    by_name: dict[str, _Rows] = {}
    for row in unmarked_rows.marked(listed):
        name, aggregate = _identify(row)
        if aggregate not in _FITS:
            by_name.setdefault(name, []).append((row, aggregate))
    _check_units([each for rows in by_name.values() for each in rows])
    series = [each for name, rows in by_name.items() for each in _benchmarks(name, rows)]
    context = document.get("context")
    facts = context if isinstance(context, dict) else {}
    compiler = str(facts["compiler"]) if "compiler" in facts else None
    program = re.split(r"[/\\]", str(facts.get("executable", "")))[-1]
    date = str(facts.get("date", ""))
    build_types = (facts.get(key) for key in ("build_type", "library_build_type"))
    build_type = ", ".join(dict.fromkeys(str(each).lower() for each in build_types if each))
    machine = _machine(facts)
    return Result(
        label, GOOGLE_BENCHMARK, series, machine, compiler, None, program, date, build_type
    )


def of_one_process(document: dict[str, object]) -> dict[str, list[Series]]:
    """The benchmarks of each name, in the program's order. Before 1.5.5 they have no index, but
    each starts with its first repetition, or with its mean if it reports nothing else."""
    found: dict[str, list[_Rows]] = {}
    listed = objects(document.get("benchmarks"), '"benchmarks"')
    for row in sorted(listed, key=lambda row: _instance(row) or (0, 0)):
        name, aggregate = _identify(row)
        if aggregate not in _FITS:
            groups = found.setdefault(name, [])
            is_first = row.get("repetition_index") == 0 and not aggregate
            if is_first or not groups or (aggregate == "mean" and groups[-1][-1][1]):
                groups.append([])
            groups[-1].append((row, aggregate))
    return {name: [_series(name, rows) for rows in groups] for name, groups in found.items()}

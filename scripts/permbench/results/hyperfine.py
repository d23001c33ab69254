"""Reads hyperfine's JSON: the layout of 1.x, and that of 2.x, marked `schema_version: 2`."""

import itertools
import re

from permbench.results.common import Result, Series, SteadyExit
from permbench.results.json_file import objects, seconds
from permbench.results.model import HYPERFINE
from permbench.results.text_file import UnreadableError
from permbench.text import whole_word

_UNITS_S = {"second": 1.0, "millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}
_UNITS_S |= {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "us": 1e-6, "ns": 1e-9}  # as its CSV has them
_LAST_ORDINARY_STATUS = 125  # higher ones mean that a command could not run, or was killed


def _unit_s(holder: dict[str, object], name: str) -> float:
    unit = holder.get("unit", "second")
    if not isinstance(unit, str) or unit.lower() not in _UNITS_S:
        raise UnreadableError(f"{name} has the unknown unit {unit!r}")
    return _UNITS_S[unit.lower()]


def _time(holder: object, key: str, name: str) -> float | None:
    """Reads a wall-clock time, in seconds, from a run or a summary of version 2."""
    quantity = holder.get("time_wall_clock") if isinstance(holder, dict) else None
    if not isinstance(quantity, dict):
        return None
    return seconds(quantity.get(key), _unit_s(quantity, name), f"a time of {name}")


def _series(row: dict[str, object], name: str, version: object) -> Series:
    if version == 2:
        runs = objects(row.get("measurements", []), f'"measurements" of {name}')
        times = [_time(run, "value", name) for run in runs]
        exit_codes: object = [run.get("exit_code", 0) for run in runs]
        summary = _time(row.get("summary"), "median", name)
    else:
        listed = row.get("times") or []
        if not isinstance(listed, list):
            raise UnreadableError(f'"times" of {name} is not a list')
        times = [seconds(time, 1.0, f"a time of {name}") for time in listed]
        exit_codes = row.get("exit_codes")
        middle = row.get("mean") if row.get("median") is None else row["median"]
        summary = seconds(middle, _unit_s(row, name), f"the median of {name}")
    series = Series(name, [time for time in times if time is not None], summary)
    series.parameters = _parameters(row, _command(row))
    match row:
        case {"user": float(user_s), "system": float(system_s)}:
            series.on_cpu = Series(name, summary_s=seconds(user_s + system_s, 1.0, name))
    if None in times or not (times or summary is not None):
        series.error = "its time is missing, negative or not finite"
    elif isinstance(exit_codes, list) and any(code != 0 for code in exit_codes):
        series.error, status = "the command did not exit with status 0", exit_codes[0]
        is_steady = all(code == status for code in exit_codes)
        if is_steady and status in range(1, _LAST_ORDINARY_STATUS + 1):
            series.steady_exit = SteadyExit(int(status), series.samples_s)
            series.error += f", but always with {series.steady_exit.status}"
    return series


def _command(row: dict[str, object]) -> str:
    """Returns the row's name or command without outer blanks. An empty parameter leaves such blanks
    in JSON but not in CSV, and the two must give the same name."""
    name = row.get("name") or row.get("command")
    if not isinstance(name, str):
        raise UnreadableError('a result has no "command"')
    return name.strip()


def _as_shown(value: str, command: str) -> str:
    """Returns a parameter's value as the command spells it. A spreadsheet may have turned 2 into
    2.0, or 0.5 into 0,5."""
    with_point = value.replace(",", ".")
    forms = value, with_point, re.sub(r"^(-?\d+)\.0+$", r"\1", with_point)
    return next((form for form in forms if whole_word(form).search(command)), value)


def _parameters(row: dict[str, object], command: str) -> dict[str, str]:
    listed = row.get("parameters")
    parameters = dict(listed) if isinstance(listed, dict) else {}
    if isinstance(row.get("parameter"), str | int | float):  # before 1.11 there was only one
        parameters["parameter"] = row["parameter"]
    shown = {}
    for key, entry in sorted(parameters.items()):
        value = entry.get("value") if isinstance(entry, dict) else entry
        shown[key] = _as_shown(str(value).strip(), command)
    return shown


def _name(row: dict[str, object]) -> str:
    """Returns the command, followed by any parameters that it does not show, so that the name says
    what was run."""
    name = _command(row)
    hidden = [
        f"{key}={value}"
        for key, value in _parameters(row, name).items()
        if not whole_word(value).search(name) or not value
    ]
    return f"{name} [{', '.join(hidden)}]" if hidden else name


def _is_from_hyperfine(row: dict[str, object]) -> bool:
    """Whether the row is hyperfine's. Other tools also write "results" with a name and a mean or
    measurements, but in other units."""
    runs = row.get("measurements")
    holders = [row.get("summary"), *(runs[:1] if isinstance(runs, list) else [])]
    return ("command" in row and any(key in row for key in ("times", "mean", "median"))) or any(
        isinstance(holder, dict) and "time_wall_clock" in holder for holder in holders
    )


def without_drafts(documents: list[dict[str, object]]) -> list[dict[str, object]]:
    """Drops each document that the next one repeats and extends. hyperfine exports all its results
    so far after each command, and a pipe keeps every one of those drafts."""

    def is_draft(document: dict[str, object], later: dict[str, object]) -> bool:
        old, new = document.get("results"), later.get("results")
        return isinstance(old, list) and isinstance(new, list) and new[: len(old)] == old

    pairs = itertools.pairwise([*documents, {}])
    return [document for document, later in pairs if not is_draft(document, later)]


def _object(value: object) -> dict[str, object]:
    return value if isinstance(value, dict) else {}


def read(document: dict[str, object], label: str) -> Result:
    rows = objects(document["results"], '"results"')
    if rows and not any(map(_is_from_hyperfine, rows)):
        raise UnreadableError(
            "this is another tool's file, not from hyperfine: no result has a command and its time"
        )
    version = document.get("schema_version", 1)
    if version not in (1, 2):
        raise UnreadableError(f"hyperfine's schema_version {version} is newer than this permbench")
    series = [_series(row, _name(row), version) for row in rows]
    metadata = _object(document.get("metadata"))
    platform = _object(metadata.get("platform"))
    machine = ", ".join(str(platform[key]) for key in ("os", "architecture") if key in platform)
    created = str(metadata.get("start_time", ""))
    return Result(label, HYPERFINE, series, machine or None, created=created)

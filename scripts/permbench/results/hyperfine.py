"""Reads hyperfine's JSON: the layout of 1.x, and that of 2.x, marked `schema_version: 2`."""

import itertools
import re

from permbench.results.json_file import objects, seconds
from permbench.results.model import HYPERFINE, Result, Series, SteadyExit
from permbench.results.text_file import UnreadableError
from permbench.text import whole_word

_UNITS_S = {"second": 1.0, "millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}
_LAST_OWN_STATUS = 125  # those above say that a command was not found, or was killed


def _time(holder: object, key: str, name: str) -> float | None:
    quantity = holder.get("time_wall_clock") if isinstance(holder, dict) else None
    if not isinstance(quantity, dict):
        return None
    unit = quantity.get("unit", "second")
    if not isinstance(unit, str) or unit not in _UNITS_S:
        raise UnreadableError(f"{name} has the unknown unit {unit!r}")
    return seconds(quantity.get(key), _UNITS_S[unit], f"a time of {name}")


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
        summary = seconds(middle, 1.0, f"the median of {name}")
    series = Series(name, [time for time in times if time is not None], summary)
    series.parameters = _parameters(row, _command(row))
    if None in times or not (times or summary is not None):
        series.error = "its time is missing, negative or not finite"
    elif isinstance(exit_codes, list) and any(code != 0 for code in exit_codes):
        series.error, status = "the command did not exit with status 0", exit_codes[0]
        if status in range(1, _LAST_OWN_STATUS + 1) and all(each == status for each in exit_codes):
            series.steady_exit = SteadyExit(int(status), series.samples_s)
            series.error += f", but always with {series.steady_exit.status}"
    return series


def _command(row: dict[str, object]) -> str:
    """Without the blanks that an empty parameter leaves, and CSV loses."""
    name = row.get("name") or row.get("command")
    if not isinstance(name, str):
        raise UnreadableError('a result has no "command"')
    return name.strip()


def _as_shown(value: str, command: str) -> str:
    """A spreadsheet may have turned the 2 of a command into 2.0, and its 0.5 into 0,5."""
    pointed = value.replace(",", ".")
    forms = value, pointed, re.sub(r"^(-?\d+)\.0+$", r"\1", pointed)
    return next((each for each in forms if whole_word(each).search(command)), value)


def _parameters(row: dict[str, object], command: str) -> dict[str, str]:
    listed = row.get("parameters")
    parameters = dict(listed) if isinstance(listed, dict) else {}
    if isinstance(row.get("parameter"), str | int | float):  # before 1.11 there was only one
        parameters["parameter"] = row["parameter"]
    return {
        key: _as_shown(str(each.get("value") if isinstance(each, dict) else each).strip(), command)
        for key, each in sorted(parameters.items())
    }


def _name(row: dict[str, object]) -> str:
    """With the parameters that the command does not show, so that a name says what was run."""
    name = _command(row)
    hidden = [
        f"{key}={value}"
        for key, value in _parameters(row, name).items()
        if not whole_word(value).search(name) or not value
    ]
    return f"{name} [{', '.join(hidden)}]" if hidden else name


def _is_own(row: dict[str, object]) -> bool:
    """Other tools have "results" with a name and a mean or measurements too, in other units."""
    runs = row.get("measurements")
    holders = [row.get("summary"), *(runs[:1] if isinstance(runs, list) else [])]
    return ("command" in row and any(key in row for key in ("times", "mean", "median"))) or any(
        isinstance(each, dict) and "time_wall_clock" in each for each in holders
    )


def without_drafts(documents: list[dict[str, object]]) -> list[dict[str, object]]:
    """hyperfine exports all that it has after each command. A pipe keeps every such draft."""

    def is_draft(document: dict[str, object], later: dict[str, object]) -> bool:
        rows, more = document.get("results"), later.get("results")
        return isinstance(rows, list) and isinstance(more, list) and more[: len(rows)] == rows

    return [a for a, b in itertools.pairwise([*documents, {}]) if not is_draft(a, b)]


def read(document: dict[str, object], label: str) -> Result:
    rows = objects(document["results"], '"results"')
    if rows and not any(map(_is_own, rows)):
        raise UnreadableError(
            "this is another tool's file, not from hyperfine: no result has a command and its time"
        )
    version = document.get("schema_version", 1)
    if version not in (1, 2):
        raise UnreadableError(f"hyperfine's schema_version {version} is newer than this permbench")
    series = [_series(row, _name(row), version) for row in rows]
    return Result(label, HYPERFINE, series)

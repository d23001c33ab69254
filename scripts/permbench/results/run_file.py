"""Writes and reads result.json. The dataclasses in `model` are its schema."""

import dataclasses
import enum
import functools
import itertools
import json
import math
import types
import typing
from collections.abc import Callable
from typing import Any

from permbench.results.cases import Case, Operation, case_of
from permbench.results.json_file import LONGEST_TIME_S, SHORTEST_TIME_S
from permbench.results.model import FORMAT, LAYOUTS, MAX_N, VERDICTS, Judged, Measurement, Run
from permbench.results.text_file import UnreadableError

# Takes a JSON value and the name of its key, which is for error messages.
_Decoder = Callable[[Any, str], Any]


def dumps(run: Run) -> str:
    """Returns the run as JSON, with one line for each top-level key and for each record in a list.
    It is not indented further, because a run is saved between rounds, and Python writes indented
    JSON slowly."""

    def compact(value: object) -> str:
        return json.dumps(value, default=vars, separators=(",", ":"))

    def entry(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"  {compact(record)}" for record in value) + "\n ]"
        return compact(value)

    entries = {"format": FORMAT, **vars(run)}.items()
    return "{\n" + ",\n".join(f' "{key}": {entry(value)}' for key, value in entries) + "\n}\n"


def _checked(value: Any, kind: type, where: str) -> Any:
    """Returns the value as that type, or raises UnreadableError. A whole number may be written as
    either an int or a float."""
    if kind is int and type(value) is float and value.is_integer():
        value = int(value)
    if isinstance(value, int) and abs(value) >= 2**63:
        raise UnreadableError(f'"{where}" is too large')
    if kind is float and type(value) is int:
        return float(value)
    if type(value) is not kind:
        raise UnreadableError(f'"{where}" should be of type {kind.__name__}')
    return value


def _enum_member(kind: Any, value: Any, where: str) -> Any:
    if value not in list(kind):
        raise UnreadableError(f'"{where}" should be one of {", ".join(kind)}')
    return kind(value)


def _floats(value: Any, where: str) -> Any:
    """Decodes a list of floats. Most of a file is such lists, so the usual case avoids a function
    call for each number."""
    if set(map(type, _checked(value, list, where))) <= {float}:
        return value
    return [_checked(number, float, where) for number in value]


def _record_decoder(kind: Any) -> _Decoder:
    hints = typing.get_type_hints(kind)
    decoders = {name: _decoder(hint) for name, hint in hints.items()}
    required = [
        field.name
        for field in dataclasses.fields(kind)
        if field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING
    ]

    make = case_of if kind is Case else kind

    def decode(value: Any, where: str) -> Any:
        record = _checked(value, dict, where)
        for name in required:
            if name not in record:
                raise UnreadableError(f'"{name}" is missing from "{where}"')
        return make(
            **{key: read(record[key], key) for key, read in decoders.items() if key in record}
        )

    return decode


@functools.cache
def _decoder(kind: Any) -> _Decoder:
    """Returns a function that checks a JSON value against the type, and converts it to that type.
    Unknown keys are ignored."""
    if dataclasses.is_dataclass(kind):
        return _record_decoder(kind)
    if isinstance(kind, enum.EnumType):
        return functools.partial(_enum_member, kind)
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is None:
        return lambda value, where: _checked(value, kind, where)
    inner = _decoder(arguments[-1] if origin is dict else arguments[0])
    if origin in (types.UnionType, typing.Union):
        return lambda value, where: None if value is None else inner(value, where)
    if kind == list[float]:
        return _floats
    if origin is list:
        return lambda value, where: [inner(item, where) for item in _checked(value, list, where)]
    return lambda value, where: {
        key: inner(item, where) for key, item in _checked(value, dict, where).items()
    }


def _check_measurement(row: Measurement, build_count: int) -> None:
    case = row.case
    if not 0 <= row.build < build_count:
        raise UnreadableError(f"{case.name} names a build that is not in the file")
    if case.n < 1 or case.threads < 1 or (case.n > MAX_N and not isinstance(case, Operation)):
        raise UnreadableError(f"{case.name} has n or threads out of range")
    times = [time for time in row.samples_s if time != 0] + row.beside_s
    times += itertools.chain.from_iterable(row.bursts + row.clocks_ghz + row.widths)
    if times and not (
        min(times) >= SHORTEST_TIME_S and max(times) <= LONGEST_TIME_S and math.isfinite(sum(times))
    ):
        raise UnreadableError(f"{case.name} has a time that no clock gives")
    shape = list(map(len, row.bursts))
    if shape and (len(shape) != len(row.samples_s) or 0 in row.samples_s or 0 in shape):
        raise UnreadableError(f"the bursts of {case.name} do not match its rounds")
    if (row.clocks_ghz or row.widths) and not (
        shape == list(map(len, row.clocks_ghz)) == list(map(len, row.widths))
    ):
        raise UnreadableError(f"the probes' readings of {case.name} do not match its bursts")
    if not 1 <= row.layouts <= LAYOUTS:
        raise UnreadableError(f"{case.name} has a number of layouts out of range")


def _check_judged(row: Judged) -> None:
    ends = [end for end in (row.low, row.ratio, row.high) if end is not None]
    counts = [(one.old_instructions, one.new_instructions) for one in row.functions or []]
    sizes = [row.old_s, row.new_s, row.margin, row.threshold, *itertools.chain(*counts)]
    is_whole = len(ends) == 3 or (row.low is None and row.high is None)
    is_sane = all(1e-99 < end < 1e99 for end in ends) and all(0 <= (x or 0) < 1e30 for x in sizes)
    if not (is_whole and is_sane and ends == sorted(ends) and row.verdict in VERDICTS):
        raise UnreadableError(f"{row.name} has a verdict that no gate gives")


def _check_values(run: Run) -> None:
    """Refuses values that have the right type, but that no real run gives."""
    for measurement in run.all_measurements():
        _check_measurement(measurement, len(run.builds))
    for judged in run.gate.benchmarks if run.gate else []:
        _check_judged(judged)
    if any(len(cell.rows) != 3 or len(cell.whole_rows) not in (0, 3) for cell in run.cells):
        raise UnreadableError('one of the "cells" does not have three rows')
    if any(count.permutations < 1 or count.exchanges < 0 for count in run.exchanges):
        raise UnreadableError("an exchange count is out of range")
    if any(
        not rows or any(sorted(row) != list("1234") for row in rows) for rows in run.orders.values()
    ):
        raise UnreadableError('"orders" holds a row that is no permutation of 1234')


def decode(document: dict[str, object]) -> Run:
    """Turns a parsed result.json into a Run, or raises UnreadableError."""
    version = document["format"]
    if isinstance(version, float) and version.is_integer():
        version = int(version)
    if type(version) is not int or version < 1:
        raise UnreadableError(
            f'"format" is {json.dumps(version)[:40]}, but in a permbench result it is a whole '
            "number from 1, without quotes"
        )
    if version > FORMAT:
        raise UnreadableError(
            f"format {version} is newer than this permbench, which reads up to format {FORMAT}; "
            "upgrade permbench"
        )
    run: Run = _decoder(Run)(document, "the result")
    _check_values(run)
    return run

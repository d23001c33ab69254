"""Writes and reads result.json. The dataclasses in `model` are its schema."""

import itertools
import json
import math
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, get_args, get_origin

import cattrs
from cattrs.gen import make_dict_structure_fn

from permbench.results.cases import Case, Operation, case_of
from permbench.results.json_file import LONGEST_TIME_S, SHORTEST_TIME_S
from permbench.results.model import (
    FORMAT,
    LAYOUTS,
    MAX_N,
    VERDICTS,
    Judged,
    Measurement,
    Method,
    Run,
)
from permbench.results.text_file import UnreadableError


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


def _exactly(value: Any, kind: type) -> Any:
    """cattrs would turn "no" into True, and 2.5 into 2. A whole number may have either type."""
    is_number = kind in (int, float) and type(value) in (int, float)
    if is_number and type(value) is int and abs(value) >= 2**63:
        raise ValueError("is too large")
    if type(value) is not kind and not (is_number and value % 1 == 0):
        raise ValueError(f"should be of type {kind.__name__}")
    return kind(value)


def _record_hook(kind: type) -> Callable[[Any, type], Any]:
    """Refuses anything but an object for a record. A case gets the class that its form names."""
    structure: Callable[[Any, type], Any] = make_dict_structure_fn(kind, _CONVERTER)

    def hook(value: Any, _: type) -> Any:
        record = structure(_exactly(value, dict), kind)
        return case_of(**vars(record)) if kind is Case else record

    return hook


def _is_list(kind: type) -> bool:
    return get_origin(kind) is list


def _items(value: Any, kind: type) -> list[Any]:
    """cattrs would take a string or an object for a list."""
    (item_kind,) = get_args(kind)
    return [_CONVERTER.structure(item, item_kind) for item in _exactly(value, list)]


_CONVERTER = cattrs.Converter()
for _kind in (bool, int, float, str):
    _CONVERTER.register_structure_hook(_kind, _exactly)
_CONVERTER.register_structure_hook(Method, lambda name, _: Method(name))
_CONVERTER.register_structure_hook_func(_is_list, _items)
_CONVERTER.register_structure_hook_factory(is_dataclass, _record_hook)


def _cause(error: BaseException, key: str = "the result") -> str:
    """Describes the first of cattrs' errors. Each has a note that ends in the field's name."""
    notes = [note.split()[-1] for note in getattr(error, "__notes__", []) if "attribute" in note]
    if isinstance(error, KeyError):
        return f'"{error.args[0]}" is missing from "{key}"'
    key = notes[-1] if notes else key
    if isinstance(error, BaseExceptionGroup):
        return _cause(error.exceptions[0], key)
    return f'"{key}" {error if isinstance(error, ValueError) else "is malformed"}'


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
        raise UnreadableError('one of the "cells" does not have three "rows"')
    if any(count.permutations < 1 or count.exchanges < 0 for count in run.exchanges):
        raise UnreadableError("an exchange count is out of range")
    if any(
        not rows or any(sorted(row) != list("1234") for row in rows) for rows in run.orders.values()
    ):
        raise UnreadableError('"orders" holds a value that is no permutation of 1234')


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
    try:
        run = _CONVERTER.structure(document, Run)
    except cattrs.ClassValidationError as error:
        raise UnreadableError(_cause(error)) from None
    _check_values(run)
    return run

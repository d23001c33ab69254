"""The one place that turns text into JSON values."""

import json
import re

import numpy as np

from permbench.results.text_file import GROUPED_DIGITS, OWN_FILE, UnreadableError

MAX_DEPTH = 64
LONGEST_TIME_S = 1e12
SHORTEST_TIME_S = 1e-18

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_STRING = re.compile(r'"(?:[^"\\\n]|\\.?)*+(?:"|$)', re.MULTILINE)
_VALID_ESCAPE = re.compile(r'\\(["\\/bfnrt]|u[0-9a-fA-F]{4})')
_OBJECT_START = re.compile(r'\{\s*"')
_RESULT_START = re.compile(r'\{\s*"(context|benchmarks|results|schema_version|format)":\s*[\[{\d]')
# As C libraries print them, and old Google Benchmark with them.
_NOT_FINITE = re.compile(r'(?<=": )(-?(nan(\(\w+\))?|inf)|-NaN)(?=,?$)', re.MULTILINE)
# From where a parser stops in 1,250,000, 1 250, 1.250.000, 1'250, 2,5e+01 or [4,05].
_IN_LOCAL_NUMBER = re.compile(r"(?<=\d[, ])\d|(?<=\d,0)\d|(?<=\d)[.'\u2019\xa0\u202f\ufffd]\d")
_MOST_FALSE_STARTS = 100


def _depth(text: str) -> int:
    """The deepest nesting, found without recursion so that any file is safe to ask."""
    codes = np.frombuffer(_ESCAPE.sub(b"", text.encode(errors="replace")), dtype=np.uint8)
    marks = codes[np.isin(codes, np.frombuffer(b'"[]{}', dtype=np.uint8))]
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))


def _with_paths_escaped(text: str) -> str:
    """Old Google Benchmark writes Windows paths as they are. A string with one impossible escape
    has no real ones."""

    def mend(found: re.Match[str]) -> str:
        is_raw = "\\" in _VALID_ESCAPE.sub("", found[0])
        return found[0].replace("\\", "\\\\") if is_raw else found[0]

    return _STRING.sub(mend, text) if "\\" in _VALID_ESCAPE.sub("", text) else text


def _complaint(text: str, start: int, error: json.JSONDecodeError) -> UnreadableError:
    if error.msg.startswith("Unterminated") or not re.search(r"[\]}]", text[error.pos :]):
        return UnreadableError(f"the JSON is cut off at line {error.lineno}")
    if _IN_LOCAL_NUMBER.match(text, error.pos):
        return UnreadableError(f"line {error.lineno} is not JSON: {GROUPED_DIGITS}")
    if re.search(r",\s*[\]}]$", text[max(error.pos - 80, 0) : error.pos + 1]):
        return UnreadableError(f"this is not JSON: a comma is left over before line {error.lineno}")
    first = _RESULT_START.match(text, start)
    advice = f"; {OWN_FILE}" if first and first[1] in ("context", "benchmarks") else ""
    return UnreadableError(f"this is not JSON: {error.msg} at line {error.lineno}{advice}")


def documents(text: str) -> list[dict[str, object]]:
    """The objects in the text. What a program printed before, between and after them is skipped,
    but a damaged result is an error."""
    text = _NOT_FINITE.sub("NaN", _with_paths_escaped(text))
    too_deep = UnreadableError(f"the file is nested deeper than the limit of {MAX_DEPTH}")
    decoder, found, at = json.JSONDecoder(strict=False), [], 0
    false_starts: list[UnreadableError] = []
    while start := _OBJECT_START.search(text, at):
        try:
            document, at = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            false_starts.append(_complaint(text, start.start(), error))
            if _RESULT_START.match(text, start.start()) or len(false_starts) > _MOST_FALSE_STARTS:
                raise false_starts[-1] from None
            at = max(error.pos, start.end())
            continue
        except RecursionError:
            raise too_deep from None
        except ValueError:
            raise UnreadableError("a number in the file has too many digits") from None
        brackets = sum(text.count(each, start.start(), at) for each in "[{")
        if is_result(document) and brackets > MAX_DEPTH < _depth(text[start.start() : at]):
            raise too_deep
        found.append(document)
    if false_starts and not any(map(is_result, found)):
        raise false_starts[0]
    if re.search(r'^\{\s*+("\w*"?)?\Z', text[-200:], re.MULTILINE):
        raise UnreadableError("the JSON is cut off at its last line")
    return found


def is_result(document: dict[str, object]) -> bool:
    """A line of a program's log can have one of these keys, but hardly of this type."""
    kinds = (("format", int), ("benchmarks", list), ("results", list))
    is_own = "format" in document and "measurements" in document
    return is_own or any(isinstance(document.get(key), kind) for key, kind in kinds)


def starts_a_result(text: str) -> bool:
    return _RESULT_START.search(text) is not None


def objects(value: object, where: str) -> list[dict[str, object]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise UnreadableError(f"{where} is not a list of objects")
    return value


def seconds(value: object, unit_s: float, where: str) -> float | None:
    """A time in seconds; None for null, NaN, infinity and anything else that no clock gives."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise UnreadableError(f"{where} is not a number, but {json.dumps(value)[:40]}")
    if not 0 <= value <= LONGEST_TIME_S / unit_s:
        return None
    return value * unit_s if value * unit_s >= SHORTEST_TIME_S else 0.0

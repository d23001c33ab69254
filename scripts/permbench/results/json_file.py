"""Parses JSON for all readers, and tolerates the flaws that benchmark tools' output has."""

import json
import re

from permbench.results.text_file import GROUPED_DIGITS, OWN_FILE, UnreadableError

# No clock gives a time outside these limits.
LONGEST_TIME_S = 1e12
SHORTEST_TIME_S = 1e-18

_STRING = re.compile(r'"(?:[^"\\\n]|\\.?)*+(?:"|$)', re.MULTILINE)
_TRAILING_COMMA = re.compile(r",\s*[\]}]")
_VALID_ESCAPE = re.compile(r'\\(["\\/bfnrt]|u[0-9a-fA-F]{4})')
_OBJECT_START = re.compile(r'\{\s*"')
_RESULT_START = re.compile(r'\{\s*"(context|benchmarks|results|schema_version|format)":\s*[\[{\d]')
# NaN and infinity as printf writes them. They are not JSON, but old Google Benchmark has them.
_NOT_FINITE = re.compile(r'(?<=": )(-?(nan(\(\w+\))?|inf)|-NaN)(?=,?$)', re.MULTILINE)
# Matches at the place where the parser stops in a number that was formatted for a locale, such as
# 1,250,000, 1 250, 1.250.000, 1'250, 2,5e+01 or [4,05].
_IN_LOCAL_NUMBER = re.compile(r"(?<=\d[, ])\d|(?<=\d,0)\d|(?<=\d)[.'\u2019\xa0\u202f\ufffd]\d")
# A false start is text that begins like a JSON object, but does not parse.
_MOST_FALSE_STARTS = 100


def _with_paths_escaped(text: str) -> str:
    """Escapes the backslashes in Windows paths, which old Google Benchmark leaves as they are. If a
    string has one invalid escape, all its backslashes are taken literally."""

    def mend(string: re.Match[str]) -> str:
        is_raw = "\\" in _VALID_ESCAPE.sub("", string[0])
        return string[0].replace("\\", "\\\\") if is_raw else string[0]

    return _STRING.sub(mend, text) if "\\" in _VALID_ESCAPE.sub("", text) else text


def _parse_error(text: str, start: int, error: json.JSONDecodeError) -> UnreadableError:
    """Explains why the object that begins at `start` does not parse."""
    if error.msg.startswith("Unterminated") or not re.search(r"[\]}]", text[error.pos :]):
        return UnreadableError(f"the JSON is cut off at line {error.lineno}")
    if _IN_LOCAL_NUMBER.match(text, error.pos):
        return UnreadableError(f"line {error.lineno} is not JSON: {GROUPED_DIGITS}")
    # Python puts this error at the bracket, or from 3.13 at the comma before it.
    comma = text.rfind(",", 0, error.pos + 1)
    if (trailing := _TRAILING_COMMA.match(text, max(comma, 0))) and trailing.end() > error.pos:
        line = text.count("\n", 0, trailing.end()) + 1
        return UnreadableError(f"this is not JSON: a comma is left over before line {line}")
    opening = _RESULT_START.match(text, start)
    advice = f"; {OWN_FILE}" if opening and opening[1] in ("context", "benchmarks") else ""
    return UnreadableError(f"this is not JSON: {error.msg} at line {error.lineno}{advice}")


def documents(text: str) -> list[dict[str, object]]:
    """Returns the top-level JSON objects in the text. Whatever a program printed before, between
    and after them is skipped, but a damaged result is an error."""
    text = _NOT_FINITE.sub("NaN", _with_paths_escaped(text))
    decoder, parsed, position = json.JSONDecoder(strict=False), [], 0
    false_starts: list[UnreadableError] = []
    while start := _OBJECT_START.search(text, position):
        try:
            document, position = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            false_starts.append(_parse_error(text, start.start(), error))
            if _RESULT_START.match(text, start.start()) or len(false_starts) > _MOST_FALSE_STARTS:
                raise false_starts[-1] from None
            position = max(error.pos, start.end())
            continue
        except ValueError:
            raise UnreadableError("a number in the file has too many digits") from None
        parsed.append(document)
    if false_starts and not any(map(is_result, parsed)):
        raise false_starts[0]
    if re.search(r'^\{\s*+("\w*"?)?\Z', text[-200:], re.MULTILINE):
        raise UnreadableError("the JSON is cut off at its last line")
    return parsed


def is_result(document: dict[str, object]) -> bool:
    """Whether the object is a benchmark result, and not a line of some program's JSON log. Such a
    line may have one of the same keys, but hardly with a value of the same type."""
    kinds = (("format", int), ("benchmarks", list), ("results", list))
    is_permbench = "format" in document and "measurements" in document
    return is_permbench or any(isinstance(document.get(key), kind) for key, kind in kinds)


def starts_a_result(text: str) -> bool:
    """Whether a JSON result begins anywhere in the text."""
    return _RESULT_START.search(text) is not None


def objects(value: object, where: str) -> list[dict[str, object]]:
    """Checks that the value is a list of objects. `where` names it in the error."""
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise UnreadableError(f"{where} is not a list of objects")
    return value


def seconds(value: object, unit_s: float, where: str) -> float | None:
    """Converts a time to seconds from a unit that is `unit_s` seconds long. Returns None for null,
    NaN, and a negative or impossibly long time. `where` names the value in the error."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise UnreadableError(f"{where} is not a number, but {json.dumps(value)[:40]}")
    if not 0 <= value <= LONGEST_TIME_S / unit_s:
        return None
    return value * unit_s if value * unit_s >= SHORTEST_TIME_S else 0.0

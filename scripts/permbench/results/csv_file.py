"""Turns Google Benchmark's and hyperfine's CSV into what their JSON would have held."""

import csv
import math
import re
from contextlib import suppress
from dataclasses import dataclass

from permbench.errors import tell
from permbench.results import google_preamble
from permbench.results.text_file import GROUPED_DIGITS, OWN_FILE, UnreadableError

# The only header of Google Benchmark's that has no time_unit.
_GOOGLE_1_0 = "name,iterations,real_time,cpu_time,bytes_per_second,items_per_second,label"
_TIMES = ("real_time", "cpu_time", "mean", "stddev", "median")
_WALL = "time[ _]wall[ _]clock[ _]"  # hyperfine 2 puts this before the title of each time
_PARAMETER = re.compile(r"parameter[ _](.+)", re.IGNORECASE)
_NUMBER = re.compile(r"\d[\d.,'\u2019\s\ufffd]*(e[-+]?\d+)?", re.IGNORECASE)
_PROGRESS = re.compile(r"Benchmark #?\d+: ")  # hyperfine's progress line
_TOTAL = re.compile(r"(grand )?(total|sum)( of .*| time)?:?", re.IGNORECASE)
_MAYBE_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def _with_field(name: str) -> str:
    """Returns a lookahead pattern that requires a line to have a field of that name."""
    return rf'(?=(?:.*[,;\t])?[ "]*(?:{name})[ "]*(?:[,;\t]|$))'


_HEADER = re.compile(
    rf"^(?=[^{{\n]{{1,4096}}$)(?:{_with_field('name')}{_with_field('real[ _]time')}"
    rf"|{_with_field('command')}{_with_field(f'({_WALL})?(mean|median)')}"
    rf"{_with_field(f'({_WALL})?(stddev|median)')}).*",
    re.MULTILINE | re.IGNORECASE,
)


@dataclass(frozen=True)
class _Record:
    """One row of a table: its line number in the file, and its fields by column name."""

    line: int
    fields: dict[str, str]


def _column(title: str) -> str:
    """Normalises a column's title. A parameter's name keeps its letter case, unless the prefix
    shows that the header was reformatted."""
    if match := _PARAMETER.fullmatch(title):
        return title if title.startswith("parameter_") else f"parameter_{match[1].lower()}"
    return re.sub(f"^{_WALL}", "", title.lower()).replace(" ", "_")


def _check_shape(fields: list[str], header: list[str], raw: str, line: int) -> None:
    """Refuses a row whose fields are shifted, by a comma in a number or by the program's own
    output."""
    if header[0] == "name" and re.match(r'[^"]*[^\s",;] *"', raw):
        raise UnreadableError(f"line {line} has other text before its name; {OWN_FILE}")
    extra = fields[len(header) :]
    is_shifted = bool(extra) if "real_time" in header else any(extra)
    if "time_unit" in header:  # the later columns are not used, so extra fields there do no harm
        is_shifted = bool(_NUMBER.fullmatch(fields[header.index("time_unit")]))
    if is_shifted:
        raise UnreadableError(f"line {line} has too many fields: {GROUPED_DIGITS}")


def _records(lines: list[str], first_line: int, delimiter: str) -> list[_Record]:
    """Parses one table, whose first line is its header. Lines that a program printed are
    skipped."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    records = []
    try:
        header = [_column(title.strip()) for title in next(reader)]
        is_google = "real_time" in header
        named = list(filter(None, header))
        if is_google and "time_unit" not in header and ",".join(named) != _GOOGLE_1_0:
            raise UnreadableError(f"the header at line {first_line} has no time_unit")
        needed = [i for i, title in enumerate(header) if title in ("name", "time_unit", *_TIMES)]
        min_fields = max(needed) + 1 if is_google else len(named)
        start = reader.line_num
        for fields in ([field.strip() for field in row] for row in reader):
            raw, line, start = lines[start], first_line + start, reader.line_num
            is_console = google_preamble.has(raw) if is_google else _PROGRESS.match(raw)
            if is_console or not any(fields):
                continue
            if len(fields) >= min_fields:
                _check_shape(fields, header, raw, line)
                # A user's counter may have the title of a standard column, and comes after it.
                # Reversing the pairs makes the standard column win.
                pairs = list(zip(header, fields, strict=False))
                records.append(_Record(line, dict(reversed(pairs))))
            elif len(fields) > 1 and _NUMBER.fullmatch(fields[1]):
                raise UnreadableError(f"line {line} is cut off" + f"; {OWN_FILE}" * is_google)
    except csv.Error as error:
        raise UnreadableError(
            f"line {first_line + reader.line_num - 1} is not CSV: {error}"
        ) from None
    return records


def _decimal_mark(records: list[_Record], delimiter: str) -> str:
    """Decides whether the table's times have a decimal point or comma. The comma in 1,234 may group
    digits, so it counts as decimal only if semicolons separate the fields, or if another time, such
    as 1,5, leaves no doubt."""
    times = (record.fields.get(key, "") for record in records for key in _TIMES)
    commas = [time for time in times if "," in time]
    is_sure = delimiter == ";" or not all(map(_MAYBE_GROUPED.fullmatch, commas))
    return "," if commas and is_sure else "."


def _number(text: str, line: int, mark: str) -> float:
    try:
        if not (mark == "," and "." in text):
            return float(text.replace(mark, ".").removesuffix("(ind)"))  # MSVC's -nan(ind)
    except ValueError:
        pass
    why = f"is ambiguous: {GROUPED_DIGITS}" if _NUMBER.fullmatch(text) else "is not a number"
    raise UnreadableError(f"{text[:40]!r} at line {line} {why}")


def _row(record: _Record, mark: str) -> dict[str, object]:
    """Turns a record into the row that the tool's JSON would have had."""
    fields = record.fields
    text_columns = ("name", "command", "parameter")
    row: dict[str, object] = {key: fields[key] for key in text_columns if fields.get(key)}
    if not row.keys() & {"name", "command"}:
        raise UnreadableError(f"line {record.line} has no name or command")
    for key in ("real_time", "mean", "median"):
        if fields.get(key) and (key == "real_time") == ("real_time" in fields):
            row[key] = _number(fields[key], record.line, mark)
    for key in fields.keys() & {"cpu_time", "user", "system"}:
        with suppress(UnreadableError):  # no time that is shown rests on these
            row[key] = _number(fields[key], record.line, mark)
    if "real_time" not in fields:
        row["unit"] = fields.get("unit", "second")
    count = re.sub(r"[.,]0$", "", fields.get("iterations", ""))
    row["iterations"] = int(count) if re.fullmatch(r"\d{1,18}", count) else count
    row["time_unit"] = fields.get("time_unit", "ns")
    failed = fields.get("error_occurred", "").lower()
    if failed == "true" or "real_time" not in row:
        row["skipped"], row["error_occurred"] = failed in ("false", "0"), failed in ("true", "1")
        row["error_message"] = "" if row["skipped"] else fields.get("error_message")
    row["parameters"] = {
        match[1]: text for key, text in fields.items() if (match := _PARAMETER.fullmatch(key))
    }
    return row


def _without_total(rows: list[dict[str, object]]) -> list[dict[str, object]]:
    """Drops a total that was added in a spreadsheet: a last row that has a name such as "Total",
    and whose time is the sum of the others."""
    name = str(rows[-1].get("name") or rows[-1].get("command")) if rows else ""
    times = [row.get("real_time", row.get("mean", row.get("median"))) for row in rows]
    *parts, last = [time if isinstance(time, float) else 0 for time in times] or [0]
    is_sum = len(parts) > 1 and last > 0 and math.isclose(sum(parts), last, rel_tol=1e-6)
    if is_sum and _TOTAL.fullmatch(name):
        tell(f"warning: the row {name} is the sum of the others, and is left out")
        return rows[:-1]
    return rows


def documents(text: str) -> list[dict[str, object]]:
    """Returns one JSON-like document for each table of either tool in the text."""
    headers = list(_HEADER.finditer(text))
    starts = [0, *(header.start() for header in headers), len(text)]
    tables: list[dict[str, object]] = []
    line = 1
    for header, before, start, end in zip(headers, starts, starts[1:], starts[2:], strict=False):
        line += text.count("\n", before, start)
        delimiter = max(",;\t", key=header[0].count)
        records = _records(re.findall(r".*\n|.+", text[start:end]), line, delimiter)
        mark = _decimal_mark(records, delimiter)
        rows = _without_total([_row(record, mark) for record in records])
        if re.search("real[ _]time", header[0], re.IGNORECASE):
            context = google_preamble.context(text[before:start])
            tables.append({"context": context, "benchmarks": rows})
        else:
            tables.append({"results": rows})
    return tables

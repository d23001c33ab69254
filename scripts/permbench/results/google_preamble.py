"""Reads the lines about the machine that Google Benchmark prints before its results. They appear on
standard error, or at the top of a CSV file."""

import re

_DATE = r"\d{4}-\d\d-\d\d[T ][\d:+-]+"
_LINE = re.compile(
    rf"{_DATE}$|Running /|Run on \(|CPU Caches:|  L\d |Load Average:"
    r"|\*\*\*WARNING\*\*\*"
)
_CACHE = re.compile(r"^\W*L\d \w+ (\d{1,9}) ?(KiB|K)", re.MULTILINE)


def has(line: str) -> bool:
    """Whether the line belongs to the preamble."""
    return _LINE.match(line) is not None


def context(text: str) -> dict[str, object]:
    """Turns a preamble into the "context" object that the JSON output would have had."""
    program = re.search(r"^Running ([^\n,;\t]+)", text, re.MULTILINE)
    facts: dict[str, object] = {"executable": program[1] if program else ""}
    if date := re.search(rf"^{_DATE}", text, re.MULTILINE):
        facts["date"] = date[0]
    if load := re.search(r"Load Average: (\d{1,6}\.\d+)", text):
        facts["load_avg"] = [float(load[1])]
    if cpus := re.search(r"Run on \((\d{1,9}) X", text):
        facts["num_cpus"] = int(cpus[1])
        facts["library_build_type"] = "debug" if "built as DEBUG" in text else "release"
        facts["caches"] = [
            {"size": int(size) * (1024 if unit == "KiB" else 1000)}
            for size, unit in _CACHE.findall(text)
        ]
    return facts

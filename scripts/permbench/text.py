"""Makes untrusted text safe to show, and formats numbers. Nothing depends on the locale."""

import math
import re

_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# A path starts a word, or follows a flag such as -I, an equals sign or a quote.
_ABSOLUTE_PATH = re.compile(r"""(^|[\s=,:'"‘(]|(?<![\w/.])-[A-Za-z]+)/(?:[^\s/'"’]+/)*""")  # noqa: RUF001


def one_line(text: str) -> str:
    """Replaces the characters that would break a line or control a terminal."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0].isspace() else "\ufffd", text)


def inert(line: str) -> str:
    """Escapes a line of a log so that GitHub Actions finds no command in it, such as ::error::."""
    return re.sub(r"^(\s*):(?=:)", r"\1\\:", line).replace("##[", "#\\#[")


def without_folders(text: str) -> str:
    """Cuts each absolute path down to its last part, so that a result can be shared."""
    return _ABSOLUTE_PATH.sub(r"\1…/", text)


def without_colours(text: str) -> str:
    return re.sub(r"\x1b\[[\d;]*[mK]", "", text)


def with_plain_line_ends(text: str) -> str:
    return re.sub(r"\r+\n?", "\n", text)


def whole_word(word: str) -> re.Pattern[str]:
    """Returns a pattern that matches the word only where no letter or digit touches it."""
    return re.compile(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])")


def significant(value: float, digits: int = 3) -> str:
    """Formats a number to that many significant digits, but keeps all digits before the point. Only
    very large and very small numbers get an exponent."""
    if value == 0 or not 1e-6 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    rounded = float(f"{value:.{digits}g}")
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def time_unit(seconds: float) -> tuple[str, float]:
    """Returns the unit in which to show a time, and the length of that unit in seconds."""
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:  # avoids rounding up to 1000 of the smaller unit
            return unit, size
    return "ns", 1e-9


def time_text(seconds: float | None) -> str:
    """Formats a measured time with its unit. An unknown time is shown as a dash."""
    if seconds is None:
        return "–"
    unit, size = time_unit(seconds)
    return f"{significant(seconds / size)} {unit}"


def duration_text(seconds: float) -> str:
    """Formats a rough waiting time. The number is at least 2, so the unit is always plural."""
    for unit, size in (("years", 31557600), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"


def percent(fraction: float) -> str:
    """Formats a fraction as a percentage, rounded down so that a confidence level is never
    overstated."""
    return f"{math.floor(fraction * 1000 + 1e-9) / 10:g}%"

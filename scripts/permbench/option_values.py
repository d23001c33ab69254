"""Parses the values of options. Each function is a `type` for argparse."""

import argparse
import math
import re
from collections.abc import Callable

from permbench.results.model import MAX_N


def whole_number(most: int) -> Callable[[str], int]:
    """Returns a parser for the whole numbers from 1 to `most`."""

    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or not 1 <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 to {most}")
        return int(text)

    return parse


def sizes(text: str) -> list[int]:
    """Parses N, or the inclusive range A..B."""
    first, dots, last = text.partition("..")
    least, most = map(whole_number(MAX_N), (first, last if dots else first))
    if least > most:
        raise argparse.ArgumentTypeError(f"the range '{text}' runs backwards")
    return list(range(least, most + 1))


def _amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1e6:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 0 to 1000000, such as 2.5")
    return value


def budget(text: str) -> float:
    return max(_amount(text), 0.001)


def fraction(text: str) -> float:
    """Parses a percentage, such as 3 or 3%, into a fraction."""
    return _amount(text.removesuffix("%")) / 100


def pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except (re.error, OverflowError, RecursionError) as error:
        raise argparse.ArgumentTypeError(f"'{text}' is not a regular expression: {error}") from None


def threshold_rule(text: str) -> tuple[re.Pattern[str] | None, float]:
    """Parses [REGEX=]PCT."""
    names, equals, percent = text.rpartition("=")
    return pattern(names) if equals else None, fraction(percent)


def shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise argparse.ArgumentTypeError(f"'{text}' is not I/N with I from 1 to N, such as 2/4")
    return int(found[1]), int(found[2])

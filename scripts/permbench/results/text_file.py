"""Reads a result file as text, whatever its encoding and line ends."""

import json
from pathlib import Path

from bs4 import UnicodeDammit

from permbench.errors import tell
from permbench.system.files import read_limited
from permbench.text import with_plain_line_ends

MAX_BYTES = 64 * 1024 * 1024

# Advice that the JSON and CSV readers add to their errors.
GROUPED_DIGITS = (
    "a locale's digit grouping or decimal comma is in the numbers; write them without, as "
    "under LC_ALL=C"
)
OWN_FILE = "if the program's own output is mixed in, save the result with --benchmark_out=FILE"


class UnreadableError(Exception):
    """A result file cannot be used. The message says why, and the caller adds the file's name."""


def read(path: Path) -> str:
    """Returns the file's text with plain line ends and no byte-order marks. Files that were
    concatenated have such marks in the middle too."""
    data = read_limited(path, MAX_BYTES)
    decoded = UnicodeDammit(data, [unicode := json.detect_encoding(data)])
    text = (decoded.unicode_markup or "").replace("\ufeff", "").rstrip("\x1a \t\r\n")
    if not text:
        raise UnreadableError("the file is empty")
    if decoded.original_encoding != unicode:
        if "\0" in text or not unicode.startswith("utf-8"):
            raise UnreadableError("this is not a text file, or it is cut off inside a character")
        tell(
            f"warning: {path} is not valid UTF-8, and was read as {decoded.original_encoding}, "
            "which is a guess; the times are safe, but if a name looks wrong, convert it with iconv"
        )
    return with_plain_line_ends(text)

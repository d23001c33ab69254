"""Reads a result file as text, whatever its encoding and line ends."""

import json
from pathlib import Path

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
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:  # chardet cannot be asked first, as it takes some UTF-8 for Latin-1
        if b"\0" in data:
            raise UnreadableError("this is not a text file, or is cut off in a character") from None
        import chardet  # it is slow to load, and few files need it

        text = data.decode(guess := chardet.detect(data)["encoding"] or "windows-1252", "replace")
        tell(
            f"warning: {path} is not valid UTF-8, and was read as {guess}, which is a guess; the "
            "times are safe, but if a name looks wrong, convert the file with iconv"
        )
    if not (text := text.replace("\ufeff", "").rstrip("\x1a \t\r\n")):
        raise UnreadableError("the file is empty")
    return with_plain_line_ends(text)

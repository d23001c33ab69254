"""Reads a result file as text, whatever its encoding and line ends."""

import re
from pathlib import Path

from permbench.errors import tell
from permbench.system.files import read_limited
from permbench.text import encoding_of, with_plain_line_ends

MAX_BYTES = 64 * 1024 * 1024

# Advice that the JSON and CSV readers add to their errors.
GROUPED_DIGITS = (
    "a locale's digit grouping or decimal comma is in the numbers; write them without, as "
    "under LC_ALL=C"
)
OWN_FILE = "if the program's own output is mixed in, save the result with --benchmark_out=FILE"

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_WORDS_BEYOND_ASCII = re.compile(rb"[\x80-\xff][\x40-\xff]{2,}")
_WHOLE_WORD = re.compile(rb"[\x80-\xff]{4}|(?<![A-Za-z])[\x80-\xff]{2,}(?![A-Za-z])")
_SAMPLE_BYTES = 1 << 20


class UnreadableError(Exception):
    """A result file cannot be used. The message says why, and the caller adds the file's name."""


def _code_page(data: bytes) -> str:
    """Guesses the legacy encoding of a file. Western text has only scattered bytes beyond ASCII,
    and is taken for Windows-1252. Whole words of such bytes mean another script, which chardet
    identifies if it is installed."""
    first = _BEYOND_ASCII.search(data)
    sample = data[max(first.start() - 1, 0) if first else 0 :][:_SAMPLE_BYTES]
    if _WHOLE_WORD.search(sample):
        try:
            import chardet

            encoding = chardet.detect(b" ".join(_WORDS_BEYOND_ASCII.findall(sample)))["encoding"]
            data.decode(encoding or "")
            return str(encoding)
        except (ImportError, LookupError, UnicodeDecodeError):
            pass
    return "windows-1252"


def _guess(data: bytes) -> tuple[str, str]:
    """Decodes bytes that are not valid UTF-8. Returns the text, and a phrase that tells the user
    how it was read."""
    text = data.decode("utf-8-sig", errors="replace")
    stray = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", errors="ignore")) - stray
    # Text in a legacy encoding seldom forms valid UTF-8 sequences. So if those are at least as many
    # as the stray bytes, the file is damaged UTF-8.
    if valid >= stray:
        return text, f"UTF-8, with \ufffd for {stray} stray byte{'s' * (stray > 1)}"
    code_page = _code_page(data)
    return data.decode(code_page, errors="replace"), f"{code_page}, which is a guess"


def _decode(data: bytes, path: Path) -> str:
    encoding = encoding_of(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig" and error.end == len(data):
            raise UnreadableError("the file is cut off in the middle of a character") from None
        if encoding != "utf-8-sig" or _CONTROL.search(data):
            raise UnreadableError("this is not a text file") from None
    text, how = _guess(data)
    tell(
        f"warning: {path} is not valid UTF-8, and was read as {how}; the times are safe, but "
        "if a name looks wrong, convert the file with iconv"
    )
    return text


def read(path: Path) -> str:
    """Returns the file's text with plain line ends and no byte-order marks. Files that were
    concatenated have such marks in the middle too."""
    data = read_limited(path, MAX_BYTES)
    text = _decode(data, path).replace("\ufeff", "").rstrip("\x1a \t\r\n")
    if not text:
        raise UnreadableError("the file is empty")
    return with_plain_line_ends(text)

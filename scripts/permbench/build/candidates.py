"""A user's own generator, read and made ready to compile."""

import re
from dataclasses import dataclass
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.text import encoding_of, one_line, with_plain_line_ends

MAX_BYTES = 16 * 1024 * 1024
_CPP_SUFFIXES = (".cc", ".cpp", ".cxx", ".c++")


@dataclass(frozen=True)
class Candidate:
    name: str
    folder: Path
    source: bytes
    is_cpp: bool = False


def _line_directive(path: Path) -> bytes:
    """Makes messages name the user's file. Newer compilers allow no numeric escape here, and two
    question marks can start a trigraph."""
    name = re.sub(r'["\\?]', r"\\\g<0>", one_line(path.name))
    return f'#line 1 "{name}"\n'.encode()


def _read(path: Path) -> Candidate:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise PermbenchError(f"{path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise PermbenchError(f"{path}: the file is larger than the limit of {MAX_BYTES >> 20} MiB")
    # Bytes of a legacy code page can stand only in comments and strings, and pass through.
    try:
        text = data.decode(encoding_of(data), "surrogateescape").rstrip("\x1a")
    except UnicodeDecodeError:
        raise PermbenchError(f"{path}: the file is cut off or is not text") from None
    if not text.strip():
        raise PermbenchError(f"{path}: the file is empty")
    code = with_plain_line_ends(text).encode(errors="surrogateescape")
    folder = path.resolve().parent
    is_cpp = path.suffix.lower() in _CPP_SUFFIXES
    return Candidate(one_line(path.stem), folder, _line_directive(path) + code + b"\n", is_cpp)


def read_all(paths: list[Path]) -> list[Candidate]:
    candidates = [_read(path) for path in paths]
    names = [candidate.name for candidate in candidates]
    for name in names:
        if names.count(name) > 1:
            raise PermbenchError(f"two candidates are named {name!r}; rename one file")
    return candidates

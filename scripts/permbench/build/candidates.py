"""A user's own generator, read and made ready to compile."""

from dataclasses import dataclass
from pathlib import Path

from permbench.build import user_file
from permbench.text import one_line

# Released versions put these before the file, so one that fails alone is tried again after them.
FORMER_HEADERS = (
    b"#include <perm/columns.h>\n#include <perm/generate.h>\n#include <setjmp.h>\n"
    b"#include <perm/candidate.h>\n"
)


@dataclass(frozen=True)
class Candidate:
    name: str
    folder: Path
    source: bytes
    is_cpp: bool = False


def _read(path: Path) -> Candidate:
    source = user_file.read(path, "candidate.h")
    is_cpp = path.suffix.lower() in user_file.CPP_SUFFIXES
    return Candidate(one_line(path.stem), path.resolve().parent, source, is_cpp)


def read_all(paths: list[Path]) -> list[Candidate]:
    candidates = [_read(path) for path in paths]
    user_file.require_distinct([each.name for each in candidates], "candidates")
    return candidates

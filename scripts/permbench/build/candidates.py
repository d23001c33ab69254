"""Reads a candidate, which is a user's own generator, and makes it ready to compile."""

from dataclasses import dataclass
from pathlib import Path

from permbench.build import user_file
from permbench.text import one_line


@dataclass(frozen=True)
class Candidate:
    name: str
    folder: Path  # where its own headers are looked for
    source: bytes
    is_cpp: bool = False


def _read(path: Path) -> Candidate:
    source = user_file.read(path, "candidate.h")
    is_cpp = path.suffix.lower() in user_file.CPP_SUFFIXES
    return Candidate(one_line(path.stem), path.resolve().parent, source, is_cpp)


def read_all(paths: list[Path]) -> list[Candidate]:
    candidates = [_read(path) for path in paths]
    user_file.require_distinct([candidate.name for candidate in candidates], "candidates")
    return candidates

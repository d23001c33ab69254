"""The flags that really reached the timed code, from Meson's compile commands."""

import re
import shlex
from pathlib import PurePath

from permbench.results.model import Build
from permbench.text import without_folders

Commands = list[dict[str, str]]

# Warnings, the project's own folders, and what only tells one compile of a file from another.
_NOT_RECORDED = re.compile(
    r"-I(?!/)|-W(?![lap],)|-f(no-)?(color-)?diagnostics|-S$|-Qunused-arguments|-iquote|.*/origin$"
    r"|-D(PERM_WORKLOAD_|PERM_ONLY_|PERM_VERSION|BENCH_|LISTING_|std_next_permutation=)"
)


def shareable(flag: str) -> str:
    """One flag is one path at most, spaces and all."""
    return without_folders(flag.replace(" ", "\0")).replace("\0", " ")


def _flags(entry: dict[str, str]) -> list[str]:
    words = shlex.split(entry["command"])
    first = next(i for i, word in enumerate(words) if word.startswith("-I"))
    return [
        shareable(word)
        for word in words[first : words.index("-MD")]
        if not _NOT_RECORDED.match(word)
    ]


def flags_of(commands: Commands, stem: str, unit: str) -> list[str]:
    """Of the timed compile of the file with that stem, in a unit whose name starts so."""
    for entry in commands:
        if f"/libtimed-{unit}" in entry["output"] and PurePath(entry["file"]).stem == stem:
            return _flags(entry)
    return []


def record_build(build: Build, commands: Commands) -> None:
    build.timed_flags = flags_of(commands, "lex_iterative", "barrier")
    build.timed_cpp_flags = flags_of(commands, "std_next_permutation", "barrier")
    usual = {*build.timed_flags, *build.timed_cpp_flags}
    for entry in commands:
        if re.search(r"/libtimed-(tight-loops|contenders|limit-and-operations)\.", entry["output"]):
            build.extra_flags[PurePath(entry["file"]).name] = [
                flag for flag in _flags(entry) if flag not in usual
            ]

"""Finds the flags that really reached the timed code, in Meson's compile_commands.json."""

import re
import shlex
from pathlib import PurePath

from permbench.results.model import Build
from permbench.text import without_folders

Commands = list[dict[str, str]]

# Flags that say nothing about speed: warnings, the project's own include folders, and macros that
# only tell one compilation of a file from another.
_NOT_RECORDED = re.compile(
    r"-I(?!/)|-W(?![lap],)|-f(no-)?(color-)?diagnostics|-S$|-Qunused-arguments|-iquote|.*/origin$"
    r"|-D(PERM_WORKLOAD_|PERM_ONLY_|PERM_VERSION|PERM_MAY_BE_ABSENT|BENCH_|LISTING_|std_next_permutation=)"
)


def shareable(flag: str) -> str:
    """Removes the folders from a path in a flag, so that a result can be shared. A flag holds one
    path at most, so a space in it does not end the path."""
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
    """Returns the flags with which the source file named `stem` was compiled for timing, or none if
    it was not. A file can be compiled into several libraries; this takes the first whose name
    starts with libtimed-UNIT."""
    for entry in commands:
        if f"/libtimed-{unit}" in entry["output"] and PurePath(entry["file"]).stem == stem:
            return _flags(entry)
    return []


def record_build(build: Build, commands: Commands) -> None:
    """Stores in `build` the usual C and C++ flags of the timed code, and the extra flags of the
    files that have their own."""
    build.timed_flags = flags_of(commands, "lex_iterative", "barrier")
    build.timed_cpp_flags = flags_of(commands, "std_shuffle", "std-shuffle")
    usual = {*build.timed_flags, *build.timed_cpp_flags}
    for entry in commands:
        if re.search(r"/libtimed-(tight-loops|contenders|limit-and-operations)\.", entry["output"]):
            build.extra_flags[PurePath(entry["file"]).name] = [
                flag for flag in _flags(entry) if flag not in usual
            ]

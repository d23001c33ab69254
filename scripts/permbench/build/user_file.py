"""Reads a user's source file, a candidate or a workload, into a form that compilers accept."""

import json
import re
from pathlib import Path

from permbench.build.compilers import first_messages
from permbench.errors import PermbenchError, tell
from permbench.system.files import read_limited
from permbench.text import one_line, with_plain_line_ends

MAX_BYTES = 16 * 1024 * 1024
CPP_SUFFIXES = (".cc", ".cpp", ".cxx", ".c++")
_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
_ONCE = re.compile(r"^[ \t]*#[ \t]*pragma[ \t]+once\b", re.MULTILINE)
_WARNING = re.compile(r"^(?!ninja:).*: warning: .*", re.MULTILINE)


def _line_directive(path: Path) -> bytes:
    """Returns a #line that makes the compiler's messages name the user's file. Unprintable
    characters are replaced, since newer compilers allow no numeric escape here. Question marks are
    escaped, since two of them can start a trigraph."""
    name = re.sub(r'["\\?]', r"\\\g<0>", one_line(path.name))
    return f'#line 1 "{name}"\n'.encode()


def _text_of(path: Path) -> str:
    data = read_limited(path, MAX_BYTES)
    # Bytes of a legacy code page can stand only in comments and strings, and pass through.
    try:
        text = data.decode(json.detect_encoding(data), "surrogateescape").rstrip("\x1a")
    except UnicodeDecodeError:
        raise PermbenchError(f"{path}: the file is cut off or is not text") from None
    return with_plain_line_ends(text) + "\n"


def _missing_include(text: str, header: str) -> str:
    """Returns an #include of <perm/HEADER> if the text cannot have included it, directly or through
    a header of the user's. Otherwise it returns an empty string."""
    may_include = re.search(rf'{re.escape(header)}|include\s*["\w]', text)
    return "" if may_include else f"#include <perm/{header}>\n"


def read(path: Path, header: str) -> bytes:
    """Returns the file's source, ready to compile under another name. `header` is the header of
    <perm/> that the file needs, and is included if the file lacks it."""
    if not (text := _text_of(path)).strip():
        raise PermbenchError(f"{path}: the file is empty")
    include = _missing_include(text, header).encode()
    return include + _line_directive(path) + text.encode(errors="surrogateescape")


def _with_headers(path: Path, including: tuple[Path, ...], once: set[Path]) -> str:
    """Expands the file's quoted #include lines, recursively. `including` is the chain of files that
    led here, and `once` collects the files with #pragma once. Neither kind is expanded again."""

    def contents(include: re.Match[str]) -> str:
        header = (path.parent / include[1]).resolve()
        if not header.is_file():
            return include[0]
        is_repeat = header in (*including, path, *once)
        return "" if is_repeat else _with_headers(header, (*including, path), once)

    text, pragmas = _ONCE.subn("", _text_of(path).rstrip("\n") + "\n")
    if pragmas:
        once.add(path)
    return _INCLUDE.sub(contents, text)


def with_headers(path: Path, header: str) -> str:
    """Returns the file as one self-contained text, with the user's own headers in place of their
    #include lines."""
    return _missing_include(_text_of(path), header) + _with_headers(path.resolve(), (), set())


def require_distinct(names: list[str], kind: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise PermbenchError(f"two {kind} are named {name!r}; rename one file")


def pass_on_warnings(label: str, messages: str) -> None:
    """Shows the compiler's warnings. Each is shown once, though a file is compiled several
    times."""
    if warnings := dict.fromkeys(_WARNING.findall(messages)):
        tell(f"{label}: the compiler warns", first_messages(warnings))

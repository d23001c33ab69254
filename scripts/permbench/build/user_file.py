"""A source file of the user's, read as compilers want it."""

import re
from pathlib import Path

from permbench.build.compilers import first_messages
from permbench.errors import PermbenchError, tell
from permbench.system.files import read_limited
from permbench.text import encoding_of, one_line, with_plain_line_ends

MAX_BYTES = 16 * 1024 * 1024
CPP_SUFFIXES = (".cc", ".cpp", ".cxx", ".c++")
_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
_ONCE = re.compile(r"^[ \t]*#[ \t]*pragma[ \t]+once\b", re.MULTILINE)
_WARNING = re.compile(r"^(?!ninja:).*: warning: .*", re.MULTILINE)


def _line_directive(path: Path) -> bytes:
    """Makes messages name the user's file. Newer compilers allow no numeric escape here, and two
    question marks can start a trigraph."""
    name = re.sub(r'["\\?]', r"\\\g<0>", one_line(path.name))
    return f'#line 1 "{name}"\n'.encode()


def _text_of(path: Path) -> str:
    data = read_limited(path, MAX_BYTES)
    # Bytes of a legacy code page can stand only in comments and strings, and pass through.
    try:
        text = data.decode(encoding_of(data), "surrogateescape").rstrip("\x1a")
    except UnicodeDecodeError:
        raise PermbenchError(f"{path}: the file is cut off or is not text") from None
    return with_plain_line_ends(text) + "\n"


def _missing_include(text: str, header: str) -> str:
    """A file that cannot have included that header of <perm/> gets it."""
    may_include = re.search(rf'{re.escape(header)}|include\s*["\w]', text)
    return "" if may_include else f"#include <perm/{header}>\n"


def read(path: Path, header: str) -> bytes:
    if not (text := _text_of(path)).strip():
        raise PermbenchError(f"{path}: the file is empty")
    first = _missing_include(text, header).encode()
    return first + _line_directive(path) + text.encode(errors="surrogateescape")


def _with_headers(path: Path, including: tuple[Path, ...], once: set[Path]) -> str:
    def contents(include: re.Match[str]) -> str:
        header = (path.parent / include[1]).resolve()
        if not header.is_file():
            return include[0]
        is_done = header in (*including, path, *once)
        return "" if is_done else _with_headers(header, (*including, path), once)

    text, marks = _ONCE.subn("", _text_of(path).rstrip("\n") + "\n")
    once.update([path] if marks else [])
    return _INCLUDE.sub(contents, text)


def with_headers(path: Path, header: str) -> str:
    """The file's text, with that of the user's own headers in place of each #include."""
    return _missing_include(_text_of(path), header) + _with_headers(path.resolve(), (), set())


def require_distinct(names: list[str], kind: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise PermbenchError(f"two {kind} are named {name!r}; rename one file")


def pass_on_warnings(label: str, messages: str) -> None:
    """Once each, though a file is compiled several times."""
    if warnings := dict.fromkeys(_WARNING.findall(messages)):
        tell(f"{label}: the compiler warns", first_messages(warnings))

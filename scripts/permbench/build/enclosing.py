"""Rewrites a user's C file so that it can stand inside any other, and in many at once.

Each name that the file brings in gets a prefix. The build makes that differ from copy to copy,
through the macro BENCH_COPY. The file's system headers stay as #include lines.
"""

import re

from permbench.build.source_names import WORD, Language, Symbols, declared

_MARKER = re.compile(r'# \d+ ".*"((?: \d)*)')
_TOKEN = re.compile(r"""^#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+""", re.MULTILINE)
_PREFIXING = """#define BENCH_JOINED_(copy, name) bench_users_##copy##_##name
#define BENCH_JOINED(copy, name) BENCH_JOINED_(copy, name)"""
_ONLY_IN_CPP = {"new", "delete", "this", "class", "template", "try", "public", "private"}
_IN_ANY_STANDARD = {"typeof": "__typeof__", "asm": "__asm__", "restrict": "__restrict"}
# A C99 inline function has no code of its own for the calls that are not inlined.
_IN_C = {"inline": "inline __attribute__((__gnu_inline__))"}
_IN_CPP = {
    "_Alignas": "alignas",
    "_Bool": "bool",
    "_Static_assert": "static_assert",
    "_Thread_local": "thread_local",
    "register": "",
}


class Preprocessed:
    """A file, split into its own code and its system headers."""

    def __init__(self, language: Language, source: bytes) -> None:
        output = language.run(source, "-E", "-dD", "-dI").stdout.decode(errors="surrogateescape")
        self.macros: dict[str, str] = {}  # the file's own, without parameters
        self._includes: list[str] = []
        own, system = [], []
        depth, wanted = 0, ""  # in system headers; the #include that may lead into one
        for line in output.split("\n"):
            if marker := _MARKER.fullmatch(line):
                # The flags: a file begins (1) or resumes (2), and is a system header (3).
                flags = marker[1].split()
                if "1" in flags and (depth or "3" in flags):
                    self._includes += [wanted] if wanted and not depth else []
                    depth += 1
                depth -= "2" in flags and depth > 0
                wanted = "" if {"1", "2"} & {*flags} else wanted
            elif depth:
                system += [] if line.startswith("#") else [line]
            elif include := re.match(r'#include ("[^"]*"|<[^>]*>)', line):
                wanted = include[0]
            elif macro := re.match(r"#define (\w+) (.*)", line):
                self.macros[macro[1]] = macro[2].strip()
            elif line.strip() and not line.startswith(("#define", "#undef", "#include")):
                own.append(line)
        self._code, self._system_code = "\n".join(own), "\n".join(system)
        self._words = set(filter(WORD.fullmatch, _TOKEN.findall(self._code)))

    def own_names(self, c: Language, symbols: Symbols) -> set[str]:
        """The file-level names that are the file's own, and not those of a header or a library."""
        headers, whole = (
            declared(c, code.encode(errors="surrogateescape"), self._words)
            for code in (self._system_code, f"{self._system_code}\n{self._code}")
        )
        return (whole - headers - symbols.imported) | (symbols.defined & self._words)

    def to_rename(self, own_names: set[str]) -> set[str]:
        """A word has to stay if it may also be the name of a member in one of its headers."""
        system_words = set(WORD.findall(self._system_code))
        members = set(re.findall(r"(?:\.|->)\s*(\w+)", self._code)) & system_words
        return (own_names - members) | (self._words & _ONLY_IN_CPP) - system_words

    def enclosed(self, renamed: set[str], exported: set[str], *, is_cpp: bool) -> str:
        """The exported names that are not renamed get their prefix for the linker alone."""
        words = _IN_ANY_STANDARD | (_IN_CPP if is_cpp else _IN_C)
        words |= {name: f"bench_users_{name}" for name in renamed}
        code = _TOKEN.sub(lambda token: words.get(token[0], token[0]), self._code)
        # C++ accepts a prototype such as `int rand(void)` after the header, but not before it.
        lines = [*self._includes, *["#include <stdlib.h>"] * is_cpp, _PREFIXING]
        for name in sorted(exported):
            lines.append(f"#define bench_users_{name} BENCH_JOINED(BENCH_COPY, {name})")
            lines += [f"#pragma redefine_extname {name} bench_users_{name}"] * (name not in renamed)
        return "\n".join(
            [*lines, f'extern "C" {{\n{code}\n}}' if is_cpp else code, "#pragma pack()"]
        )

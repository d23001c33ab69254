"""Rewrites a user's C file so that it can be included in any other file, and in many files of one
program, without a clash of names.

Each name that the file declares gets a prefix. For exported names the prefix differs from copy to
copy, through the macro BENCH_COPY that the build defines. The file's system headers stay as
#include lines.
"""

import re

from permbench.build.source_names import WORD, Language, Symbols, declared

_LINE_MARKER = re.compile(r'# \d+ ".*"((?: \d)*)')
_TOKEN = re.compile(r"""^#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+""", re.MULTILINE)
_PREFIXING = """#define BENCH_JOINED_(copy, name) bench_users_##copy##_##name
#define BENCH_JOINED(copy, name) BENCH_JOINED_(copy, name)"""
# Keywords of C++ that C code may use as names.
_ONLY_IN_CPP = {"new", "delete", "this", "class", "template", "try", "public", "private"}
# Keywords are replaced by spellings that work where the code will be compiled.
_IN_ANY_STANDARD = {"typeof": "__typeof__", "asm": "__asm__", "restrict": "__restrict"}
# A C99 inline function emits no code for the calls that are not inlined. A GNU one does.
_IN_C = {"inline": "inline __attribute__((__gnu_inline__))"}
_IN_CPP = {
    "_Alignas": "alignas",
    "_Bool": "bool",
    "_Static_assert": "static_assert",
    "_Thread_local": "thread_local",
    "register": "",
}


class Preprocessed:
    """A user's file after the preprocessor, split into its own code and that of its system
    headers."""

    def __init__(self, language: Language, source: bytes) -> None:
        output = language.run(source, "-E", "-dD", "-dI").stdout.decode(errors="surrogateescape")
        self.macros: dict[str, str] = {}  # the file's own macros that take no parameters
        self._includes: list[str] = []
        own_lines, system_lines = [], []
        depth = 0  # how deep inside system headers the line is
        last_include = ""  # the #include line that may lead into a system header
        for line in output.split("\n"):
            if marker := _LINE_MARKER.fullmatch(line):
                # The flags: a file begins (1) or resumes (2), and is a system header (3).
                flags = marker[1].split()
                if "1" in flags and (depth or "3" in flags):
                    if last_include and not depth:
                        self._includes.append(last_include)
                    depth += 1
                if "2" in flags and depth > 0:
                    depth -= 1
                if "1" in flags or "2" in flags:
                    last_include = ""
            elif depth:
                if not line.startswith("#"):
                    system_lines.append(line)
            elif include := re.match(r'#include ("[^"]*"|<[^>]*>)', line):
                last_include = include[0]
            elif macro := re.match(r"#define (\w+) (.*)", line):
                self.macros[macro[1]] = macro[2].strip()
            elif line.strip() and not line.startswith(("#define", "#undef", "#include")):
                own_lines.append(line)
        self._code, self._system_code = "\n".join(own_lines), "\n".join(system_lines)
        self._words = set(filter(WORD.fullmatch, _TOKEN.findall(self._code)))

    def own_names(self, c: Language, symbols: Symbols) -> set[str]:
        """Returns the file-scope names that belong to the file, and not to a system header or a
        library."""
        headers, whole = (
            declared(c, code.encode(errors="surrogateescape"), self._words)
            for code in (self._system_code, f"{self._system_code}\n{self._code}")
        )
        return (whole - headers - symbols.imported) | (symbols.defined & self._words)

    def to_rename(self, own_names: set[str]) -> set[str]:
        """Returns the words to prefix: the file's own names, and the C++ keywords that it uses as
        names. A word has to stay if it may also name a struct member in one of the system
        headers."""
        system_words = set(WORD.findall(self._system_code))
        members = set(re.findall(r"(?:\.|->)\s*(\w+)", self._code)) & system_words
        return (own_names - members) | ((self._words & _ONLY_IN_CPP) - system_words)

    def enclosed(self, renamed: set[str], exported: set[str], *, is_cpp: bool) -> str:
        """Returns the rewritten code. An exported name that cannot be renamed in the source gets
        its prefix only in the object file, through a pragma."""
        replacements = _IN_ANY_STANDARD | (_IN_CPP if is_cpp else _IN_C)
        replacements |= {name: f"bench_users_{name}" for name in renamed}
        code = _TOKEN.sub(lambda token: replacements.get(token[0], token[0]), self._code)
        # C++ accepts a prototype such as `int rand(void)` after the header, but not before it.
        lines = [*self._includes, *["#include <stdlib.h>"] * is_cpp, _PREFIXING]
        for name in sorted(exported):
            lines.append(f"#define bench_users_{name} BENCH_JOINED(BENCH_COPY, {name})")
            if name not in renamed:
                lines.append(f"#pragma redefine_extname {name} bench_users_{name}")
        return "\n".join(
            [*lines, f'extern "C" {{\n{code}\n}}' if is_cpp else code, "#pragma pack()"]
        )

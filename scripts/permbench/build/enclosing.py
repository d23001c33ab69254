"""Rewrites a user's C file so that it can be included in any other file, and in many files of one
program, without a clash of names.

Each name that the file declares gets a prefix. For exported names the prefix differs from copy to
copy, through the macro BENCH_COPY that the build defines. The file's system headers stay as
#include lines.
"""

import re

from permbench.build.preprocessed import WORD, Preprocessed
from permbench.build.source_names import Language, Symbols, declared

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


def own_names(file: Preprocessed, c: Language, symbols: Symbols) -> set[str]:
    """Returns the file-scope names that belong to the file, and not to a system header or a
    library."""
    headers, whole = (
        declared(c, code.encode(errors="surrogateescape"), file.words)
        for code in (file.system_code, f"{file.system_code}\n{file.code}")
    )
    return (whole - headers - symbols.imported) | (symbols.defined & file.words)


def to_rename(file: Preprocessed, names: set[str]) -> set[str]:
    """Returns the words to prefix: the file's own names, and the C++ keywords that it uses as
    names. A word has to stay if it may also name a struct member in one of the system headers."""
    system_words = set(WORD.findall(file.system_code))
    members = set(re.findall(r"(?:\.|->)\s*(\w+)", file.code)) & system_words
    return (names - members) | ((file.words & _ONLY_IN_CPP) - system_words)


def enclosed(file: Preprocessed, renamed: set[str], exported: set[str], *, is_cpp: bool) -> str:
    """Returns the rewritten code. An exported name that cannot be renamed in the source gets its
    prefix only in the object file, through a pragma."""
    keywords = _IN_ANY_STANDARD | (_IN_CPP if is_cpp else _IN_C)
    code = file.renamed(keywords | {name: f"bench_users_{name}" for name in renamed})
    # C++ accepts a prototype such as `int rand(void)` after the header, but not before it.
    lines = [*file.includes, *["#include <stdlib.h>"] * is_cpp, _PREFIXING]
    for name in sorted(exported):
        lines.append(f"#define bench_users_{name} BENCH_JOINED(BENCH_COPY, {name})")
        if name not in renamed:
            lines.append(f"#pragma redefine_extname {name} bench_users_{name}")
    return "\n".join([*lines, f'extern "C" {{\n{code}\n}}' if is_cpp else code, "#pragma pack()"])

"""Turns a user's workload, the work to do on each permutation, into a header like those of the
built-in workloads."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from permbench.build import enclosing, source_names, sources, user_file
from permbench.build.compilers import Compiler, for_cpp
from permbench.build.preprocessed import Preprocessed
from permbench.build.source_names import Language, Symbols
from permbench.errors import PermbenchError, tell
from permbench.text import one_line

FOLDER = "src/contenders/workloads"
# The functions that a workload may define. Only the first is required.
_ENTRIES = {"perm_work", *(f"perm_work_{name}" for name in ("setup", "rows", "columns", "prefix"))}
_CHOICES = {  # the values that a workload may give these macros; the first is the default
    "PERM_WORK_TYPE": ("uint64_t", "int64_t", "double"),
    "PERM_WORK_COMBINE": ("sum", "min", "max"),
}
# With these flags, the file's functions reach the assembly even though nothing calls them.
_KEEP_FUNCTIONS = (
    "-UPERM_WORK_INLINE",
    *(f"-DPERM_WORK_{kind}=static __attribute__((used))" for kind in ("OF_ROW", "OPTIONAL")),
)
# Without -Wno-unused-function, GCC warns of each function of <perm/work.h> that the file does not
# define.
_WARNINGS = ("-Wall", "-Wno-unused-function", "-Werror=implicit-function-declaration")
_LOSSY = re.compile(r"^(.*?:\d+):\d+: warning: .* to \Wu?int64_t\W.*-conversion]", re.MULTILINE)
_PLAIN_MACRO = re.compile("(?!linux$|unix$)[a-z]+")  # the compiler itself defines linux and unix
# What fastest.c declares after the user's code. The user's names must not clash with these.
_IN_FASTEST_C = b"#include <inttypes.h>\n#include <stdio.h>\n#include <stdlib.h>\nint main();"
# Stands in for a workload that does not compile as C++. The C++ contenders are still built with it,
# but never run.
_NEVER_CALLED = """#include <perm/work.h>
PERM_WORK_TYPE perm_work(const uint32_t *, unsigned) { __builtin_trap(); }"""


@dataclass(frozen=True)
class Workload:
    """A user's workload file, as it was read."""

    name: str
    path: Path
    source: bytes
    with_headers: str  # the source with the user's own headers expanded, for fastest.c


@dataclass(frozen=True)
class Inlined:
    """A workload after one compiler has checked it, rewritten to be inlined into the generators."""

    workload: Workload
    key: str  # its name in the build and in perm-bench, such as "own0"
    type: str  # the value of PERM_WORK_TYPE
    is_type_chosen: bool  # whether the file defines that, or leaves it to the default
    combine: str  # the value of PERM_WORK_COMBINE
    entries: frozenset[str]  # the functions of <perm/work.h> that it defines
    in_c: str  # the rewritten code
    in_cpp: str | None  # the same for C++, or None if it does not compile as C++
    clashes: list[str]  # those of its names that fastest.c needs for something else
    macros: list[str]  # its lower-case macros, which could change the meaning of libperm's headers

    def has(self) -> list[str]:
        """Returns the #define lines that tell <perm/search.h> which optional functions exist."""
        optional = sorted(self.entries - {"perm_work"})
        return [f"#define PERM_WORK_HAS_{name.split('_')[-1].upper()}" for name in optional]

    @property
    def header(self) -> bytes:
        """The text of the workload's header, for both C and C++."""
        lines = [
            f"#define PERM_WORKLOAD {self.key}",
            f"#define PERM_WORK_TYPE {self.type}",
            f"#define PERM_WORK_COMBINE {self.combine}",
            f"#define BENCH_IS_TYPE_CHOSEN {self.is_type_chosen:d}",
            "#define PERM_WORK_INLINE",
            "#ifdef __cplusplus",
            *([*self.has(), self.in_cpp] if self.in_cpp else [_NEVER_CALLED]),
            "#else",
            *self.has(),
            self.in_c,
            "#endif",
            '#include "contenders/own_workload.h"\n',
        ]
        return "\n".join(lines).encode(errors="surrogateescape")


def built_in() -> list[str]:
    return sorted(path.stem for path in (sources.own_root() / FOLDER).glob("*.h"))


def is_file(choice: str) -> bool:
    """Whether an argument of --workload names a file, and not a built-in workload."""
    return "." in choice or "/" in choice


def name_of(choice: str) -> str:
    """Returns the name under which a workload is shown. For a file that is its stem, or its whole
    name if a built-in workload has that stem."""
    path = Path(choice)
    return (
        one_line(path.name if path.stem in built_in() else path.stem) if is_file(choice) else choice
    )


def read_all(choices: Sequence[str]) -> list[Workload]:
    """Reads those arguments of --workload that name files."""
    workloads = []
    for choice in filter(is_file, dict.fromkeys(choices)):
        path = Path(choice)
        if path.suffix.lower() in user_file.CPP_SUFFIXES:
            raise PermbenchError(f"{path}: a workload must be C, as the generators around it are")
        source = user_file.read(path, "work.h")
        workloads.append(
            Workload(name_of(choice), path, source, user_file.with_headers(path, "work.h"))
        )
    user_file.require_distinct([workload.name for workload in workloads], "workloads")
    return workloads


def _macro_value(code: Preprocessed, macro: str) -> str:
    known = _CHOICES[macro]
    if (chosen := code.macros.get(macro, known[0])) not in known:
        raise PermbenchError(
            f"{macro} must be {', '.join(known[:-1])} or {known[-1]}, not '{chosen}'"
        )
    return chosen


def _compile_standalone(c: Language, source: bytes) -> str:
    """Compiles the file by itself and returns the compiler's warnings. An error is raised."""
    try:
        return c.run(source, *_WARNINGS, "-c").messages
    except PermbenchError:
        if re.search(r"PERM_WORK_TYPE\W+(macro )?redefined", c.attempt(source, "-E").messages):
            raise PermbenchError("PERM_WORK_TYPE must come before #include <perm/work.h>") from None
        raise


def _refuse_lost_fractions(c: Language, source: bytes) -> None:
    """Casts in return statements are removed first, since they silence the compiler but lose just
    as much."""
    uncast = re.sub(rb"(return\s*)\(\s*u?int64_t\s*\)", rb"\1 ", source)
    if match := _LOSSY.search(c.attempt(uncast, "-Wfloat-conversion", "-c").messages):
        raise PermbenchError(
            f"{match[1]} drops the fraction of a value; define PERM_WORK_TYPE as double, or round "
            "with llround()"
        )


def _refuse_tables_of_main(symbols: Symbols) -> None:
    """The file's `main` never runs, so the work must not depend on what only that sets."""

    def used_by(*functions: str) -> set[str]:
        return symbols.references.variables_from(functions, but_not_through=_ENTRIES)

    worked_on = used_by(*_ENTRIES - {"perm_work_setup"})
    if unfilled := sorted(used_by("main") & worked_on - used_by("perm_work_setup")):
        raise PermbenchError(
            f"its main never runs, but shares the variable {unfilled[0]} with the work; set that "
            "in perm_work_setup, or make it const"
        )


def _in_cpp(cpp: Language, source: bytes, renamed: set[str], exported: set[str]) -> str:
    """Returns the code rewritten for C++, or raises an error if it does not compile as C++."""
    code = cpp.preprocessed(source)
    enclosed = enclosing.enclosed(code, renamed, exported, is_cpp=True)
    macros = [f"-D{name}={_macro_value(code, name)}" for name in _CHOICES]
    cpp.run(enclosed.encode(errors="surrogateescape"), *macros, "-w", "-c")
    return enclosed


def _inlined(workload: Workload, key: str, c: Language, cpp: Language, label: str) -> Inlined:
    source = workload.source
    messages = _compile_standalone(c, source)
    code, symbols = c.preprocessed(source), source_names.symbols(c, source, *_KEEP_FUNCTIONS)
    value_type, combine = (_macro_value(code, macro) for macro in _CHOICES)
    if "perm_work" not in symbols.defined:
        raise PermbenchError(
            f"it does not define {value_type} perm_work(const uint32_t *p, unsigned n), "
            "after #include <perm/work.h>"
        )
    user_file.pass_on_warnings(label, messages)
    if value_type != "double":
        _refuse_lost_fractions(c, source)
    _refuse_tables_of_main(symbols)
    names, exported = enclosing.own_names(code, c, symbols) - _ENTRIES, symbols.exported - _ENTRIES
    renamed, in_cpp = enclosing.to_rename(code, names), None
    try:
        in_cpp = _in_cpp(cpp, source, renamed, exported)
    except PermbenchError as error:
        as_written = re.sub("bench_users_(BENCH_COPY_)?", "", error.detail)
        tell(f"{label}: generators in C++ are left out, as it is not also C++", as_written)
    return Inlined(
        workload, key, value_type, "PERM_WORK_TYPE" in code.macros, combine,
        frozenset(symbols.defined & _ENTRIES),
        enclosing.enclosed(code, renamed, exported, is_cpp=False), in_cpp,
        clashes=sorted(source_names.declared(c, _IN_FASTEST_C, names)),
        macros=sorted(name for name in code.macros if _PLAIN_MACRO.fullmatch(name)),
    )  # fmt: skip


def inlined(
    workload: Workload, index: int, compiler: Compiler, flags: tuple[str, ...], label: str
) -> Inlined:
    """Checks a workload with one compiler, and rewrites it for inlining. The file is compiled by
    itself first, so that any messages are about what the user wrote. `index` numbers the workload
    within the build, and `label` names the build in messages."""
    common = (
        *("-DPERM_WORK_INLINE", "-D_DEFAULT_SOURCE", "-isystem", sources.own_root() / "src"),
        *("-iquote", workload.path.resolve().parent),
    )
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        c = Language((*compiler.command, "-std=gnu11", *flags, *common), Path(folder, "work.c"))
        cpp = Language(
            (*compiler.cpp_command, "-std=c++17", *for_cpp(flags), *common),
            Path(folder, "work.cpp"),
        )
        return _inlined(workload, f"own{index}", c, cpp, f"{workload.name} [{label}]")

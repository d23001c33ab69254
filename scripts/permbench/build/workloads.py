"""A user's own work for each permutation, made into a header like those of the built-in ones."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from permbench.build import sources, user_file
from permbench.build.compilers import Compiler, first_messages, for_cpp
from permbench.build.enclosing import Preprocessed
from permbench.errors import PermbenchError, tell
from permbench.system import process
from permbench.text import one_line

FOLDER = "src/contenders/workloads"
_ENTRY = "uint64_t perm_work(const uint32_t *p, unsigned n)"
_STARTS = {"sum": "0", "min": "UINT64_MAX", "max": "0"}
# Without the second, GCC warns of each file that does not define perm_work_columns.
_WARNINGS = ("-Wall", "-Wno-unused-function", "-Werror=implicit-function-declaration")
# The C++ contenders are built all the same, and never run.
_NEVER_CALLED = """#include <perm/work.h>
uint64_t perm_work(const uint32_t *, unsigned) { __builtin_trap(); }
#ifdef BENCH_OWN_COLUMNS
uint64_t perm_work_columns(const perm_columns *) { __builtin_trap(); }
#endif
"""


@dataclass(frozen=True)
class Workload:
    name: str
    path: Path
    source: bytes


@dataclass(frozen=True)
class Inlined:
    key: str  # as the build and the harness know it
    header: bytes
    in_cpp: bool


def built_in() -> list[str]:
    return sorted(path.stem for path in (sources.own_root() / FOLDER).glob("*.h"))


def is_file(choice: str) -> bool:
    return "." in choice or "/" in choice


def name_of(choice: str) -> str:
    """A file goes by its stem, unless a built-in workload does."""
    path = Path(choice)
    return (
        one_line(path.name if path.stem in built_in() else path.stem) if is_file(choice) else choice
    )


def read_all(choices: Sequence[str]) -> list[Workload]:
    """Those of the choices that are files."""
    found = []
    for choice in filter(is_file, dict.fromkeys(choices)):
        path = Path(choice)
        if path.suffix.lower() in user_file.CPP_SUFFIXES:
            raise PermbenchError(f"{path}: a workload must be C, as the generators around it are")
        found.append(Workload(name_of(choice), path, user_file.read(path, "work.h")))
    user_file.require_distinct([each.name for each in found], "workloads")
    return found


@dataclass(frozen=True)
class _Language:
    command: tuple[str | Path, ...]
    file: Path

    def _run(self, source: bytes, *options: str) -> process.Finished:
        self.file.write_bytes(source)
        done = process.run([*self.command, *options, self.file.name], cwd=self.file.parent)
        if done.status != 0:
            raise PermbenchError("it does not compile", first_messages(done.messages.splitlines()))
        return done

    def compile(self, source: bytes, *options: str) -> str:
        return self._run(source, *options, "-c").messages

    def preprocess(self, source: bytes) -> Preprocessed:
        return Preprocessed(
            self._run(source, "-E", "-dD", "-dI").stdout.decode(errors="surrogateescape")
        )


def _in_cpp(workload: Workload, cpp: _Language, private_names: set[str], label: str) -> str | None:
    try:
        code = cpp.preprocess(workload.source).enclosed(private_names, is_cpp=True)
        cpp.compile(code.encode(errors="surrogateescape"), "-w")
        return code
    except PermbenchError as error:
        tell(f"{label}: generators in C++ are left out, as it is not also C++", error.detail)
        return None


def inlined(
    workload: Workload, index: int, compiler: Compiler, flags: tuple[str, ...], label: str
) -> Inlined:
    """Compiles the file by itself first, so that the messages are about what the user wrote."""
    label = f"{workload.name} [{label}]"
    common = (
        *("-DBENCH_INLINE_WORK", "-D_DEFAULT_SOURCE", "-isystem", sources.own_root() / "src"),
        *("-iquote", workload.path.resolve().parent),
    )
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        c = _Language((*compiler.command, "-std=gnu11", *flags, *common), Path(folder, "work.c"))
        cpp = _Language(
            (*compiler.cpp_command, "-std=c++17", *for_cpp(flags), *common),
            Path(folder, "work.cpp"),
        )
        messages = c.compile(workload.source, *_WARNINGS)
        code = c.preprocess(workload.source)
        if "perm_work" not in code.defined:
            raise PermbenchError(f"it does not define {_ENTRY}, after #include <perm/work.h>")
        combine = code.macros.get("PERM_WORK_COMBINE", "sum")
        if combine not in _STARTS:
            raise PermbenchError(f"PERM_WORK_COMBINE must be min or max, not '{combine}'")
        user_file.pass_on_warnings(label, messages)
        private_names = code.private_names()
        in_cpp = _in_cpp(workload, cpp, private_names, label)
    key = f"own{index}"
    lines = [
        f"#define PERM_WORKLOAD {key}",
        f"#define BENCH_OWN_COMBINE bench_own_{combine}",
        f"#define BENCH_OWN_START {_STARTS[combine]}",
        *["#define BENCH_OWN_COLUMNS"] * ("perm_work_columns" in code.defined),
        "#define BENCH_INLINE_WORK",
        "#ifdef __cplusplus",
        in_cpp or _NEVER_CALLED,
        "#else",
        code.enclosed(private_names, is_cpp=False),
        "#endif",
        '#include "contenders/own_workload.h"\n',
    ]
    return Inlined(key, "\n".join(lines).encode(errors="surrogateescape"), bool(in_cpp))

"""Finds compilers and tells them apart."""

import os
import re
import shlex
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system.process import output_of

_ON_PATH = re.compile(r"(gcc|clang)(-\d+(\.\d+)*)?")


@dataclass(frozen=True)
class Compiler:
    command: tuple[str, ...]
    cpp_command: tuple[str, ...]
    label: str
    cpp_label: str
    fingerprint: str  # changes whenever a build made with it could be stale


def split_words(text: str, what: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise PermbenchError(f"cannot read {what} {text!r}: {str(error).lower()}") from None


def _macros(command: tuple[str, ...], language: str, *flags: str) -> str | None:
    return output_of(*command, *flags, "-dM", "-E", "-x", language, os.devnull)


def _label(macros: str) -> str | None:
    defined = dict(re.findall(r"^#define (\w+) (.*)$", macros, re.MULTILINE))
    for family, parts in (
        ("clang", ("__clang_major__", "__clang_minor__", "__clang_patchlevel__")),
        ("gcc", ("__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__")),
    ):
        if parts[0] in defined:
            return f"{family} {'.'.join(defined.get(part, '0') for part in parts)}"
    return None


def _cpp_partner(command: tuple[str, ...]) -> tuple[str, ...]:
    """gcc-12 gives g++-12. Where that is missing, CXX or the system's C++ compiler stands in."""
    for index, word in enumerate(command):
        name = Path(word).name
        for c_name, cpp_name in (("clang", "clang++"), ("gcc", "g++")):
            partner = word.removesuffix(name) + name.replace(c_name, cpp_name, 1)
            if c_name in name and shutil.which(partner):
                return (*command[:index], partner, *command[index + 1 :])
    return tuple(split_words(os.environ.get("CXX") or "c++", "CXX"))


def _file_stamps(command: tuple[str, ...]) -> list[tuple[str, int, int]]:
    programs = [Path(path).resolve() for path in map(shutil.which, command) if path]
    return [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in programs]


def identify(text: str) -> Compiler:
    """`text` is a program, or a command such as "ccache gcc"."""
    words = [text] if shutil.which(text) else split_words(text, "the compiler")
    program = shutil.which(words[0]) if words else None
    if program is None:
        raise PermbenchError(
            f"the compiler {text!r} is not installed; 'permbench doctor' lists those that are"
        )
    command = (str(Path(program).absolute()), *words[1:])
    macros = _macros(command, "c") or ""
    label = _label(macros)
    if label is None:
        raise PermbenchError(f"{text!r} is not a working GCC or Clang")
    cpp_command = _cpp_partner(command)
    cpp_label = _label(_macros(cpp_command, "c++") or "")
    if cpp_label is None:
        raise PermbenchError(f"{text!r} has no C++ compiler beside it; install g++ or set CXX")
    has_openmp = _macros(command, "c", "-fopenmp", "-include", "omp.h") is not None
    stamps = _file_stamps(command + cpp_command)
    fingerprint = repr((words[1:], stamps, macros, cpp_label, has_openmp))
    return Compiler(command, cpp_command, label, cpp_label, fingerprint)


def default_name() -> str:
    return os.environ.get("CC") or "cc"


def all_on_path() -> list[Compiler]:
    """Every distinct GCC and Clang."""
    found: dict[str, Compiler] = {}
    seen: set[Path] = set()
    for folder in os.get_exec_path():
        for path in sorted(Path(folder).glob("[cg][cl][ac]*")):
            if not _ON_PATH.fullmatch(path.name) or path.resolve() in seen:
                continue
            seen.add(path.resolve())
            try:
                compiler = identify(str(path))
            except PermbenchError:
                continue
            found.setdefault(compiler.label, compiler)
    return sorted(found.values(), key=lambda compiler: compiler.label)


def distinct(compilers: list[Compiler]) -> list[Compiler]:
    """Drops repeats, and numbers different compilers that report the same version."""
    unique = list({compiler.fingerprint: compiler for compiler in compilers}.values())
    labels = [compiler.label for compiler in unique]
    return [
        replace(compiler, label=f"{compiler.label} #{labels[: index + 1].count(compiler.label)}")
        if labels.count(compiler.label) > 1
        else compiler
        for index, compiler in enumerate(unique)
    ]


def named(names: list[str]) -> list[Compiler]:
    """`all` stands for every one on PATH."""
    chosen = [c for name in names for c in (all_on_path() if name == "all" else [identify(name)])]
    if not chosen:
        raise PermbenchError("there is no GCC or Clang on PATH")
    return distinct(chosen)


def with_optimisation(flags: str) -> tuple[str, ...]:
    """The user's flags, after -O3 unless they choose a level themselves."""
    words = split_words(flags, "the flags")
    return tuple(words if any(word.startswith("-O") for word in words) else ["-O3", *words])

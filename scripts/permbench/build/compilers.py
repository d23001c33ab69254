"""Finds compilers and tells them apart."""

import os
import re
import shlex
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system.process import output_of
from permbench.text import without_colours

MESSAGE_LINES = 25
_CPP_PARTNERS = {"clang": "clang++", "gcc": "g++", "icx": "icpx"}
ZIG = "zig"
_ON_PATH = re.compile(rf"({'|'.join([*_CPP_PARTNERS, ZIG])})(-\d+(\.\d+)*)?")

_CLANG_VERSION = ("__clang_major__", "__clang_minor__", "__clang_patchlevel__")
# Each family's identifying macro, its name, and the macros that hold its version. The first match
# counts, because a compiler also defines the macros of those below it, which it imitates.
_FAMILIES = (
    ("__INTEL_LLVM_COMPILER", "icx", ("__INTEL_LLVM_COMPILER",)),
    ("__apple_build_version__", "apple-clang", _CLANG_VERSION),
    ("__clang_major__", "clang", _CLANG_VERSION),
    ("__GNUC__", "gcc", ("__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__")),
)


@dataclass(frozen=True)
class Compiler:
    """A C compiler together with its C++ partner."""

    command: tuple[str, ...]
    cpp_command: tuple[str, ...]
    label: str  # its family and version, such as "gcc 12.2.0"
    cpp_label: str
    fingerprint: str  # changes whenever a build made with it could be stale
    family: str
    version: str

    def for_meson(self) -> dict[str, str]:
        """Returns the environment variables that make Meson use this compiler."""
        tools = {"CC": self.command, "CXX": self.cpp_command}
        if self.family == ZIG:
            adapter = ("sh", str(Path(__file__).with_name("zig.sh")))
            # Left to itself, Zig puts a sanitizer into unoptimised code.
            tools = {
                name: (*adapter, *command, "-fno-sanitize=undefined")
                for name, command in tools.items()
            }
            tools["AR"] = (*adapter, "ar")
        return {name: shlex.join(command) for name, command in tools.items()}


def split_words(text: str, what: str) -> list[str]:
    """Splits text as a shell would. `what` names the text in the error."""
    try:
        return shlex.split(text)
    except ValueError as error:
        raise PermbenchError(f"cannot read {what} {text!r}: {str(error).lower()}") from None


def _macros(command: tuple[str, ...], language: str, *flags: str) -> str | None:
    """Returns the compiler's predefined macros, or None if it fails with those flags."""
    return output_of(*command, *flags, "-dM", "-E", "-x", language, os.devnull)


def _family_and_version(command: tuple[str, ...], macros: str) -> tuple[str, str]:
    """The family, such as "gcc", is empty if it is not a known one."""
    defined = dict(re.findall(r"^#define (\w+) (.*)$", macros, re.MULTILINE))
    family, parts = next((row[1:] for row in _FAMILIES if row[0] in defined), ("", ()))
    version = ".".join(defined.get(part, "0") for part in parts)
    # Intel packs its version into one number, such as 20250104 or 202110.
    if packed := re.fullmatch(r"(\d{4})(\d\d?)(\d\d?)", version):
        version = ".".join(str(int(part)) for part in packed.groups())
    if family == "clang":  # Zig has no macro of its own, but its linker gives it away
        linker = output_of(*command, "-Wl,--version") or ""
        if zig := re.match(r"zig ld (\S+)", linker):
            family, version = ZIG, zig[1]
    return family, version


def _cpp_partner(command: tuple[str, ...]) -> tuple[str, ...]:
    """Finds the C++ compiler that goes with a C compiler: g++-12 for gcc-12, and `zig c++` for `zig
    cc`. If there is none, CXX or the system's C++ compiler is used."""
    from_environment = tuple(split_words(os.environ.get("CXX") or "", "CXX"))
    pairs = [*_CPP_PARTNERS.items(), *([] if from_environment else [("cc", "c++")])]
    for index, word in enumerate(command):
        name = Path(word).name
        if word == "cc" and ZIG in Path(command[index - 1]).name:
            return (*command[:index], "c++", *command[index + 1 :])
        for c_name, cpp_name in pairs:
            partner = word.removesuffix(name) + name.replace(c_name, cpp_name, 1)
            if c_name in name and shutil.which(partner):
                return (*command[:index], partner, *command[index + 1 :])
    return from_environment or ("c++",)


def _file_stamps(command: tuple[str, ...]) -> list[tuple[str, int, int]]:
    """Returns the path, size and time of each program in the command, to notice an upgrade."""
    programs = [Path(path).resolve() for path in map(shutil.which, command) if path]
    return [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in programs]


def identify(text: str) -> Compiler:
    """Checks that a compiler works, and finds its version and its C++ partner. `text` is a program,
    or a command such as "ccache gcc"."""
    words = [text] if shutil.which(text) else split_words(text, "the compiler")
    program = shutil.which(words[0]) if words else None
    if program is None:
        raise PermbenchError(
            f"the compiler {text!r} is not installed; 'permbench doctor' lists those that are"
        )
    command = (str(Path(program).absolute()), *words[1:])
    if len(command) == 1 and re.fullmatch(rf"{ZIG}(-[\d.]+)?", Path(program).name):
        command += ("cc",)
    macros = _macros(command, "c") or ""
    family, version = _family_and_version(command, macros)
    if not family:
        raise PermbenchError(f"{text!r} is not a working GCC or Clang, nor a compiler like them")
    cpp_command = _cpp_partner(command)
    partner = _family_and_version(cpp_command, _macros(cpp_command, "c++") or "")
    label, cpp_label = f"{family} {version}", " ".join(partner)
    if not partner[0]:
        raise PermbenchError(f"{text!r} has no C++ compiler beside it; install g++ or set CXX")
    has_openmp = _macros(command, "c", "-fopenmp", "-include", "omp.h") is not None
    stamps = _file_stamps(command + cpp_command)
    fingerprint = repr((command[1:], stamps, macros, cpp_label, has_openmp))
    return Compiler(command, cpp_command, label, cpp_label, fingerprint, family, version)


def default_name() -> str:
    return os.environ.get("CC") or "cc"


def command_of(compiler: Compiler | None) -> Sequence[str]:
    """Returns the command of that compiler or, without one, of the default compiler."""
    return compiler.command if compiler else split_words(default_name(), "CC")


def all_on_path() -> list[Compiler]:
    """Returns the working compilers on PATH, one of each family and version."""
    by_label: dict[str, Compiler] = {}
    seen: set[Path] = set()
    for folder in os.get_exec_path():
        for path in sorted(Path(folder).glob("*")):
            if not _ON_PATH.fullmatch(path.name) or path.resolve() in seen:
                continue
            seen.add(path.resolve())
            try:
                compiler = identify(str(path))
            except PermbenchError:
                continue
            by_label.setdefault(compiler.label, compiler)
    return sorted(by_label.values(), key=lambda compiler: compiler.label)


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
    """Returns the compilers that the user named, where `all` stands for every one on PATH."""
    chosen = []
    for name in names:
        chosen += all_on_path() if name == "all" else [identify(name)]
    if not chosen:
        raise PermbenchError("there is no GCC, Clang, icx or Zig on PATH")
    return distinct(chosen)


def for_cpp(flags: Iterable[str]) -> list[str]:
    """Returns the user's C flags without -std=, so that a C++ compiler accepts them."""
    return [flag for flag in flags if not flag.startswith("-std=")]


def first_messages(lines: Iterable[str]) -> str:
    """Returns the first lines of a compiler's output, without colours or "In file included"
    lines."""
    kept = [line for line in lines if not line.startswith("In file included")]
    return without_colours("\n".join(kept[:MESSAGE_LINES]))


def with_optimisation(flags: str) -> tuple[str, ...]:
    """Splits the user's flags, and puts -O3 in front unless they choose a level themselves."""
    words = split_words(flags, "the flags")
    return tuple(words if any(word.startswith("-O") for word in words) else ["-O3", *words])

"""The compiler and flags that are imposed on a user's build, and the check that it heeded them."""

import itertools
import re
import shlex
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from permbench.build import compilers, flag_records, stand_ins
from permbench.build.compilers import Compiler
from permbench.build.stand_ins import Records
from permbench.errors import PermbenchError
from permbench.results.model import Build
from permbench.system import process

OWN_BUILD = "own build"  # the label of a build that chooses its compiler itself
_CPP_STANDARD, _C_STANDARD = re.compile(r"-std=\w+\+\+"), re.compile(r"-std=(?!\w+\+\+)")
_STRING = re.compile(r"^ +\[ *[0-9a-f]+\]  (.*)", re.MULTILINE)  # as readelf prints one


@dataclass(frozen=True)
class _Origin:
    """What an object file or a program says of how it was compiled."""

    name: str
    compilers: list[str]
    switches: list[str]

    @property
    def level(self) -> str:
        return next((word for word in reversed(self.switches) if word.startswith("-O")), "-O0")


def _origins(dump: str) -> list[_Origin]:
    """Reads readelf's output. It leaves out the files that name no compiler, such as assembly."""
    origins = []
    for text in re.split(r"^File: ", dump, flags=re.MULTILINE):
        comment, switches = (
            _STRING.findall(text.partition(f"'{section}':\n")[2].partition("\n\n")[0])
            for section in (".comment", ".GCC.command.line")
        )
        name = Path(text.partition("\n")[0]).name
        origins += [_Origin(name, comment, " ".join(switches).split())] * bool(comment)
    return origins


def _origin_of(file: Path) -> list[_Origin]:
    dump = process.output_of("readelf", "-p", ".comment", "-p", ".GCC.command.line", file)
    return _origins(f"File: {file}\n{dump}")


def _trial(compiler: Sequence[str], flags: Sequence[str], folder: Path) -> _Origin | None:
    """Compiles an empty C++ file as the build should compile its own."""
    (folder / "trial.cpp").touch()
    words = [flag for flag in flags if not flag.startswith(("-std=", "-flto"))]
    command = [*compiler, f"-B{stand_ins.parts_folder()}", *words, "-c", "trial.cpp"]
    finished = process.run(command, environment=stand_ins.variables(folder, {}), cwd=folder)
    return None if finished.status else next(iter(_origin_of(folder / "trial.o")), None)


@dataclass(frozen=True)
class Toolchain:
    """Whichever of the two is not given is left to the build."""

    compiler: Compiler | None = None
    flags: tuple[str, ...] = ()

    def describe(self) -> Build:
        flags = shlex.join(map(flag_records.shareable, self.flags))
        if self.compiler is None:
            return Build(OWN_BUILD, flags)
        return Build(self.compiler.label, flags, self.compiler.cpp_label)

    def variables(self) -> dict[str, str]:
        """Returns the environment variables that pass the choices to the build."""
        settings = {}
        if self.compiler:
            settings["CC"] = shlex.join(self.compiler.command)
            settings["CXX"] = shlex.join(self.compiler.cpp_command)
        if self.flags:
            for name, unwanted in (("CFLAGS", _CPP_STANDARD), ("CXXFLAGS", _C_STANDARD)):
                settings[name] = shlex.join(flag for flag in self.flags if not unwanted.match(flag))
        return settings

    def _unheeded_flag(self, origin: _Origin, folder: Path, known: dict[str, set[str]]) -> str:
        """Says which flag an object was compiled without, if any. Each kind of compiler records the
        flags in its own words, so a trial with the same kind shows what to expect."""
        kind = "clang++" if any("clang" in name for name in origin.compilers) else "g++"
        if kind not in known:
            command = self.compiler.cpp_command if self.compiler else (kind,)
            trials = [_trial(command, flags, folder) for flags in (self.flags, ())]
            with_flags, without = (set(trial.switches if trial else ()) for trial in trials)
            known[kind] = with_flags - without
        level = _Origin("", [], list(self.flags)).level
        if known[kind] and not origin.switches:
            return "in a way that leaves no record of them"
        if known[kind] and origin.level != level:
            return f"with {origin.level}, and not {level}"
        lacking = sorted(known[kind] - set(origin.switches))
        return f"without {lacking[0]}" if lacking else ""

    def require_heeded(self, records: Records, programs: Sequence[Path]) -> None:
        """Raises an error if the code would be labelled with a compiler or flags that did not make
        it. The evidence is in the objects that were linked, or else in the programs."""
        if not self.variables():
            return
        origins = _origins(records.objects()) or [o for file in programs for o in _origin_of(file)]
        with tempfile.TemporaryDirectory(prefix="permbench-") as name:
            folder, known = Path(name), dict[str, set[str]]()
            chosen = self.compiler and _trial(self.compiler.cpp_command, (), folder)
            for origin in origins:
                if chosen and chosen.compilers[0] not in origin.compilers:
                    raise PermbenchError(
                        f"the build does not heed CC and CXX: {origin.name} was compiled by "
                        f"{origin.compilers[-1]}"
                    )
                if self.flags and (how := self._unheeded_flag(origin, folder, known)):
                    raise _flags_unheeded(f"{origin.name} was compiled {how}")
        # GCC records no macros in an object.
        compiles = "".join(line for line in records.compiles if '"-E"' not in line)
        for flag in self.flags if compiles else ():
            if flag.startswith("-D") and flag[2:].partition("=")[0] not in compiles:
                raise _flags_unheeded(f"nothing was compiled with {flag}")


def _flags_unheeded(evidence: str) -> PermbenchError:
    return PermbenchError(f"the build does not heed CFLAGS and CXXFLAGS: {evidence}")


def toolchains(compiler_names: list[str] | None, flag_sets: list[str] | None) -> list[Toolchain]:
    """Returns a toolchain for each combination of a compiler and a set of flags."""
    chosen: list[Compiler | None] = [*compilers.named(compiler_names)] if compiler_names else [None]
    flags = dict.fromkeys(map(compilers.with_optimisation, flag_sets or [])) or {(): None}
    return list(itertools.starmap(Toolchain, itertools.product(chosen, flags)))

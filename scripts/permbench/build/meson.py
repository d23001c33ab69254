"""Builds the benchmarks in a cached Meson folder, and copies out the binaries."""

import errno
import hashlib
import json
import os
import re
import shlex
import shutil
import tempfile
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from permbench.build import flag_records, google_benchmark, libraries, sources, user_file, workloads
from permbench.build.cache import cache_folder, unusable
from permbench.build.candidate_failures import explained
from permbench.build.candidates import FORMER_HEADERS, Candidate
from permbench.build.compilers import MESSAGE_LINES, Compiler, first_messages, for_cpp
from permbench.build.workloads import Inlined, Workload
from permbench.errors import DiskFullError, PermbenchError, tell
from permbench.results.model import BASELINE, LAYOUTS, Build
from permbench.system import machine, process
from permbench.system.files import locked

_BENCH, _GRID = "perm-bench", "perm-conditions"
_COMPILE_ERROR = re.compile(r":\d+:\d+: (fatal )?error")
# In a compiler flag, this placeholder stands for the recipe's `revision` folder. That folder has a
# new path each time, and flags are part of the cache key, so the real path would defeat the cache.
IN_REVISION = "<revision>"


def _in_layout(program: str, layout: int) -> str:
    """Returns the program's file name in a layout: perm-bench, perm-bench-1 and so on."""
    return f"{program}-{layout % LAYOUTS}".removesuffix("-0")


@dataclass(frozen=True)
class Recipe:
    """Everything that determines one build of the benchmarks."""

    tree: sources.Tree
    compiler: Compiler
    flags: tuple[str, ...]
    # Part of the cache key. Builds that alternate, such as an old and a new revision, have
    # different roles, so that neither overwrites the other's cached folder.
    role: str = "work"
    candidates: tuple[Candidate, ...] = ()
    code_shift: int = 0  # for calibration: the bytes to move the timed code by
    extra_work: str = ""  # for calibration: NAME:PERCENT, a contender to slow down
    grid: bool = False  # whether to build the article's code unoptimised too
    whole_grid: bool = False  # and also under all the other conditions that it leaves unstated
    revision: Path | None = None  # a folder with the candidates' repository at some commit
    workloads: tuple[Workload, ...] = ()

    def harnesses(self) -> list[str]:
        """Returns the build targets of the timing programs, in every layout."""
        programs = [_BENCH, _GRID] if self.grid else [_BENCH]
        return [
            f"bench/harness/{_in_layout(program, layout)}"
            for program in programs
            for layout in range(LAYOUTS)
        ]

    def describe(self) -> Build:
        """Returns the record of this build for a result file."""
        flags = shlex.join(flag_records.shareable(flag) for flag in self.flags)
        return Build(self.compiler.label, flags, self.compiler.cpp_label)


@dataclass
class OwnWork:
    """The outcome of compiling the user's workloads for one build, by the workloads' names."""

    files: dict[str, Inlined] = field(default_factory=dict)
    errors: dict[str, PermbenchError] = field(default_factory=dict)
    # The pairs of contender and workload that cannot run, since the contender is C++ and the
    # workload does not compile as C++.
    left_out: set[tuple[str, str]] = field(default_factory=set)

    @property
    def keys(self) -> dict[str, str]:
        """Maps each workload's name to the name by which perm-bench knows it."""
        return {name: file.key for name, file in self.files.items()}


@dataclass
class Binaries:
    """The programs of one finished build. They are private copies, because another run may rebuild
    the cached folder while this one measures."""

    folder: Path
    build: Build
    candidate_errors: dict[int, PermbenchError] = field(default_factory=dict)
    commands: flag_records.Commands = field(default_factory=list)
    own_work: OwnWork = field(default_factory=OwnWork)

    def harness(self, layout: int = 0, *, grid: bool = False) -> Path:
        return self.folder / _in_layout(_GRID if grid else _BENCH, layout)

    def candidate_pattern(self, index: int, layout: int = 0, *, counted: bool = False) -> Path:
        """Returns the path of a candidate's shared libraries, with a star in place of the
        workload's name. The `counted` version counts the candidate's visits."""
        return self.folder / f"candidate-{index}-*-{'counted' if counted else layout % LAYOUTS}.so"


def _cause(finished: process.Finished) -> str:
    """Extracts the error from Meson's or Ninja's output, without progress and command lines."""
    lines = finished.messages.splitlines()
    failed = next((i for i, line in enumerate(lines) if line.startswith("FAILED:")), None)
    if failed is None:
        return "\n".join([line for line in lines if "ERROR" in line] or lines[-MESSAGE_LINES:])
    end = next(
        (i for i in range(failed + 1, len(lines)) if re.match(r"\[\d+/|ninja:|FAILED:", lines[i])),
        len(lines),
    )
    return first_messages(lines[failed + 2 : end])


class _Slot:
    """One folder in the build cache. It holds a copy of the sources, Meson's build folder, and a
    record of the last build's options.

    The record is absent while Meson sets up or reconfigures, and until the first build ends. A
    folder without it was left half made, and is built anew. Ninja recovers from any other
    interruption by itself.
    """

    def __init__(self, recipe: Recipe, inlined: Sequence[Inlined] = ()) -> None:
        tools = machine.tool_versions()
        key = (
            recipe.role,
            recipe.compiler.fingerprint,
            recipe.flags,
            machine.cpu_name(),
            [tools.get(tool) for tool in ("meson", "google-benchmark", "gsl")],
            # Meson reads the defaults in these two only when it first sets up a folder.
            [recipe.tree.get(name) for name in ("meson.build", "meson_options.txt")],
        )
        digest = hashlib.sha256(repr(key).encode())
        self.recipe = recipe
        self.headers = {f"{workloads.FOLDER}/{work.key}.h": work.header for work in inlined}
        self.folder = cache_folder() / digest.hexdigest()[:16]
        self.source = self.folder / "source"
        self.build = self.folder / "build"
        self.record = self.folder / "options.json"
        self.programs = ["perm", "bench/perm-count", *recipe.harnesses()]
        self.options = [
            f"-Dcandidates={len(recipe.candidates)}",
            f"-Dcode_shift={recipe.code_shift}",
            f"-Dextra_work={recipe.extra_work}",
        ]
        in_cpp = [str(index) for index, file in enumerate(recipe.candidates) if file.is_cpp]
        later_options = {
            "candidates_in_cpp": in_cpp,
            "own_workloads": len(inlined),
            "whole_grid": recipe.whole_grid,
        }
        for name, value in later_options.items():
            if name.encode() in recipe.tree["meson_options.txt"]:  # an old revision lacks it
                self.options.append(f"-D{name}={value!r}")

    def _run(self, *command: str | Path) -> process.Finished:
        return process.run(command, environment=self.recipe.compiler.for_meson())

    def _mirror(self) -> None:
        """Brings the folder's copy of the sources up to date, with the user's files added."""
        tree = self.recipe.tree | self.headers
        for index, candidate in enumerate(self.recipe.candidates):
            # A unique comment forces the candidate to be compiled again, because time stamps cannot
            # be trusted to show a change in the headers that it includes.
            stamp = f"/* {uuid.uuid4()} */\n".encode()
            tree[f"bench/candidate/{index}/candidate.c"] = stamp + candidate.source
        sources.mirror(tree, self.source)
        for index, candidate in enumerate(self.recipe.candidates):
            (self.source / f"bench/candidate/{index}/origin").symlink_to(candidate.folder)
        if self.recipe.revision:
            (self.source / "revision").symlink_to(self.recipe.revision)

    def _set_up(self) -> None:
        """Configures a new Meson build folder, in place of any old one."""
        flags = [flag.replace(IN_REVISION, f"{self.source}/revision") for flag in self.recipe.flags]
        # Try the flags first. If they are wrong, Meson only says that the compiler cannot compile
        # programs.
        (self.folder / "trial.c").write_text("extern int trial;\n")
        probe = process.run(
            [*self.recipe.compiler.command, *flags, "-c", "trial.c"], cwd=self.folder
        )
        if probe.status != 0:
            raise PermbenchError("the compiler rejects the flags", probe.messages)
        cpp_flags = for_cpp(flags)
        benchmark_folder = google_benchmark.provide(self.recipe.compiler, cpp_flags)
        search = [str(benchmark_folder)] if benchmark_folder else []
        search += filter(None, os.getenv("PKG_CONFIG_PATH", "").split(":"))
        # An old revision takes any GSL that pkg-config finds, even one that does not link.
        gsl = "auto" if libraries.links_gsl([*self.recipe.compiler.command, *flags]) else "disabled"
        tell(f"building with {self.recipe.describe().label}")
        self.record.unlink(missing_ok=True)
        shutil.rmtree(self.build, ignore_errors=True)
        set_up = self._run(
            "meson", "setup", self.build, self.source, "--buildtype=plain", "-Db_colorout=never",
            "-Dbenchmarks=enabled", "-Dtests=disabled", f"-Dgsl={gsl}", *self.options,
            f"-Dpkg_config_path={search!r}",
            f"-Dc_args={flags!r}", f"-Dc_link_args={flags!r}",
            f"-Dcpp_args={cpp_flags!r}", f"-Dcpp_link_args={cpp_flags!r}",
        )  # fmt: skip
        if set_up.status != 0:
            raise PermbenchError("Meson cannot set up the build", _cause(set_up))

    def _compile(self, targets: list[str]) -> process.Finished:
        # Ninja's default is two more jobs than cores, which on a small machine only costs memory.
        return self._run("ninja", "-C", self.build, f"-j{len(machine.usable_cores())}", *targets)

    def _update(self, last_options: str) -> process.Finished | None:
        """Rebuilds a folder that was built before, and returns Ninja's outcome. Returns None if the
        folder turns out to be damaged, and must be set up anew."""
        if last_options != json.dumps(self.options):
            self.record.unlink()
            self._run("meson", "configure", self.build, *self.options)
            if self._run("meson", "setup", "--reconfigure", self.build, self.source).status != 0:
                return None
        compiled = self._compile(self.programs)
        if compiled.status != 0:
            return compiled if _COMPILE_ERROR.search(compiled.messages) else None
        runnable = all(
            process.output_of(self.build / program, "--help") is not None
            for program in self.programs
            if "count" not in program
        )
        return compiled if runnable and (self.build / "compile_commands.json").is_file() else None

    def _copy_candidates(self, binaries: Binaries) -> None:
        """Builds each candidate and copies out its libraries. If one fails, its error is recorded
        and the others go on."""
        targets = json.loads((self.build / "meson-info/intro-targets.json").read_bytes())
        for index, candidate in enumerate(self.recipe.candidates):
            modules = [
                f"bench/{target['name']}.so"
                for target in targets
                if target["type"] == "shared library"
                and target["name"].startswith(f"candidate-{index}-")
            ]
            compiled = self._compile(modules)
            if compiled.status != 0:
                error = explained(candidate, _cause(compiled))
                source = self.source / f"bench/candidate/{index}/candidate.c"
                source.write_bytes(FORMER_HEADERS + source.read_bytes())
                if (compiled := self._compile(modules)).status != 0:
                    binaries.candidate_errors[index] = error
                    continue
            user_file.pass_on_warnings(
                f"{candidate.name} [{binaries.build.label}]", compiled.messages
            )
            for module in modules:
                shutil.copy(self.build / module, binaries.folder)

    def make(self, scratch: Path) -> Binaries:
        """Builds in this folder, which the caller must have locked, and copies out the programs."""
        last_options = self.record.read_text(errors="replace") if self.record.is_file() else ""
        self._mirror()
        compiled = self._update(last_options) if last_options else None
        if compiled is None:
            self._set_up()
            compiled = self._compile(self.programs)
        if compiled.status != 0:
            self.record.write_text(json.dumps(self.options))
            raise PermbenchError("the build failed", _cause(compiled))

        binaries = Binaries(Path(tempfile.mkdtemp(dir=scratch)), self.recipe.describe())
        for program in self.programs:
            shutil.copy(self.build / program, binaries.folder)
        self._copy_candidates(binaries)
        binaries.commands = json.loads((self.build / "compile_commands.json").read_bytes())
        flag_records.record_build(binaries.build, binaries.commands)
        self.record.write_text(json.dumps(self.options))
        return binaries


def require_tools() -> None:
    process.require("meson")
    process.require("ninja", "ninja-build")
    process.require("pkg-config")


def linked_versions(recipes: list[Recipe]) -> dict[str, str]:
    """Returns the versions of Google Benchmark that those builds linked, which need not be the
    system's."""
    versions = set()
    for recipe in recipes:
        with suppress(OSError, ValueError):  # a build that failed
            listing = _Slot(recipe).build / "meson-info/intro-dependencies.json"
            dependencies = json.loads(listing.read_bytes())
            versions |= {row["version"] for row in dependencies if row["name"] == "benchmark"}
    return {"google-benchmark": ", ".join(sorted(versions))} if versions else {}


def _inline_workloads(recipe: Recipe) -> OwnWork:
    work, label = OwnWork(), recipe.describe().label
    in_cpp = [BASELINE, *(candidate.name for candidate in recipe.candidates if candidate.is_cpp)]
    for workload in recipe.workloads:
        try:
            file = workloads.inlined(
                workload, len(work.files), recipe.compiler, recipe.flags, label
            )
        except PermbenchError as error:
            work.errors[workload.name] = error
            continue
        work.files[workload.name] = file
        work.left_out |= {(name, workload.name) for name in in_cpp if not file.in_cpp}
    return work


def build(recipe: Recipe, scratch: Path) -> Binaries:
    """Builds what is out of date, and copies the binaries to a new folder in `scratch`."""
    own_work = _inline_workloads(recipe)
    slot = _Slot(recipe, list(own_work.files.values()))
    try:
        slot.folder.mkdir(parents=True, exist_ok=True)
        with locked(slot.folder, wait=True):
            return replace(slot.make(scratch), own_work=own_work)
    except OSError as error:
        raise (DiskFullError if error.errno == errno.ENOSPC else unusable(error)) from None

"""Builds the benchmarks in a cached Meson folder, and copies out the binaries."""

import errno
import json
import os
import re
import shutil
import tempfile
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import NamedTuple

from permbench.build import (
    cache,
    flag_records,
    google_benchmark,
    libraries,
    profiles,
    sources,
    user_file,
    workloads,
)
from permbench.build.cache import cache_folder, unusable
from permbench.build.candidate_failures import explained
from permbench.build.candidates import FORMER_HEADERS
from permbench.build.compilers import MESSAGE_LINES, first_messages, for_cpp
from permbench.build.recipe import IN_REVISION, Binaries, OwnWork, Recipe
from permbench.build.workloads import Inlined
from permbench.errors import DiskFullError, PermbenchError, tell
from permbench.results.model import BASELINE
from permbench.system import machine, process
from permbench.system.files import locked

_COMPILE_ERROR = re.compile(r":\d+:\d+: (fatal )?error")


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


class Allowance(NamedTuple):
    """What one of several builds may use, and how it is announced."""

    jobs: int = 0  # the most compilers at once; 0 for one on each core
    place: str = ""  # such as "build 3 of 8", if it is one of several


_ALONE = Allowance()


class _Slot:
    """One folder in the build cache. It holds a copy of the sources, Meson's build folder, and a
    record of the last build's options.

    The record is absent while Meson sets up or reconfigures, and until the first build ends. A
    folder without it was left half made, and is built anew. Ninja recovers from any other
    interruption by itself.
    """

    def __init__(
        self, recipe: Recipe, inlined: Sequence[Inlined] = (), allowance: Allowance = _ALONE
    ) -> None:
        tools = machine.tool_versions()
        key = (
            recipe.role,
            recipe.compiler.fingerprint,
            recipe.flags,
            bool(recipe.trainings),
            machine.cpu_name(),
            [tools.get(tool) for tool in ("meson", "google-benchmark", "gsl")],
            # Meson reads the defaults in these two only when it first sets up a folder.
            [recipe.tree.get(name) for name in ("meson.build", "meson_options.txt")],
        )
        self.recipe, self._allowance = recipe, allowance
        self.headers = {f"{workloads.FOLDER}/{work.key}.h": work.header for work in inlined}
        self.folder = cache_folder() / cache.digest(key)
        self.source = self.folder / "source"
        self.build = self.folder / "build"
        self.record = self.folder / "options.json"
        self.programs = [*recipe.tools, *recipe.harnesses()]
        self._own_keys = [work.key for work in inlined]

    def _skipped(self) -> list[str]:
        """Returns what to leave out. What an earlier build in this folder had may stay in, so that
        two filters do not undo each other's builds."""
        skipped = {name.replace("-", "_") for name in self.recipe.skipped}
        record = self.folder / "skipped"
        if record.is_file() and not self.recipe.is_exact:
            skipped &= set(record.read_text(errors="replace").split())
        record.write_text("\n".join(skipped))
        return sorted(skipped)

    def _options(self, profile_flags: Sequence[str] = ()) -> list[str]:
        recipe = self.recipe
        options = [
            f"-Dcandidates={len(recipe.candidates)}",
            f"-Dcode_shift={recipe.code_shift}",
            f"-Dextra_work={recipe.extra_work}",
        ]
        later_options = {
            "candidates_in_cpp": [
                str(i) for i, file in enumerate(recipe.candidates) if file.is_cpp
            ],
            "own_workloads": len(self._own_keys),
            "whole_grid": recipe.whole_grid,
            "skip": self._skipped(),
            "profile_flags": list(profile_flags),
        }
        known = recipe.tree["meson_options.txt"]  # an old revision lacks some
        return options + [
            f"-D{name}={value!r}"
            for name, value in later_options.items()
            if f"'{name}'".encode() in known
        ]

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

    def _set_up(self, options: list[str]) -> None:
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
        if not self._allowance.place:
            tell(f"building with {self.recipe.describe().label}")
        self.record.unlink(missing_ok=True)
        shutil.rmtree(self.build, ignore_errors=True)
        set_up = self._run(
            "meson", "setup", self.build, self.source, "--buildtype=plain", "-Db_colorout=never",
            "-Dbenchmarks=enabled", "-Dtests=disabled", f"-Dgsl={gsl}", *options,
            f"-Dpkg_config_path={search!r}",
            f"-Dc_args={flags!r}", f"-Dc_link_args={flags!r}",
            f"-Dcpp_args={cpp_flags!r}", f"-Dcpp_link_args={cpp_flags!r}",
        )  # fmt: skip
        if set_up.status != 0:
            raise PermbenchError("Meson cannot set up the build", _cause(set_up))

    def _compile(self, targets: list[str]) -> process.Finished:
        # Ninja's default is two more jobs than cores, which on a small machine only costs memory.
        jobs = self._allowance.jobs or len(machine.usable_cores())
        return self._run("ninja", "-C", self.build, f"-j{jobs}", *targets)

    def _update(
        self, last_options: str, options: list[str], programs: list[str]
    ) -> process.Finished | None:
        """Rebuilds a folder that was built before, and returns Ninja's outcome. Returns None if the
        folder turns out to be damaged, and must be set up anew."""
        if last_options != json.dumps(options):
            self.record.unlink()
            self._run("meson", "configure", self.build, *options)
            if self._run("meson", "setup", "--reconfigure", self.build, self.source).status != 0:
                return None
        compiled = self._compile(programs)
        if compiled.status != 0:
            return compiled if _COMPILE_ERROR.search(compiled.messages) else None
        runnable = all(
            process.output_of(self.build / program, "--help") is not None
            for program in programs
            if "count" not in program
        )
        return compiled if runnable and (self.build / "compile_commands.json").is_file() else None

    def _build(self, options: list[str], programs: list[str]) -> None:
        last_options = self.record.read_text(errors="replace") if self.record.is_file() else ""
        compiled = self._update(last_options, options, programs) if last_options else None
        if compiled is None:
            self._set_up(options)
            compiled = self._compile(programs)
        self.record.write_text(json.dumps(options))
        if compiled.status != 0 and profiles.UNUSED.search(cause := _cause(compiled)):
            advice = "" if self.recipe.trainings else "; --pgo makes one that fits"
            raise PermbenchError(f"the compiler has no profile of the timed code{advice}", cause)
        if compiled.status != 0:
            raise PermbenchError("the build failed", _cause(compiled))

    def _modules(self, index: int) -> list[str]:
        """Returns the build targets of a candidate's shared libraries."""
        targets = json.loads((self.build / "meson-info/intro-targets.json").read_bytes())
        return [
            f"bench/{target['name']}.so"
            for target in targets
            if target["type"] == "shared library"
            and target["name"].startswith(f"candidate-{index}-")
        ]

    def _train(self) -> list[str]:
        """Makes a profile unless the folder has it already, and returns the flags that use it."""
        recipe, stamp = self.recipe, self.folder / "trained"
        profile = profiles.Profile(recipe.compiler, self.build)
        wanted = cache.digest((recipe.tree, self.headers, self._options(), recipe.trainings))
        is_whole = self.record.is_file() and stamp.is_file()
        if recipe.candidates or not is_whole or stamp.read_text(errors="replace") != wanted:
            stamp.unlink(missing_ok=True)
            harness, indices = recipe.harnesses()[0], range(len(recipe.candidates))
            self._build(self._options(profile.making_flags), [harness])
            for index in indices:
                self._compile([one for one in self._modules(index) if one.endswith("-0.so")])
            candidates = [f"{self.build}/bench/candidate-{index}-*-0.so" for index in indices]
            profile.make(self.build / harness, recipe.trainings, candidates)
            stamp.write_text(wanted)
        return profile.using_flags

    def _copy_candidates(self, binaries: Binaries) -> None:
        """Builds each candidate and copies out its libraries. If one fails, its error is recorded
        and the others go on."""
        for index, candidate in enumerate(self.recipe.candidates):
            modules = self._modules(index)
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
        self._mirror()
        self._build(self._options(self._train() if self.recipe.trainings else []), self.programs)
        binaries = Binaries(Path(tempfile.mkdtemp(dir=scratch)), self.recipe.describe())
        for program in self.programs:
            shutil.copy(self.build / program, binaries.folder)
        self._copy_candidates(binaries)
        binaries.commands = json.loads((self.build / "compile_commands.json").read_bytes())
        flag_records.record_build(binaries.build, binaries.commands)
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


def build(recipe: Recipe, scratch: Path, allowance: Allowance = _ALONE) -> Binaries:
    """Builds what is out of date, and copies the binaries to a new folder in `scratch`."""
    if allowance.place:
        tell(f"building with {recipe.describe().label} ({allowance.place})")
    own_work = _inline_workloads(recipe)
    trainings = tuple(
        replace(one, workload=own_work.keys.get(one.workload, one.workload))
        for one in recipe.trainings
    )
    slot = _Slot(replace(recipe, trainings=trainings), list(own_work.files.values()), allowance)
    try:
        slot.folder.mkdir(parents=True, exist_ok=True)
        with locked(slot.folder, wait=True):
            return replace(slot.make(scratch), own_work=own_work)
    except OSError as error:
        raise (DiskFullError if error.errno == errno.ENOSPC else unusable(error)) from None


def build_all(
    recipes: Sequence[Recipe], scratch: Path, jobs: int
) -> list[Binaries | PermbenchError]:
    """Builds the recipes side by side, since Meson sets each up on one core. At most `jobs`
    compilers run at once."""
    at_once = min(jobs, len(recipes))

    def attempt(index: int) -> Binaries | PermbenchError:
        place = f"build {index + 1} of {len(recipes)}" * (len(recipes) > 1)
        try:
            return build(recipes[index], scratch, Allowance(jobs // at_once, place))
        except PermbenchError as error:
            return error

    with ThreadPool(at_once) as pool:  # unlike an executor, it does not outwait Ctrl-C
        return pool.map(attempt, range(len(recipes)), 1)

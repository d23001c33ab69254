"""Keeps one build of the benchmarks up to date in the cache, and copies out its binaries."""

import json
import os
import re
import shutil
import sys
import tempfile
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from permbench.build import (
    cache,
    flag_records,
    google_benchmark,
    profiles,
    sources,
    user_file,
    workloads,
)
from permbench.build.cache import cache_folder
from permbench.build.candidate_failures import explained
from permbench.build.compilers import for_cpp
from permbench.build.meson import Folder
from permbench.build.recipe import IN_REVISION, PERM_COUNT, Binaries, Recipe
from permbench.build.workloads import Inlined
from permbench.errors import PermbenchError, tell
from permbench.system import machine, process

_COMPILE_ERROR = re.compile(r":\d+:\d+: (fatal )?error")


class Allowance(NamedTuple):
    """What one of several builds may use, and how it is announced."""

    jobs: int = 0  # the most compilers at once; 0 for one on each core
    place: str = ""  # such as "build 3 of 8", if it is one of several


ALONE = Allowance()


class Slot:
    """One folder in the build cache. It holds a copy of the sources, Meson's build folder, and a
    record of the last build's options.

    The record is absent while Meson sets up or reconfigures, and until the first build ends. A
    folder without it was left half made, and is built anew. Ninja recovers from any other
    interruption by itself.
    """

    def __init__(
        self, recipe: Recipe, inlined: Sequence[Inlined] = (), allowance: Allowance = ALONE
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
        self.meson = Folder(self.source, self.build, recipe.environment(), allowance.jobs)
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
        options = {
            "candidates": len(recipe.candidates),
            "candidates_in_cpp": [
                str(i) for i, file in enumerate(recipe.candidates) if file.is_cpp
            ],
            "code_shift": recipe.code_shift,
            "extra_work": recipe.extra_work,
            "own_workloads": len(self._own_keys),
            "whole_grid": recipe.whole_grid,
            "skip": self._skipped(),
            "profile_flags": list(profile_flags),
            "python": sys.executable,
        }
        return [f"-D{name}={value}" for name, value in options.items()]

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
        if not self._allowance.place:
            tell(f"building with {self.recipe.describe().label}")
        self.record.unlink(missing_ok=True)
        self.meson.set_up([
            "-Dbenchmarks=enabled", "-Dtests=disabled", *options, f"-Dpkg_config_path={search!r}",
            f"-Dc_args={flags!r}", f"-Dc_link_args={flags!r}",
            f"-Dcpp_args={cpp_flags!r}", f"-Dcpp_link_args={cpp_flags!r}",
        ])  # fmt: skip

    def _update(
        self, last_options: str, options: list[str], programs: list[str]
    ) -> process.Finished | None:
        """Rebuilds a folder that was built before, and returns Ninja's outcome. Returns None if the
        folder turns out to be damaged, and must be set up anew."""
        if last_options != json.dumps(options):
            self.record.unlink()
            if not self.meson.reconfigure(options):
                return None
        compiled = self.meson.compile(programs)
        if compiled.status != 0:
            return compiled if _COMPILE_ERROR.search(compiled.messages) else None
        runnable = all(
            process.output_of(self.build / program, "--help") is not None
            for program in programs
            if program != PERM_COUNT
        )
        return compiled if runnable and (self.build / "compile_commands.json").is_file() else None

    def _build(self, options: list[str], programs: list[str]) -> None:
        last_options = self.record.read_text(errors="replace") if self.record.is_file() else ""
        compiled = self._update(last_options, options, programs) if last_options else None
        if compiled is None:
            self._set_up(options)
            compiled = self.meson.compile(programs)
        self.record.write_text(json.dumps(options))
        if compiled.status != 0 and profiles.UNUSED.search(cause := Folder.cause(compiled)):
            advice = "" if self.recipe.trainings else "; --pgo makes one that fits"
            raise PermbenchError(f"the compiler has no profile of the timed code{advice}", cause)
        if compiled.status != 0:
            raise PermbenchError("the build failed", Folder.cause(compiled))

    def _modules(self, index: int) -> list[str]:
        """Returns the build targets of a candidate's shared libraries."""
        return [
            f"bench/{target['name']}.so"
            for target in self.meson.listing("targets")
            if target["type"] == "shared library"
            and target["name"].startswith(f"candidate-{index}-")
        ]

    def _train(self) -> list[str]:
        """Makes a profile unless the folder has it already, and returns the flags that use it."""
        recipe, stamp = self.recipe, self.folder / "trained"
        profile = profiles.TrainingProfile(recipe.compiler, self.build)
        wanted = cache.digest((recipe.tree, self.headers, self._options(), recipe.trainings))
        is_whole = self.record.is_file() and stamp.is_file()
        if recipe.candidates or not is_whole or stamp.read_text(errors="replace") != wanted:
            stamp.unlink(missing_ok=True)
            harness, indices = recipe.harnesses()[0], range(len(recipe.candidates))
            self._build(self._options(profile.making_flags), [harness])
            for index in indices:
                self.meson.compile([one for one in self._modules(index) if one.endswith("-0.so")])
            candidates = [f"{self.build}/bench/candidate-{index}-*-0.so" for index in indices]
            profile.make(self.build / harness, recipe.trainings, candidates)
            stamp.write_text(wanted)
        return profile.using_flags

    def _copy_candidates(self, binaries: Binaries) -> None:
        """Builds each candidate and copies out its libraries. If one fails, its error is recorded
        and the others go on."""
        for index, candidate in enumerate(self.recipe.candidates):
            modules = self._modules(index)
            compiled = self.meson.compile(modules)
            if compiled.status != 0:
                binaries.candidate_errors[index] = explained(candidate, Folder.cause(compiled))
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

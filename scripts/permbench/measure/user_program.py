"""How to start a user's unmodified Google Benchmark program."""

import os
import random
import re
import tempfile
from collections.abc import Collection, Sequence
from pathlib import Path

from permbench.build import layouts
from permbench.build.user_build import Built
from permbench.errors import PermbenchError
from permbench.measure.server import PATIENCE_S
from permbench.results import suite_output
from permbench.results.model import LAYOUTS
from permbench.system import process, shared_libraries
from permbench.system.mirror import Mirror

LONGEST_FILTER = 16_000  # characters; the C++ library's regular expressions slow down past this
_LUCK = "so code that only moved can look like a change"
_NO_MATCH = "Failed to match any benchmarks"  # the wording of all versions from 1.5
# These are special in a POSIX regular expression. A backslash before any other character is an
# error.
_SPECIAL = re.compile(r"[.[\\()*+?{|^$]")
# These variables would change how Google Benchmark runs or reports, so the program does not inherit
# them.
_FLAG_VARIABLES = re.compile(r"BENCHMARK_(FILTER|DRY_RUN|REPETITIONS|MIN_\w*TIME)|V|LC_ALL")
# Two sides keep in step only if they have a fixed order, and the rounds do what shuffling is for.
_SHUFFLING = "--benchmark_enable_random_interleaving"
_PAGE = 4096


def _any_of(names: Collection[str]) -> str:
    escaped = (_SPECIAL.sub(r"\\\g<0>", name) for name in dict.fromkeys(names))
    return f"^({'|'.join(escaped)})$"


def selecting(names: Collection[str], others: Collection[str] = ()) -> str:
    """Returns the flag that selects the named benchmarks. If they are too many for that, it leaves
    out the `others` instead."""
    is_long = others and sum(map(len, names)) > max(LONGEST_FILTER, sum(map(len, others)))
    return f"--benchmark_filter={'-' + _any_of(others) if is_long else _any_of(names)}"


def layout_note(programs: Sequence["UserProgram"]) -> str:
    """Says how far the programs' code moves between its layouts."""
    if not all(program.has_layouts for program in programs):
        return f"The code has one layout, {_LUCK}."
    found = [
        layouts.unmoved(versions)
        for program in programs
        if program.built
        for file in (program.path, *program.libraries)
        if (versions := program.built.records.layouts_of(file))
    ]
    if None in found:
        return "The code has no symbols, so nothing shows whether its layouts differ."
    if still := dict.fromkeys(name for names in found for name in names or ()):
        count = f"{len(still)} function{'s' * (len(still) > 1)}"
        return f"The layouts could not move {count}, such as {next(iter(still))}, {_LUCK}."
    return f"The times are averaged over {LAYOUTS} code layouts."


class UserProgram:
    """A user's benchmark program. It is run from private copies, one for each layout."""

    def __init__(
        self, path: Path, arguments: Sequence[str], scratch: Path, built: Built | None = None
    ) -> None:
        """Raises an error if the program cannot list its benchmarks. One that permbench `built`
        runs at the top of its copy of the repository."""
        self.label, self.built = str(path), built
        self.arguments = [word for word in arguments if not word.startswith(_SHUFFLING)]
        self.cwd = built.top if built else Path.cwd()
        self.library_version = ""  # known after a run, if it is 1.8.4 or later
        path = self.cwd / path
        if not path.is_file() or not os.access(path, os.X_OK):
            cause = "it is not executable" if path.is_file() else "there is no such file"
            raise self.refusal("it is a folder" if path.is_dir() else cause)
        self.path, self.folder = path.resolve(), Path(tempfile.mkdtemp(dir=scratch))
        usual = (process.users_environment() | (built.loader_variables if built else {})).items()
        self._environment = {key: text for key, text in usual if not _FLAG_VARIABLES.fullmatch(key)}
        self.libraries = shared_libraries.needed(
            self.path, self._environment, built.top if built else None
        )
        self.mirrors = [Mirror(self.folder / str(layout), self.path) for layout in range(LAYOUTS)]
        self._copy(self.libraries, are_needed=True)
        report = self.folder / "listed"
        listing = self._list(report)
        # Each benchmark's name is one of these lines, but so is whatever else the program prints.
        self.listed_lines = list(filter(None, os.fsdecode(listing.stdout).splitlines()))
        # A program that ignores --benchmark_out has to report on its standard output.
        self.heeds_out = report.exists()
        self.heeds_filter = _NO_MATCH in self._list(report, selecting(["no such name"])).messages
        if listing.status and not (self.heeds_out or self.heeds_filter):
            causes = [f"it {process.ending(listing.status)}", *self.messages(listing.stderr)[:1]]
            raise self.refusal(": ".join(causes))
        if _NO_MATCH in listing.messages and not self.listed_lines:
            raise PermbenchError(f"{self.label} lists no benchmarks")

    def _copy(self, libraries: list[Path], *, are_needed: bool) -> None:
        for layout, mirror in enumerate(self.mirrors):
            for file in [self.path] * are_needed + libraries:
                versions = self.built.records.layouts_of(file) if self.built else []
                mirror.add(file, versions[layout] if versions else file)
            mirror.lead_loader_to(libraries, self._environment, are_needed=are_needed)

    def note_loaded(self, paths: Collection[Path]) -> None:
        """Adds the libraries that a run of the first layout loaded, which may be more than the
        program needs to start."""
        originals = {self.mirrors[0].original_of(self.cwd / path) for path in paths}
        known = set(map(Path.resolve, self.libraries))
        opened = sorted(file for file in originals if file.resolve() not in known)
        self.libraries += opened
        self._copy(opened, are_needed=False)

    @property
    def all_libraries(self) -> list[Path]:
        """The shared libraries, and the static ones that its build took from the checkout."""
        return self.libraries + (self.built.linked_from_checkout if self.built else [])

    @property
    def has_layouts(self) -> bool:
        return bool(self.built and self.built.records.layouts_of(self.path))

    def refusal(self, cause: str) -> PermbenchError:
        return PermbenchError(f"{self.label} does not run as a Google Benchmark program: {cause}")

    def renamed(self, text: str, layout: int, to_layout: int) -> str:
        """A name may hold the program's own path, which differs between the layouts."""
        return text.replace(str(self.mirrors[layout].root), str(self.mirrors[to_layout].root))

    def command(self, layout: int, *flags: str) -> list[str]:
        """Returns the command line. `flags` come last, so they override the user's arguments."""
        own_flags = (self.renamed(flag, 0, layout) for flag in flags)
        return [str(self.mirrors[layout].program), *self.arguments, *own_flags]

    def environment(self, layout: int) -> dict[str, str]:
        """Returns the environment, with padding of random length that moves the stack. Google
        Benchmark turns address randomisation off from version 1.9.3."""
        padding = {"PERMBENCH_PADDING": "x" * random.randrange(_PAGE)}
        return self._environment | self.mirrors[layout].variables | padding

    def without_places(self, text: str) -> str:
        """Removes from a name or a message the folders that differ between a program's copies."""
        for mirror in self.mirrors:
            text = text.replace(str(mirror.root), "")
        return text.replace(f"{self.built.top}/", "") if self.built else text

    def messages(self, stderr: bytes) -> list[str]:
        """Returns the lines of standard error that come from the program, not from the library."""
        return suite_output.own_messages(self.without_places(stderr.decode(errors="replace")))

    def _list(self, report: Path, *flags: str) -> process.Finished:
        limit_s = 2 * PATIENCE_S
        listing = "--benchmark_list_tests=true", "--benchmark_format=console"
        command = self.command(0, *flags, *listing, f"--benchmark_out={report}")
        try:
            done = process.run_to_files(command, self.environment(0), self.cwd, limit_s)
        except PermbenchError as error:
            raise self.refusal(str(error)) from None
        if done is None:
            raise self.refusal(
                f"it listed nothing within {limit_s:.0f} s; "
                "if it only starts slowly, raise PERMBENCH_PATIENCE"
            )
        return done

"""Starts a user's unmodified Google Benchmark program, and finds out which benchmarks it has."""

import json
import os
import random
import re
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from permbench.build.user_build import Built
from permbench.errors import PermbenchError
from permbench.measure.server import PATIENCE_S
from permbench.results import suite_output
from permbench.system import process
from permbench.system.mirror import Mirror, own_libraries

ONE_LAYOUT = "The code has one layout, so code that only moved can look like a change."
_NO_MATCH = "Failed to match any benchmarks"  # the wording of all versions from 1.5
# These are special in a POSIX regular expression. A backslash before any other character is an
# error.
_SPECIAL = re.compile(r"[.[\\()*+?{|^$]")
# These variables would change how Google Benchmark runs or reports, so the program does not inherit
# them.
_FLAG_VARIABLES = re.compile(r"BENCHMARK_(FILTER|DRY_RUN|REPETITIONS|MIN_\w*TIME)|V|LC_ALL")
# After 1.9.5, a program that brings its own JSONReporter lists its benchmarks in JSON.
_JSON_NAME = re.compile(r'^ {6}"name": ("(?:[^"\\\n]|\\["\\bfnrt])*")$', re.MULTILINE)
_LONGEST_ENDING = 200  # characters; limited because all endings of a line go into one filter
_PAGE = 4096


def only(names: Sequence[str]) -> str:
    """Returns the flag that selects exactly the named benchmarks."""
    escaped = (_SPECIAL.sub(r"\\\g<0>", name) for name in dict.fromkeys(names))
    return f"--benchmark_filter=^({'|'.join(escaped)})$"


def _shape(line: str) -> str:
    """Masks the numbers in a line, so that lines that differ only in those compare equal."""
    return re.sub(r"\d+", "0", line)


def _lines_of(listing: process.Finished) -> list[str]:
    text = os.fsdecode(listing.stdout)
    if '"benchmarks": [' in text:
        return [json.loads(name, strict=False) for name in _JSON_NAME.findall(text)]
    return re.split(r"[\n\0]", text)


class UserProgram:
    """A user's benchmark program. It is run from a private copy, its `mirror`."""

    def __init__(
        self, path: Path, arguments: Sequence[str], scratch: Path, built: Built | None = None
    ) -> None:
        """Lists the benchmarks, and raises an error if this is no Google Benchmark program. A
        program that permbench `built` runs at the top of its copy of the repository."""
        self.label, self.arguments = str(path), arguments
        self.cwd = built.top if built else Path.cwd()
        self.library_version = ""  # known after a run, if it is 1.8.4 or later
        path = self.cwd / path
        if not path.is_file() or not os.access(path, os.X_OK):
            cause = "it is not executable" if path.is_file() else "there is no such file"
            raise self._refusal("it is a folder" if path.is_dir() else cause)
        self.path, self.folder = path.resolve(), Path(tempfile.mkdtemp(dir=scratch))
        self.libraries = own_libraries(self.path, built.top if built else None)
        layouts_of = built.linker.layouts_of if built else lambda _: []
        self.mirror = Mirror(self.path, self.libraries, self.folder, layouts_of)
        self._own_places = [str(self.mirror.root), *([f"{built.top}/"] if built else [])]
        usual = process.users_environment().items()
        kept = {name: value for name, value in usual if not _FLAG_VARIABLES.fullmatch(name)}
        self._environment = kept | self.mirror.variables()
        self._report = self.folder / "listed"
        unmatched = self._run_listing(only(["no benchmark has this name"]))
        # A program that ignores --benchmark_out has to report on its standard output.
        self.heeds_out = self._report.exists()
        if not self.heeds_out and _NO_MATCH not in unmatched.messages:
            how = process.ending(unmatched.status) if unmatched.status else "ignored its flags"
            raise self._refusal(": ".join([f"it {how}", *self.messages(unmatched.stderr)[:1]]))
        self.names = self._names(_lines_of(unmatched))

    def _refusal(self, cause: str) -> PermbenchError:
        return PermbenchError(f"{self.label} does not run as a Google Benchmark program: {cause}")

    def command(self, *flags: str) -> list[str]:
        """Returns the command line. `flags` come last, so they override the user's arguments."""
        return [str(self.mirror.program), *self.arguments, *flags]

    def environment(self) -> dict[str, str]:
        """Returns the environment, with padding of random length that moves the stack. Google
        Benchmark turns address randomisation off from version 1.9.3."""
        return self._environment | {"PERMBENCH_PADDING": "x" * random.randrange(_PAGE)}

    def without_places(self, text: str) -> str:
        """Removes from a name or a message the folders that differ between a program's copies."""
        for place in self._own_places:
            text = text.replace(place, "")
        return text

    def messages(self, stderr: bytes) -> list[str]:
        """Returns the lines of standard error that come from the program, not from the library."""
        return suite_output.own_messages(self.without_places(stderr.decode(errors="replace")))

    def _run_listing(self, *flags: str) -> process.Finished:
        limit_s = 2 * PATIENCE_S
        listing = "--benchmark_list_tests=true", "--benchmark_format=console"
        command = self.command(*flags, *listing, f"--benchmark_out={self._report}")
        try:
            done = process.run_to_files(command, self.environment(), self.cwd, limit_s)
        except PermbenchError as error:
            raise self._refusal(str(error)) from None
        if done is None:
            raise self._refusal(
                f"it listed nothing within {limit_s:.0f} s; "
                "if it only starts slowly, raise PERMBENCH_PATIENCE"
            )
        return done

    def _listing(self, *flags: str) -> tuple[list[str], bool]:
        """Lists the benchmarks. Returns all printed lines, and whether any benchmark matched."""
        done = self._run_listing(*flags)
        return _lines_of(done), _NO_MATCH not in done.messages

    def _has_any(self, names: Sequence[str]) -> bool:
        return self._listing(only(names))[1]

    def _name_ending(self, line: str) -> str | None:
        """Returns the benchmark's name with which the line ends, or None. The program may have
        printed text without a newline just before its first name."""
        if self._has_any([line]):
            return line
        line = line[-_LONGEST_ENDING:]
        endings = [line[match.start() :] for match in re.finditer(r"(?<![a-zA-Z])\S", line)]
        if not endings or not self._has_any(endings):
            return None
        return next((ending for ending in endings if self._has_any([ending])), None)

    def _names(self, own_lines: list[str]) -> list[str]:
        """Returns the benchmarks' names, which form one block amid the program's own output.
        `own_lines` is that output from a run that listed nothing, though it may vary between
        runs."""
        lines, matched = self._listing()
        chatter, names = Counter(map(_shape, own_lines)), []
        for line in lines if matched else []:
            chatter[_shape(line)] -= 1
            if chatter[_shape(line)] < 0:
                names.append(line)
        names = list(filter(None, self._joined(names)))
        while names:
            if first := self._name_ending(names[0]):
                names[0] = first
                break
            del names[0]
        while len(names) > 1 and not self._has_any(names[-1:]):
            names.pop()
        if matched and not names:
            raise self._refusal("it lists no name that --benchmark_filter selects")
        return names

    def _joined(self, lines: list[str]) -> list[str]:
        """Rejoins the lines of each name that contains a line break."""
        parts, has_any = self._listing("--benchmark_filter=\n")
        joined: list[str] = []
        while has_any and lines:
            spans = ("\n".join(lines[:count]) for count in range(2, min(len(parts), 8) + 1))
            name = next((s for s in spans if lines[0] in parts and self._has_any([s])), lines[0])
            joined, lines = [*joined, name], lines[name.count("\n") + 1 :]
        return joined + lines

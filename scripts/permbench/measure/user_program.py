"""A user's Google Benchmark program, as it is: what it lists, and one run of some of that."""

import json
import math
import os
import random
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.measure.server import PATIENCE_S, hung
from permbench.results import google_benchmark, json_file
from permbench.results.model import Series
from permbench.results.text_file import UnreadableError
from permbench.system import process
from permbench.system.mirror import Mirror, own_libraries

MIN_TIME_S = 0.01

_NO_MATCH = "Failed to match any benchmarks"  # as all versions from 1.5 put it
_SPECIAL = re.compile(r"[.[\\()*+?{|^$]")  # in POSIX; a backslash before any other is an error
# Google Benchmark reads its flags from these too. The program's other variables stay.
_FLAG_VARIABLES = re.compile(r"BENCHMARK_(FILTER|DRY_RUN|REPETITIONS|MIN_\w*TIME)|V")
# After 1.9.5, a program that brings its own JSONReporter lists its benchmarks in JSON.
_JSON_NAME = re.compile(r'^ {6}"name": ("(?:[^"\\\n]|\\["\\bfnrt])*")$', re.MULTILINE)
_LONGEST_ENDING = 200  # characters; all endings of a line make one regular expression
_MESSAGE_LINES = 5
_PAGE = 4096


def _exactly(names: Sequence[str]) -> str:
    escaped = (_SPECIAL.sub(r"\\\g<0>", name) for name in dict.fromkeys(names))
    return f"--benchmark_filter=^({'|'.join(escaped)})$"


def _settings_in(arguments: Sequence[str]) -> dict[str, float]:
    """By the words that a benchmark's name has for them."""
    flag = re.compile(r"--benchmark_(min_time|min_warmup_time|repetitions)=(\d*\.?\d+)s?")
    found = filter(None, map(flag.fullmatch, arguments))
    return {each[1].replace("repetitions", "repeats"): float(each[2]) for each in found}


def _shape(line: str) -> str:
    return re.sub(r"\d+", "0", line)


class UserProgram:
    def __init__(
        self, path: Path, label: str, cwd: Path, arguments: Sequence[str], scratch: Path
    ) -> None:
        """Refuses what is no such program."""
        self.label = label
        self.library_version = ""  # known after a run, from 1.8.4
        self.idle_s = math.inf  # the least that one of its processes spent outside the benchmarks
        self.lost_s = 0.0  # in processes that crashed or hung
        self.settings = {"min_time": MIN_TIME_S} | _settings_in(arguments)
        self._cwd = cwd
        self._arguments = arguments
        if not path.is_file() or not os.access(path, os.X_OK):
            cause = "it is not executable" if path.is_file() else "there is no such file"
            raise self._refusal("it is a folder" if path.is_dir() else cause)
        self.path = path.resolve()
        folder = Path(tempfile.mkdtemp(dir=scratch))
        self._report = folder / "report.json"
        libraries = own_libraries(self.path)
        self._mirror = Mirror([self.path, *libraries], folder)
        self._environment = {
            name: value
            for name, value in process.users_environment().items()
            if not _FLAG_VARIABLES.fullmatch(name) and name != "LC_ALL"  # no digit grouping
        }
        if libraries:
            places = dict.fromkeys(str(self._mirror.of(each.parent)) for each in libraries)
            usual = filter(None, [os.environ.get("LD_LIBRARY_PATH")])
            self._environment["LD_LIBRARY_PATH"] = ":".join([*places, *usual])
        self._mirror.renew()
        began = time.monotonic()
        self._chatter = self._listing(_exactly(["no benchmark has this name"]))[0]
        self.start_s = time.monotonic() - began
        self.names = self._names()

    def _refusal(self, cause: str) -> PermbenchError:
        return PermbenchError(f"{self.label} does not run as a Google Benchmark program: {cause}")

    def _run(self, flags: Sequence[str], limit_s: float) -> process.Finished | None:
        """The last of a repeated flag wins, so these do. None if it had to be stopped."""
        self._report.unlink(missing_ok=True)
        command = [
            str(self._mirror.of(self.path)), *self._arguments, *flags, "--benchmark_format=console",
            f"--benchmark_out={self._report}", "--benchmark_out_format=json",
        ]  # fmt: skip
        # From 1.9.3 it turns address randomisation off, and a path's length would place the stack.
        padding = {"PERMBENCH_PADDING": "x" * random.randrange(_PAGE)}
        return process.run_unwatched(command, self._environment | padding, self._cwd, limit_s)

    def _messages(self, done: process.Finished) -> list[str]:
        """Its own words on standard error, with the original's path for that of the copy."""
        text = done.stderr.decode(errors="replace")
        return google_benchmark.without_preamble(text.replace(str(self._mirror.of(Path("/"))), ""))

    def _listing(self, *flags: str) -> tuple[list[str], bool]:
        """The lines that it prints, and whether any benchmark matched."""
        limit_s = 2 * PATIENCE_S
        try:
            done = self._run([*flags, "--benchmark_list_tests=true"], limit_s)
        except PermbenchError as error:
            raise self._refusal(str(error)) from None
        if done is None:
            raise self._refusal(
                f"it listed nothing within {limit_s:.0f} s; "
                "if it only starts slowly, raise PERMBENCH_PATIENCE"
            )
        if not self._report.exists():
            how = process.ending(done.status) if done.status else "ignored --benchmark_out"
            raise self._refusal(": ".join([f"it {how}", *self._messages(done)[:1]]))
        text = os.fsdecode(done.stdout)
        in_json = [json.loads(each, strict=False) for each in _JSON_NAME.findall(text)]
        lines = in_json if '"benchmarks": [' in text else re.findall(r"[^\n\0]+", text)
        return lines, _NO_MATCH not in done.messages

    def _has_any(self, names: Sequence[str]) -> bool:
        return self._listing(_exactly(names))[1]

    def _name_ending(self, line: str) -> str | None:
        """The program may have left a line of its own unfinished before the first name."""
        if self._has_any([line]):
            return line
        line = line[-_LONGEST_ENDING:]
        endings = [line[each.start() :] for each in re.finditer(r"(?<![a-zA-Z])\S", line)]
        if not endings or not self._has_any(endings):
            return None
        return next((each for each in endings if self._has_any([each])), None)

    def _names(self) -> list[str]:
        """They stand in one block among what the program itself prints, whose lines may vary."""
        lines, matched = self._listing()
        chatter, names = Counter(map(_shape, self._chatter)), []
        for line in lines if matched else []:
            chatter[_shape(line)] -= 1
            names += [line] if chatter[_shape(line)] < 0 else []
        while names and not (first := self._name_ending(names[0])):
            del names[0]
        names[:1] = [first] if names and first else []
        while len(names) > 1 and not self._has_any(names[-1:]):
            names.pop()
        if matched and not names:
            raise self._refusal("it lists no name that --benchmark_filter selects")
        return names

    @contextmanager
    def renewed(self) -> Iterator[None]:
        """Equal files can run a sixth apart for as long as they keep their pages of memory."""
        self._mirror.renew()
        yield

    def times(self, names: Sequence[str], limit_s: float) -> dict[str, list[Series]]:
        """From one process. A name has as many series as there are benchmarks of that name."""
        flags = [_exactly(names), "--benchmark_list_tests=false"]
        if not any(each.startswith("--benchmark_min_time") for each in self._arguments):
            flags.append(f"--benchmark_min_time={MIN_TIME_S}")  # before 1.8, a unit is an error
        done = self._run(flags, limit_s)
        if done is None:
            raise PermbenchError(f"{hung(limit_s)}; PERMBENCH_PATIENCE gives it longer")
        if done.status:
            detail = "\n".join(self._messages(done)[-_MESSAGE_LINES:])
            raise PermbenchError(f"it {process.ending(done.status)}", detail)
        try:
            text = os.fsdecode(self._report.read_bytes()) if self._report.exists() else ""
            documents = json_file.documents(text)
            if not documents:
                raise UnreadableError("it is empty")
            self.library_version = google_benchmark.library_version(documents[0])
            return google_benchmark.of_one_process(documents[0])
        except UnreadableError as error:
            raise PermbenchError(f"it ended without a whole report: {error}") from None

"""Runs a user's program over its benchmarks, and pauses it after each until the next is needed.

One such run is a pass. The passes of two builds take turns, so the two samples of a benchmark are
milliseconds apart on one core. Each benchmark still runs after those that its author put before it.
"""

import itertools
import re
import tempfile
from collections import Counter, defaultdict
from contextlib import ExitStack
from dataclasses import dataclass

from permbench.errors import PermbenchError
from permbench.measure.server import hung, time_limit
from permbench.measure.user_program import UserProgram, only
from permbench.results import suite_output
from permbench.results.model import Series
from permbench.system import clock, facilities, process
from permbench.system.turns import WAIT_S, TurnTaker

_LONGEST_FILTER = 16_000  # characters; the C++ library's regular expressions slow down past this
_MESSAGE_LINES = 5
_MIN_TIME = re.compile(r"min_(?:warmup_)?time[:=](\d*\.?\d+)")  # in a name or a flag
# These settings go in the environment, where versions of Google Benchmark that lack them ignore
# them.
_LOG_ATTEMPTS = {"V": "2"}  # logs each start of a benchmark, which tells a slow one from a hung one
_WARM_UP = {"BENCHMARK_MIN_WARMUP_TIME": "1e-9"}  # one iteration that does not count


@dataclass(frozen=True)
class Manner:
    """How a pass takes its samples."""

    min_time_s: float
    is_warm: bool  # whether each benchmark gets a warm-up iteration
    layout: int


class Lockstep:
    """The state that the passes of all compared builds share."""

    def __init__(self) -> None:
        self.takes_turns = facilities.can_stop_on_write()
        self.running: set[Pass] = set()
        self.retried_singly: set[UserProgram] = set()  # each program gets only one such retry
        # Benchmarks that crashed or hung. No pass runs them merely as predecessors of another.
        self.crashed: set[tuple[UserProgram, str]] = set()
        self.longest_s: dict[str, float] = defaultdict(float)  # each benchmark's longest turn
        self.warnings: dict[str, None] = {}  # used as an ordered set


def _fitting_one_filter(names: list[str]) -> list[str]:
    """Returns as many of the first names as one filter can hold, but at least one. Later repeats of
    those names are included, since the filter selects them too."""
    lengths = itertools.accumulate(map(len, names))
    fitting = {name for name, total in zip(names, lengths, strict=True) if total <= _LONGEST_FILTER}
    return [name for name in names if name in fitting or name == names[0]]


class Pass(ExitStack):
    """One run of a program over the wanted benchmarks. It needs only one process, unless a
    benchmark crashes or the names do not fit in one filter."""

    def __init__(
        self, program: UserProgram, wanted: set[str], manner: Manner, lockstep: Lockstep
    ) -> None:
        super().__init__()
        self._program, self._manner, self._lockstep = program, manner, lockstep
        self._left = Counter(name for name in program.names if name in wanted)  # results still due
        self._found: dict[str, list[Series | PermbenchError]] = defaultdict(list)
        self._child: TurnTaker | None = None
        self._asked: list[str] = []  # what the child was asked to run, and has not yet reported
        self._suspect = ""  # a benchmark that failed beside another process, and is being retried
        self.cost_s: dict[str, float] = defaultdict(float)

    def _stop(self) -> None:
        self.close()
        self._child = None

    def _start(self) -> TurnTaker:
        """Starts a process for the benchmarks that are left, or as many as one filter can
        select."""
        program = self._program
        self._asked = [name for name in program.names if self._left[name]]
        flags = ["--benchmark_list_tests=false"]
        if len(self._asked) < len(program.names):
            self._asked = _fitting_one_filter(self._asked)
            flags.append(only(self._asked))
        if not any(arg.startswith("--benchmark_min_time") for arg in program.arguments):
            flags.append(f"--benchmark_min_time={self._manner.min_time_s}")  # 1.7 takes no unit
        channel = program.folder / f"channel-{id(self)}"
        to_file = f"--benchmark_out={channel}", "--benchmark_out_format=json"
        flags += to_file if program.heeds_out else ["--benchmark_format=json"]
        environment = (
            program.environment() | _LOG_ATTEMPTS | (_WARM_UP if self._manner.is_warm else {})
        )
        program.mirror.renew(self._manner.layout)
        self._log = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._stream = suite_output.Stream()
        self._lockstep.running.add(self)
        self.callback(self._lockstep.running.discard, self)
        self.callback(channel.unlink, missing_ok=True)
        return self.enter_context(
            TurnTaker(
                program.command(*flags), environment, program.cwd, channel, self._log,
                on_stdout=not program.heeds_out, stops=self._lockstep.takes_turns,
            )
        )  # fmt: skip

    def _next_report(self, child: TurnTaker, core: int | None) -> dict[str, list[Series]] | None:
        """Runs the child until it reports, and returns the results, or None if it has ended.

        Google Benchmark calls a benchmark and its fixture several times to find the number of
        iterations. So the child counts as hung only if none of those attempts ends within the
        limit.
        """
        name = self._asked[0] if self._asked else ""
        asked_s = _MIN_TIME.findall(" ".join([name, *self._program.arguments]))
        limit_s = time_limit(max([self._lockstep.longest_s[name], *map(float, asked_s)]))
        waited_s, attempts = 0.0, 0
        while (received := child.read(core)) is not None:
            if report := self._stream.feed(received):
                self._program.library_version = self._stream.library_version
                return report
            waited_s += 0 if received else WAIT_S
            if waited_s >= limit_s:
                before = attempts
                attempts = suite_output.attempts_at(name, process.text_of(self._log))
                if attempts <= max(before, 1):
                    raise PermbenchError(f"{hung(limit_s)}; PERMBENCH_PATIENCE gives it longer")
                waited_s = 0
            process.refuse_flood(self._log)
        return None

    def _accept(self, name: str, series: Series) -> None:
        """Stores a reported result. If it is a retry that succeeded, the builds disturb each other,
        so they stop taking turns."""
        if name in self._asked:
            if series.error and self._retries_singly(name):
                return
            self._asked.remove(name)
            self._left[name] -= 1
            self._found[name].append(series)
        if name == self._suspect and not series.error:
            self._lockstep.takes_turns = False
            self._lockstep.warnings[
                f"Warning: {self._program.label} failed while another build was running, but works "
                "by itself, so the builds ran one after the other. That decides less."
            ] = None

    def _retries_singly(self, name: str) -> bool:
        """Stops all passes so that a failed benchmark can be retried with no other running, and
        returns whether it did. Two builds may need the same port or lock, so a program's first
        failure gets this chance."""
        lockstep = self._lockstep
        if self._program in lockstep.retried_singly or lockstep.running <= {self}:
            return False
        lockstep.retried_singly.add(self._program)
        self._suspect, self._asked = name, []
        for running in list(lockstep.running):
            running._stop()
        return True

    def _fail(self, error: PermbenchError) -> None:
        """Blames a crash or a hang on the benchmark that was due, or on all that were asked for if
        the program had not begun any."""
        if not self._asked:
            self._lockstep.warnings[f"Warning: after its last benchmark, {error}."] = None
        elif not self._retries_singly(self._asked[0]):
            for name in self._asked[: 1 if self._stream.has_begun else None]:
                self._found[name] += [error] * self._left.pop(name, 0)
                self._lockstep.crashed.add((self._program, name))
        self._stop()

    def _take_turn(self, core: int | None) -> None:
        child = self._child = self._child or self._start()
        began = clock.now()
        try:
            with facilities.away_from(core):
                report = self._next_report(child, core)
            if report is None and (self._asked or (child.status or 0) < 0):
                how = (
                    process.ending(child.status) if child.status else "ended without a whole report"
                )
                messages = self._program.messages(process.text_of(self._log))[-_MESSAGE_LINES:]
                raise PermbenchError(f"it {how}", "\n".join(messages))
        except PermbenchError as error:
            self._fail(error)
            return
        for name, namesakes in (report or {}).items():
            self.cost_s[name] = clock.now() - began
            self._lockstep.longest_s[name] = max(self._lockstep.longest_s[name], self.cost_s[name])
            for series in namesakes:
                self._accept(name, series)
        if report is None:  # any exit status will do, since some programs return a count
            self._stop()

    def result(self, name: str, place: int, core: int | None) -> Series:
        """Runs the program as far as a benchmark, and returns its result. `place` is its index
        among the benchmarks of that name."""
        while len(self._found[name]) <= place or (
            self._child and not (self._asked and self._lockstep.takes_turns)
        ):
            self._take_turn(core)
        outcome = self._found[name][place]
        if isinstance(outcome, PermbenchError):
            raise outcome
        return outcome

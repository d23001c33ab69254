"""Runs a user's program over its benchmarks, and follows its reports. One such run is a pass."""

import os
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from permbench.errors import PermbenchError
from permbench.measure.probes import Reading
from permbench.measure.server import hung, time_limit
from permbench.measure.user_program import UserProgram
from permbench.results import suite_output
from permbench.results.suite_output import Reported
from permbench.system import clock, process, usage
from permbench.system.held_process import WAIT_S, HeldProcess

_MESSAGE_LINES = 5
_LONGEST_LOG_LINE = 1 << 16
# A time in a benchmark's name or in a flag. With an x after it, it is a number of iterations.
_SECONDS = re.compile(r"min_(?:warmup_)?time[:=](\d*\.?\d+)s?(?=/| |$)")
# The log has each start of a benchmark, which tells a slow one from a hung one, and names the one
# that crashed.
LOG_ATTEMPTS = {"V": "2"}
_NEGLIGIBLE = 0.01  # the share of its time that a benchmark may wait, or leave to other threads


@dataclass
class PassSample:
    """One benchmark's report in one pass, with what was seen of it from outside."""

    report: Reported
    took_s: float = 0  # with its fixture, and with the attempts that found the iterations
    waited: bool = False  # it slept or used other threads, so its CPU time may not be its time
    readings: list[Reading] = field(default_factory=list)


def _waited(report: Reported, spent: usage.Spent | None, stops: int, took_s: float) -> bool:
    """Tells waiting from being kept off the core by another process, which is no waiting."""
    if spent is None:
        return True
    negligible_s = _NEGLIGIBLE * spent.all_threads_s
    has_slept = (
        spent.sleeps > stops
        and took_s - spent.running_s - spent.queued_s > negligible_s
        and report.real_s > (1 + _NEGLIGIBLE) * report.cpu_s
    )
    return has_slept or spent.all_threads_s - spent.running_s > negligible_s


class Pass(ExitStack):
    """One process of a program. If it `is_held`, it stops before its first benchmark and after each
    one, until `go` is called. Otherwise it gets no signal."""

    def __init__(
        self,
        program: UserProgram,
        layout: int,
        flags: Sequence[str],
        *,
        is_held: bool,
        expected_s: Mapping[str, float],
        variables: Mapping[str, str],
    ) -> None:
        """`expected_s` has the times that benchmarks are known to take, by name."""
        super().__init__()
        self._program, self._layout, self._expected_s = program, layout, expected_s
        self.samples: list[PassSample] = []  # those that have come since `go`
        self.running = ""  # the benchmark that it began last
        self.is_over = False
        self.status = 0  # the exit status, once it is over
        self.hang: PermbenchError | None = None  # or any other reason why it was given up
        self.stream = suite_output.Stream()
        self._used: usage.Usage = {}
        self._since, self._resumptions, self._logged = clock.now(), 0, 0
        self.silent_s = 0.0  # the time since it began a benchmark or reported one
        channel = program.folder / f"channel-{id(self)}"
        to_file = f"--benchmark_out={channel}", "--benchmark_out_format=json"
        to_stdout = f"--benchmark_out={os.devnull}", "--benchmark_format=json"
        own_flags = "--benchmark_list_tests=false", *(to_file if program.heeds_out else to_stdout)
        program.mirrors[layout].renew()
        self._log = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._child = self.enter_context(
            HeldProcess(
                program.command(layout, *flags, *own_flags),
                program.environment(layout) | LOG_ATTEMPTS | dict(variables),
                program.cwd, channel, self._log, on_stdout=not program.heeds_out, stops=is_held,
            )
        )  # fmt: skip
        self.pipe, self._is_held = self._child.pipe, is_held

    def go(self, core: int | None) -> None:
        """Lets it run its next benchmark, on the core or else on any."""
        self.samples = []
        if self._is_held:
            self._child.confine(core)
            self._since, self._resumptions = clock.now(), self._child.resumptions
            self._child.resume()

    def ending(self) -> PermbenchError:
        """Describes how a pass that is over came to its end, with the program's last words."""
        how = process.ending(self.status) if self.status else "ended without a whole report"
        messages = self._program.messages(process.text_of(self._log))[-_MESSAGE_LINES:]
        return self.hang or PermbenchError(f"it {how}", "\n".join(messages))

    def _read_log(self) -> None:
        process.refuse_flood(self._log)
        size = os.fstat(self._log.fileno()).st_size
        start = max(self._logged, size - _LONGEST_LOG_LINE)
        text = os.pread(self._log.fileno(), size - start, start)
        self._logged = start + text.rfind(b"\n") + 1
        if attempts := suite_output.attempts(text):
            self.running = self._program.renamed(attempts[-1].name, self._layout, 0)
            self.silent_s = 0

    def _refuse_hang(self) -> None:
        asked_s = _SECONDS.findall(" ".join([self.running, *self._program.arguments]))
        limit_s = time_limit(max([self._expected_s.get(self.running, 0), *map(float, asked_s)]))
        if self.silent_s >= limit_s:
            raise PermbenchError(f"{hung(limit_s)}; PERMBENCH_PATIENCE gives it longer")

    def _receive(self) -> bool:
        had_begun, received = self.stream.has_begun, self._child.read()
        reports, now = self.stream.feed(received), clock.now()
        if not reports and self.stream.has_begun == had_begun:
            if received:
                self._child.resume()
            return False
        self._program.library_version = self.stream.library_version
        used = self._child.settle()
        spent, took_s = usage.between(self._used, used), now - self._since
        for report in reports:
            waited = _waited(report, spent, self._child.resumptions - self._resumptions, took_s)
            name = self._program.renamed(report.name, self._layout, 0)
            self.samples.append(
                PassSample(replace(report, name=name), took_s / len(reports), waited)
            )
        self._used, self._since, self.silent_s = used, now, 0
        return True

    def has_news(self, is_readable: bool, passed_s: float) -> bool:
        """Looks at the process, and returns whether it has begun, reported, or come to an end."""
        self.silent_s += passed_s
        try:
            if is_readable and self._receive():
                return True
            self._read_log()
            if self._child.has_ended:
                self.is_over, self.status = True, self._child.status
            elif not is_readable:
                self._child.resume_if_stopped()
            self._refuse_hang()
        except PermbenchError as error:
            self.is_over, self.hang = True, error
        return self.is_over


def wait_for(passes: Sequence[Pass], watch: Callable[[], None]) -> None:
    """Waits until each pass has news, and calls `watch` regularly meanwhile."""
    waiting, looked = list(passes), clock.now()
    while waiting:
        ready = process.readable([one.pipe for one in waiting], WAIT_S)
        before, looked = looked, clock.now()
        passed_s = min(looked - before, 2 * WAIT_S)  # more means that permbench was stopped
        waiting = [one for one in waiting if not one.has_news(one.pipe in ready, passed_s)]
        watch()

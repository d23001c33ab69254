"""Counts the instructions in the timed loop of any Google Benchmark program, under Valgrind.

Callgrind writes its counts whenever the program starts or stops the clock. So a fixture, the code
before the loop and whatever runs while the clock is paused can all be left out.
"""

import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.measure.counting import callgrind
from permbench.measure.counting.functions import CallGraph
from permbench.results import suite_output
from permbench.system import process

_START, _FINISH = "StartKeepRunning", "FinishKeepRunning"
_PAUSE, _RESUME = "PauseTiming", "ResumeTiming"
_TRIGGER = re.compile(r"^desc: Trigger: --dump-before=benchmark::State::(\w+)", re.MULTILINE)

# Runs a command, and returns None if that takes too long.
Launch = Callable[[process.Command], process.Finished | None]


@dataclass(frozen=True)
class Loop:
    """The instructions of one iteration, as a mean over those that were counted."""

    iterations: int
    by_function: dict[str, float]

    @property
    def instructions(self) -> float:
        return sum(self.by_function.values())


def timed_parts(output: str) -> list[tuple[int, list[str]]]:
    """Returns for each run of a loop how many threads took part, and the dumps that were made while
    its clock ran. A dump has the counts from the one before it up to its own trigger."""
    loops: list[tuple[int, list[str]]] = []
    running, is_paused, last = 0, False, ""
    for dump in output.split("\npart: "):
        trigger = match[1] if (match := _TRIGGER.search(dump)) else ""
        if running and not is_paused:
            loops[-1][1].append(dump)
        if trigger == _START:
            threads, dumps = loops.pop() if running else (0, [])
            loops.append((threads + 1, dumps))
        running += (trigger == _START) - (trigger == _FINISH)
        is_paused, last = trigger == _PAUSE and last != _FINISH, trigger
    return loops


def _run(command: process.Command, launch: Launch, folder: Path) -> tuple[process.Finished, str]:
    """Returns how the command ended, and Callgrind's output for the process that timed a loop. A
    script may have started that one."""
    place = str(folder).replace("%", "%%")
    triggers = (_START, _FINISH, _PAUSE, _RESUME)
    options = [
        *(f"--dump-before=benchmark::State::{trigger}()" for trigger in triggers),
        "--combine-dumps=yes", "--dump-line=no", "--trace-children=yes", "--read-inline-info=no",
        f"--callgrind-out-file={place}/counts.%p", f"--log-file={place}/log.%p",
    ]  # fmt: skip
    finished = launch([*callgrind.command(), *options, *command])
    if finished is None:
        raise PermbenchError("it takes too long under Valgrind")
    outputs = (file.read_text(errors="replace") for file in folder.glob("counts.*"))
    return finished, max(outputs, key=lambda text: text.count(_START), default="")


def count(command: process.Command, launch: Launch, name: str | None = None) -> Loop:
    """Counts the last run of the named benchmark, or else of any. The command must make Google
    Benchmark log its attempts."""
    if not shutil.which("valgrind"):
        raise PermbenchError("Valgrind is not installed")
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        finished, output = _run(command, launch, Path(folder))
        logs = "".join(file.read_text(errors="replace") for file in Path(folder).glob("log.*"))
    attempts, loops = suite_output.attempts(finished.stderr), timed_parts(output)
    if finished.status < 0 or not attempts:
        raise callgrind.failure(logs, PermbenchError(f"it {process.ending(finished.status)}"))
    for attempt, (threads, dumps) in zip(attempts[::-1], loops[::-1], strict=False):
        if name in (None, attempt.name):
            graph, iterations = CallGraph(), threads * attempt.iterations
            for dump in dumps:
                graph.add(dump.splitlines())
            costs = graph.by_function().items()
            return Loop(iterations, {function: cost / iterations for function, cost in costs})
    raise PermbenchError("Valgrind finds no timed loop in it, as happens without symbols")

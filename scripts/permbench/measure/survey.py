"""The first run of a user's program: brief, whole, by itself, and with no signal.

It finds out which benchmarks the program has, and shows how they behave when nothing disturbs them.
"""

import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.measure.lanes import Lanes
from permbench.measure.suite_pass import Pass, PassSample, wait_for
from permbench.measure.user_program import UserProgram, selecting
from permbench.results.suite_output import Reported
from permbench.system import clock, shared_libraries

CUT_OFF = "it ignores --benchmark_filter, so nothing after its crash could run"


@dataclass(eq=False)
class Survey:
    """A task that runs a program once, and then holds what one comparison knows of it."""

    program: UserProgram
    length_flag: str
    samples: list[PassSample] = field(default_factory=list)  # in the program's order
    start_s: float = 0  # the time before its first benchmark
    lost_s: float = 0  # the time that went into crashes and hangs
    status: int = 0  # some programs return a count, so only a change in this is a failure
    failure: PermbenchError | None = None  # how it ended, if that was no benchmark's doing
    crashed: dict[str, PermbenchError] = field(default_factory=dict)  # no later pass runs these
    runs: int = 1
    deaths: Counter[str] = field(default_factory=Counter)  # in later runs, by benchmark
    is_complete: bool = True  # if not, a crash keeps it from its later benchmarks
    needs_solitude: bool = False  # it cannot be held, or cannot run beside another process

    def _pass(self, lanes: Lanes) -> Pass:
        """Runs the program to its end, without the benchmarks that have crashed."""
        program, flags, began = self.program, [self.length_flag], clock.now()
        if self.crashed:
            known = [*program.listed_lines, *(sample.report.name for sample in self.samples)]
            flags.append(selecting([n for n in known if n not in self.crashed], self.crashed))
        trace, self.samples = Path(tempfile.mkdtemp(dir=program.folder)), []
        variables = shared_libraries.tracing_to(trace)
        with Pass(program, 0, flags, is_held=False, expected_s={}, variables=variables) as run:
            wait_for([run], lanes.watch)
            self.start_s = clock.now() - began
            while not run.is_over:
                wait_for([run], lanes.watch)
            self.samples, self.status, self.failure = run.samples, run.status, run.ending()
        program.note_loaded(shared_libraries.traced_in(trace))
        self.lost_s += 0 if run.stream.has_ended else clock.now() - began
        return run

    def _culprit(self, run: Pass) -> str:
        """Returns the benchmark in which a pass died. Its set-up runs before the log names it."""
        reported = [sample.report.name for sample in self.samples]
        if run.running and run.running not in reported[-1:]:
            return run.running
        lines = [line for line in self.program.listed_lines if line not in self.crashed]
        places = [index for index, line in enumerate(lines) if line in reported]
        return lines[min(max(places, default=-1) + 1, len(lines) - 1)] if lines else run.running

    def _first_pass(self, lanes: Lanes) -> Pass:
        run = self._pass(lanes)
        if run.running and not run.stream.has_begun and self.program.heeds_out:
            self.program.heeds_out = False  # it may have a file reporter of its own
            run = self._pass(lanes)
        if not run.stream.has_begun:
            assert self.failure
            if run.running:
                cause = (
                    "it passes its own reporters to RunSpecifiedBenchmarks, and none writes JSON"
                )
            elif run.status or run.hang:
                cause = ": ".join([str(self.failure), *self.failure.detail.splitlines()[-1:]])
            else:
                cause = "it ignored its flags"
            raise self.program.refusal(cause)
        return run

    def run(self, core: int, lanes: Lanes) -> None:
        """After a crash it starts again without that benchmark, so that each of the others still
        runs after those before it."""
        run, places = self._first_pass(lanes), dict[str, int]()
        while run.stream.has_begun and not run.stream.has_ended:
            name = self._culprit(run)
            if name in self.crashed:
                self.is_complete = False
                break
            assert self.failure
            self.crashed[name], places[name] = self.failure, len(self.samples)
            run = self._pass(lanes)
        for name, place in reversed(places.items()):
            self.samples.insert(place, PassSample(Reported(name)))
        if not (run.stream.has_ended and (run.status or run.hang)):
            self.failure = None

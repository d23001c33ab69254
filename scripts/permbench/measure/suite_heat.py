"""One round of a user's program in all its builds, on one core."""

import functools
import random
from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import NamedTuple

from permbench.errors import PermbenchError
from permbench.measure.lanes import Lanes
from permbench.measure.lineup import Clock, Lineup, Manner
from permbench.measure.probes import Probe, Reading
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.suite_pass import Pass, PassSample, wait_for
from permbench.measure.survey import Survey
from permbench.measure.user_program import selecting


@dataclass(frozen=True)
class Death:
    """A crash, a hang, or a failing exit status."""

    error: PermbenchError
    job: SuiteJob | None  # the benchmark that was running, if any was
    lost_s: float

    @property
    def place(self) -> str:
        return self.job.listed if self.job else ""


class DueBenchmark(NamedTuple):
    """A benchmark that a heat is to sample, in the builds in which it has not failed."""

    lineup: Lineup
    jobs: list[SuiteJob]  # one for each order


@dataclass
class Order:
    """What one build's pass is to run."""

    survey: Survey
    jobs: list[SuiteJob]  # all that it will run, in that order
    left_out: list[SuiteJob]
    expected_s: dict[str, float]


@dataclass(eq=False)
class _Side:
    order: Order
    run: Pass
    due: deque[SuiteJob]

    def is_at(self, job: SuiteJob) -> bool:
        return not self.run.is_over and bool(self.due) and self.due[0] is job


@dataclass(eq=False)
class SuiteHeat:
    """A task for one lane: a pass of each build, and what came of them.

    Passes in step are held after each benchmark. One that goes by CPU time then runs in all builds
    at once, so that the kernel interleaves them and they meet the same load.
    """

    steps: list[DueBenchmark]
    orders: list[Order]
    manner: Manner
    layout: int
    flags: Sequence[str]
    probe: Probe
    runs_to_end: bool = False  # otherwise a pass is ended after the last lineup
    samples: dict[SuiteJob, PassSample] = field(default_factory=dict, init=False)
    deaths: dict[Survey, Death] = field(default_factory=dict, init=False)
    is_out_of_step: bool = field(default=False, init=False)
    is_done: bool = field(default=False, init=False)

    @property
    def lineups(self) -> list[Lineup]:
        return [step.lineup for step in self.steps]

    @functools.cached_property
    def needs_all_cores(self) -> bool:
        return self.manner.is_alone or any(
            step.lineup.clock is not Clock.CPU for step in self.steps
        )

    @property
    def has_trouble(self) -> bool:
        return bool(self.deaths) or self.is_out_of_step

    def _start(self, order: Order, stack: ExitStack, lanes: Lanes) -> _Side:
        flags = list(self.flags)
        if order.left_out:
            names, others = ([job.listed for job in jobs] for jobs in (order.jobs, order.left_out))
            flags.append(selecting(names, others if self.manner.is_whole else ()))
        with lanes.starting:
            order.survey.runs += 1
            run = Pass(
                order.survey.program, self.layout, flags,
                is_held=not self.manner.is_alone, expected_s=order.expected_s, variables={},
            )  # fmt: skip
        return _Side(order, stack.enter_context(run), deque(order.jobs))

    def _note_end(self, side: _Side) -> None:
        run, survey = side.run, side.order.survey
        wanted = {job for step in self.steps for job in step.jobs}
        is_whole = run.stream.has_ended and wanted.isdisjoint(side.due)
        is_clean = not run.hang and (run.status == 0 or (run.status > 0 and survey.status))
        if not (is_whole and is_clean):
            named = (job for job in side.due if job.listed == run.running)
            next_due = side.due[0] if side.due and run.stream.has_begun and not is_whole else None
            self.deaths[survey] = Death(run.ending(), next(named, next_due), run.silent_s)

    def _wait(self, sides: list[_Side], lanes: Lanes, core: int | None = None) -> None:
        """Waits for the sides' next reports. With a core, it reads the probes there meanwhile."""
        readings: list[Reading] = []

        def watch() -> None:
            lanes.watch()
            if core is not None:
                readings.extend(filter(None, [self.probe.read(core)]))

        wait_for([side.run for side in sides], watch)
        for side in sides:
            for sample in side.run.samples:
                job = next((job for job in side.due if job.listed == sample.report.name), None)
                is_in_step = len(side.run.samples) == 1 and job and side.is_at(job)
                self.is_out_of_step |= not (self.manner.is_alone or is_in_step)
                if job:
                    side.due.remove(job)
                    sample.took_s /= len(sides)
                    sample.readings, self.samples[job] = readings, sample
            if side.run.is_over:
                self._note_end(side)

    def _advance(self, sides: list[_Side], lanes: Lanes, core: int | None = None) -> None:
        """Runs the sides' next benchmarks at once, on the core or else wherever they like."""
        has_all_cores = core is None and self.needs_all_cores
        with lanes.all_cores() if has_all_cores else lanes.sharing():
            for side in sides:
                side.run.go(core)
            self._wait(sides, lanes, core)

    def _finish(self, side: _Side, lanes: Lanes) -> None:
        while self.runs_to_end and not (side.run.is_over or lanes.is_cut_short()):
            self._advance([side], lanes)

    def _run_alone(self, index: int, lanes: Lanes) -> None:
        with ExitStack() as stack:
            side = self._start(self.orders[index], stack, lanes)
            for _, jobs in self.steps:
                while not (jobs[index] in self.samples or side.run.is_over or lanes.is_cut_short()):
                    self._advance([side], lanes)
            self._finish(side, lanes)

    def _run_in_step(self, indices: list[int], core: int, lanes: Lanes) -> None:
        with ExitStack() as stack:
            with lanes.sharing():
                sides = {index: self._start(self.orders[index], stack, lanes) for index in indices}
                self._wait(list(sides.values()), lanes)
            for lineup, jobs in self.steps:
                turn = [(sides[i], jobs[i]) for i in random.sample(indices, len(indices))]
                for side, job in turn:
                    while not (side.is_at(job) or job in self.samples):
                        if self.has_trouble or lanes.is_cut_short():
                            return
                        self._advance([side], lanes)
                if self.has_trouble or lanes.is_cut_short():
                    return
                ready = [side for side, job in turn if side.is_at(job)]
                if lineup.clock is Clock.CPU:
                    self._advance(ready, lanes, core)
                else:
                    for side in ready:
                        self._advance([side], lanes)
            for side in sides.values():
                self._finish(side, lanes)

    def run(self, core: int, lanes: Lanes) -> None:
        indices = random.sample(range(len(self.orders)), len(self.orders))
        if self.manner.is_alone:
            for index in indices:
                self._run_alone(index, lanes)
        else:
            self._run_in_step(indices, core, lanes)
        self.is_done = True

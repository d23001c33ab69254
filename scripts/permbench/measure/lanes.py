"""Spreads groups of runs over the timing cores. Each core has a thread, which lets the runs of one
group take turns, and then takes the next group."""

import itertools
import random
import threading
from collections.abc import Callable, Sequence
from concurrent import futures
from dataclasses import dataclass, field

from permbench.errors import PermbenchError
from permbench.measure import turns
from permbench.measure.harness import Sample
from permbench.measure.probes import Probe, Reading
from permbench.measure.rounds import Round, TurnTaker
from permbench.system import facilities

_TURNS_BETWEEN_READINGS = 4
_PROGRESS_EVERY_S = 0.25


class _AbandonedError(Exception):
    """Ends a core's thread, because the main thread has been interrupted or another has failed."""


@dataclass
class Heat:
    """The runs that share a core in one round, and what came of them."""

    numbers: dict[TurnTaker, int]  # which of its samples each benchmark is to take
    outcomes: dict[TurnTaker, Sample | PermbenchError] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)


class Lanes:
    """Runs a list of heats, in their order, on as many cores as there are."""

    def __init__(
        self,
        heats: Sequence[Heat],
        probe: Probe,
        turns_s: Sequence[float],
        is_cut_short: Callable[[], bool],
    ) -> None:
        """No further heat starts once `is_cut_short` returns true."""
        self._heats = itertools.takewhile(lambda _: not is_cut_short(), heats)
        self._probe, self._turns_s = probe, turns_s
        self._abandoned = threading.Event()
        # A program cannot start while another thread's new child still has it open for writing.
        # So one thread at a time takes a heat, copies its programs and starts them.
        self._starting = threading.Lock()

    def _watch(self) -> None:
        if self._abandoned.is_set():
            raise _AbandonedError

    def _run_next_heat(self, core: int) -> bool:
        """Returns False if there is no heat left."""
        with Round(core) as current:
            with self._starting:
                if (heat := next(self._heats, None)) is None:
                    return False
                entries = [run.enter(current, number) for run, number in heat.numbers.items()]
            count = itertools.count()

            def between_turns() -> None:
                self._watch()
                if next(count) % _TURNS_BETWEEN_READINGS == 0:
                    heat.readings += filter(None, [self._probe.read(core)])

            outcomes = turns.take(entries, self._turns_s, self._watch, between_turns)
            heat.outcomes = dict(zip(heat.numbers, outcomes, strict=True))
        return True

    def _run_lane(self, core: int) -> None:
        with facilities.pinned(core):  # so that no turn has to wake another core
            while self._run_next_heat(core):
                pass

    def run(self, cores: list[int], on_progress: Callable[[], None]) -> None:
        with futures.ThreadPoolExecutor(len(cores)) as pool:
            try:
                # The shuffle keeps a layout from always getting the same core.
                lanes = {pool.submit(self._run_lane, c) for c in random.sample(cores, len(cores))}
                while lanes:
                    ended, lanes = futures.wait(lanes, _PROGRESS_EVERY_S, futures.FIRST_EXCEPTION)
                    for lane in ended:
                        lane.result()
                    on_progress()
            finally:
                self._abandoned.set()

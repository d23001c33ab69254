"""The whole runs that share a core in one round."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from permbench.errors import PermbenchError
from permbench.measure import turns
from permbench.measure.harness import Sample
from permbench.measure.lanes import Lanes
from permbench.measure.probes import Probe, Reading
from permbench.measure.rounds import Round, TurnTaker
from permbench.system import facilities

_TURNS_BETWEEN_READINGS = 4


@dataclass
class Heat:
    """A task for one lane: the runs that are to take turns, and what came of them."""

    numbers: dict[TurnTaker, int]  # which of its samples each benchmark is to take
    probe: Probe
    turns_s: Sequence[float]
    outcomes: dict[TurnTaker, Sample | PermbenchError] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)

    def run(self, core: int, lanes: Lanes) -> None:
        count = itertools.count()

        def between_turns() -> None:
            lanes.watch()
            if next(count) % _TURNS_BETWEEN_READINGS == 0:
                self.readings += filter(None, [self.probe.read(core)])

        # This thread is pinned too, so that no turn has to wake another core.
        with facilities.pinned(core), Round(core) as current:
            with lanes.starting:
                entries = [run.enter(current, number) for run, number in self.numbers.items()]
            outcomes = turns.take(entries, self.turns_s, lanes.watch, between_turns)
            self.outcomes = dict(zip(self.numbers, outcomes, strict=True))

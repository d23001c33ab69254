"""Lets whole runs take turns on one core, so that they all meet the same load."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from permbench.errors import PermbenchError
from permbench.measure.harness import Harness, Sample
from permbench.measure.server import Watch

# Shorter turns slow the recursions by up to 4%, as each turn starts with a disturbed branch
# predictor. The length varies, so that the turns do not fall in step with the kernel's tick.
TURNS_S = (0.003, 0.004, 0.005)


class WaitsError(PermbenchError):
    """A run slept or started threads, so its CPU time is not its time."""

    def __init__(self) -> None:
        super().__init__("it waits")


@dataclass(frozen=True, eq=False)
class PendingRun:
    """One run of a round, with a process of its own that is warming up."""

    harness: Harness
    request: str
    expected_s: float


def take(
    entries: Sequence[PendingRun],
    turns_s: Sequence[float],
    watch: Watch,
    between_turns: Callable[[], None],
) -> list[Sample | PermbenchError]:
    """Carries out the runs, and returns each one's sample or error.

    The run that is least far along goes next, so that all start together and end together.
    `between_turns` is called while all are paused, and `watch` during any other wait.
    """
    for entry in entries:
        entry.harness.finish_warming_up(watch)
    calls = {entry: entry.harness.call(entry.request, entry.expected_s) for entry in entries}
    progress = dict.fromkeys(random.sample(entries, len(entries)), 0.0)
    outcomes: dict[PendingRun, Sample | PermbenchError] = {}
    while progress:
        between_turns()
        entry, turn_s = min(progress, key=progress.__getitem__), random.choice(turns_s)
        call = calls[entry]
        try:
            if sample := call.run_for(turn_s):
                outcomes[entry] = sample
            elif call.waits:
                outcomes[entry] = WaitsError()
        except PermbenchError as error:
            outcomes[entry] = error
        if entry in outcomes:
            entry.harness.close()
            del progress[entry]
        else:
            call.pause()
            progress[entry] += turn_s / entry.expected_s
    return [outcomes[entry] for entry in entries]

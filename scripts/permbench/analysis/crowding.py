"""Tells from a stored result whether other programs took turns on its cores.

That stretches a wall-clock time, but not the CPU time beside it. So does a benchmark's own waiting,
which is part of its speed. Load is told from waiting by its striking many benchmarks at once.
"""

import statistics
from typing import NamedTuple

from permbench.analysis.series import typical_s
from permbench.results.common import Result, Series

_LEAST, _MOST = 1.1, 20  # the range of wall-clock time over CPU time that load is taken to cause
_UNEVEN = 3  # load stretches no benchmark by more than this multiple of the median


def _stretch(series: Series) -> float | None:
    wall_s, cpu_s = typical_s(series), series.on_cpu and typical_s(series.on_cpu)
    return wall_s / cpu_s if wall_s and cpu_s else None


class Crowding(NamedTuple):
    factor: float = 1  # by how much the wall-clock times may have been stretched
    # Whether the recorded load confirms it. If not, all the benchmarks may have waited instead.
    is_certain: bool = False

    @property
    def is_seen(self) -> bool:
        return self.factor > 1

    def only_computes(self, series: Series) -> bool:
        """Whether the benchmark's CPU time is the time that it would take on an idle machine."""
        stretch, most = _stretch(series), _UNEVEN * self.factor if self.is_seen else _LEAST
        return stretch is not None and 1 / _LEAST <= stretch <= most


def of(result: Result) -> Crowding:
    is_loaded = result.load > _LEAST
    stretches = list(filter(None, map(_stretch, result.series)))
    if not stretches:
        return Crowding(result.load, is_certain=True) if is_loaded else Crowding()
    struck = [stretch for stretch in stretches if _LEAST < stretch <= _MOST]
    if len(struck) < max(min(len(stretches), 2), len(stretches) / 4):
        return Crowding()
    return Crowding(statistics.median(struck), is_loaded and len(struck) > 1)

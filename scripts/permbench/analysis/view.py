"""One build of one run: the unit that tables and charts put side by side."""

import functools
import math
from dataclasses import dataclass, replace

from permbench.analysis import bursts, statistics
from permbench.analysis.bursts import Bursts
from permbench.analysis.statistics import Estimate
from permbench.published import PUBLISHED_N, SPELLINGS
from permbench.results.model import GOOGLE_BENCHMARK, OPERATION, Case, Measurement, Result, Run


@dataclass(frozen=True)
class Setting:
    workload: str
    n: int
    threads: int = 1

    @staticmethod
    def of(case: Case) -> "Setting":
        return Setting(case.workload, case.n, case.threads)

    @property
    def work(self) -> str:
        return self.workload + (f", {self.threads} threads" if self.threads > 1 else "")

    @property
    def label(self) -> str:
        return f"n = {self.n}, {self.work}"


class BuildView:
    def __init__(self, run: Run, index: int, label: str) -> None:
        self.run = run
        self.build = run.builds[index]
        self.index = index
        self.label = label
        self._bursts: dict[tuple[int, int], Bursts] = {}
        mine = [each for each in run.measurements if each.build == index and each.samples_s]
        self._by_key = {
            (each.tool, each.case.generator, Setting.of(each.case)): each for each in mine
        }
        timed = [each for each in mine if each.tool == GOOGLE_BENCHMARK]
        self.operations = [each for each in timed if each.case.form == OPERATION]
        self._in_cells = [row for cell in run.cells for row in cell.rows if row.build == index]
        self.enumerations = [each for each in timed if each.case.form != OPERATION]

    def find(
        self, generator: str, setting: Setting, tool: str = GOOGLE_BENCHMARK
    ) -> Measurement | None:
        return self._by_key.get((tool, generator, setting))

    def bursts_of(self, measurement: Measurement, rounds: int | None = None) -> Bursts:
        key = (id(measurement), rounds or len(measurement.bursts))
        if key not in self._bursts:
            self._bursts[key] = Bursts(measurement, key[1])
        return self._bursts[key]

    @functools.cached_property
    def was_quiet(self) -> bool:
        """Whether nothing shared the core at some time in the run. True if that is not known."""
        timed = self.enumerations + self.operations + self._in_cells
        return bursts.was_ever_quiet(self.bursts_of(each) for each in timed if each.bursts)

    @functools.cached_property
    def _settled(self) -> set[int]:
        """The ids of the measurements whose undisturbed times are good enough to compare. Table 2's
        rows get the most bursts. The other contenders, and the grid, can each have too few to have
        met the run's quiet moments, and then go by their typical times together."""
        rows = {name for names in SPELLINGS.values() for name in names}
        timed = self.enumerations + self.operations
        settled = [each for each in timed if each.case.generator in rows]
        for group in ([each for each in timed if each.case.generator not in rows], self._in_cells):
            if bursts.are_settled([self.bursts_of(each) for each in group if each.bursts]):
                settled += group
        return {id(each) for each in settled if each.bursts and self.was_quiet}

    def lone_floor(self, measurement: Measurement) -> float:
        """The logarithm of its undisturbed time, or NaN unless its own bursts pin that down."""
        if len(measurement.bursts) > 1 and self.was_quiet:
            found = self.bursts_of(measurement)
            if bursts.are_settled([found]):
                return found.floor
        return math.nan

    def by_undisturbed(self, *measurements: Measurement) -> bool:
        return all(id(each) in self._settled for each in measurements)

    def undisturbed(self, measurement: Measurement) -> Estimate | None:
        """None for whole runs that are too long to meet no load."""
        if not measurement.bursts:
            return None
        return bursts.undisturbed(self.bursts_of(measurement), quiet=self.was_quiet)

    def best(self, measurement: Measurement) -> Estimate:
        """The time to set beside the others of its setting, or of the grid: undisturbed if the run
        found that for all of them, and otherwise typical."""
        is_cell = any(measurement is each for each in self._in_cells)
        beside = (
            self._in_cells if is_cell else [*self.at(Setting.of(measurement.case)), measurement]
        )
        alike = self.by_undisturbed(*(each for each in beside if each.samples_s))
        return (self.undisturbed(measurement) if alike else None) or typical(measurement)

    def ratio_of(self, top: Measurement, bottom: Measurement) -> Estimate | None:
        """Like with like: of undisturbed times if the run found them, else of the middle bursts,
        and round by round where those are few."""
        rounds = min(len(top.bursts), len(bottom.bursts))
        if self.by_undisturbed(top, bottom):
            return bursts.undisturbed(self.bursts_of(top, rounds), self.bursts_of(bottom, rounds))
        if rounds >= bursts.FEWEST_ROUNDS:
            ratio: Estimate | None = bursts.ratio_under_load(
                self.bursts_of(top, rounds), self.bursts_of(bottom, rounds)
            )
        else:
            ratio = statistics.paired_ratio(top.samples_s, bottom.samples_s)
        return ratio.widened(bursts.LOAD_EFFECT) if ratio and not self.was_quiet else ratio

    def ratio(
        self, top: str, bottom: str, setting: Setting, bottom_setting: Setting | None = None
    ) -> Estimate | None:
        """The time of `top` over the time of `bottom`."""
        a, b = self.find(top, setting), self.find(bottom, bottom_setting or setting)
        return self.ratio_of(a, b) if a and b else None

    def table2_ratios(self, spelling: str, setting: Setting) -> list[Estimate | None]:
        """Lex's and swap's time over Heap's."""
        heap, *others = SPELLINGS[spelling]
        return [self.ratio(name, heap, setting) for name in others]

    def thread_gain(self, threaded: Measurement) -> Estimate | None:
        """Wall time over wall time. Format 1 has only CPU time for one thread."""
        alone = replace(threaded.case, threads=1)
        bases = [
            each for each in self.run.wall_runs if (each.build, each.case) == (self.index, alone)
        ]
        base = bases[0] if bases else self.find(alone.generator, Setting.of(alone))
        return statistics.paired_ratio(base.samples_s, threaded.samples_s) if base else None

    def settings(self) -> list[Setting]:
        """Each workload and thread count, at the largest n measured."""
        largest = max((each.case.n for each in self.enumerations), default=0)
        return list(
            dict.fromkeys(
                Setting.of(each.case) for each in self.enumerations if each.case.n == largest
            )
        )

    def at(self, setting: Setting) -> list[Measurement]:
        return [each for each in self.enumerations if Setting.of(each.case) == setting]

    def table2_setting(self) -> Setting | None:
        """The closest that the run comes to the published conditions."""
        rows = [name for names in SPELLINGS.values() for name in names]
        return max(
            (Setting.of(each.case) for each in self.enumerations if each.case.generator in rows),
            key=lambda s: (s.workload == "barrier", s.threads == 1, s.n == PUBLISHED_N, s.n),
            default=None,
        )


def typical(measurement: Measurement) -> Estimate:
    """The seconds that it took under this run's load."""
    return statistics.typical(measurement.samples_s)


def nanoseconds(seconds: Estimate, case: Case) -> Estimate:
    """For one permutation, or one call."""
    return seconds.times(1e9 / case.items)


def views_of(results: list[Result]) -> list[BuildView]:
    runs = [(result.label, result.run) for result in results if result.run]
    return [
        BuildView(run, index, f"{label}: {build.label}" if len(runs) > 1 else build.label)
        for label, run in runs
        for index, build in enumerate(run.builds)
        if any(each.build == index for each in run.timed())
    ]

"""Looks up the times and ratios of one build of one run, for tables and charts."""

from dataclasses import dataclass, replace

from permbench.analysis import statistics
from permbench.analysis.figures import Figures
from permbench.analysis.statistics import Estimate
from permbench.published import IN_ONE_FORM, PUBLISHED_N, SPELLINGS
from permbench.results.cases import Case, Enumeration, Operation, ProgramCase, Pruned
from permbench.results.common import Result
from permbench.results.model import GOOGLE_BENCHMARK, Measurement, Run


@dataclass(frozen=True)
class Contest:
    """What contenders must have in common to be compared with each other."""

    workload: str
    n: int
    threads: int = 1

    @staticmethod
    def of(case: Case) -> "Contest":
        return Contest(case.workload, case.n, case.threads)

    @property
    def work(self) -> str:
        """The workload and the threads, in words for a reader."""
        work = "generation only" if self.workload == "barrier" else self.workload
        return work + (f", {self.threads} threads" if self.threads > 1 else "")

    @property
    def label(self) -> str:
        return f"n = {self.n}, {self.work}"


class BuildView:
    """The measurements of one build of a run, and their figures.

    `timed` has those that Google Benchmark sampled. `operations`, `programs`, `searches` and
    `enumerations` divide them by the kind of case.
    """

    def __init__(self, run: Run, index: int, prefix: str, figures: dict[int, Figures]) -> None:
        """`index` is the build's place in the run. `figures` goes by a measurement's id()."""
        self.run = run
        self.build = run.builds[index]
        self.index = index
        self.label, self.compiler_label = prefix + self.build.label, prefix + self.build.compiler
        self._figures = figures
        sampled = [row for row in run.measurements if row.build == index and row.samples_s]
        self._by_key = {
            (row.tool, row.case.generator, Contest.of(row.case)): row for row in sampled
        }
        self.timed = [row for row in sampled if row.tool == GOOGLE_BENCHMARK]
        self.operations = [row for row in self.timed if isinstance(row.case, Operation)]
        self.programs = [row for row in self.timed if isinstance(row.case, ProgramCase)]
        self.searches = [row for row in self.timed if isinstance(row.case, Pruned)]
        self.enumerations = [row for row in self.timed if isinstance(row.case, Enumeration)]

    @property
    def shown(self) -> list[tuple["BuildView", Measurement]]:
        """All its measurements, in the form that render.notes takes for the notes under a table."""
        return [(self, measurement) for measurement in self.timed]

    def find(
        self, generator: str, contest: Contest, tool: str = GOOGLE_BENCHMARK
    ) -> Measurement | None:
        return self._by_key.get((tool, generator, contest))

    def unoptimised(self, generator: str) -> Measurement | None:
        """Returns the measurement of one of libperm's generators at -O0, if the run has it."""
        rows = (row for row in self.run.unoptimised if row.build == self.index and row.samples_s)
        return next((row for row in rows if row.case.plain_generator == generator), None)

    def figures(self, measurement: Measurement) -> Figures:
        return self._figures[id(measurement)]

    def time(self, measurement: Measurement) -> Estimate:
        return self.figures(measurement).time

    def cycles(self, measurement: Measurement) -> Estimate | None:
        """Returns the cycles for one permutation or call, or None if they are not known."""
        rounds = self.figures(measurement).cycles
        return statistics.figure(rounds).times(1 / measurement.case.items) if rounds else None

    def ratio_of(self, top: Measurement, bottom: Measurement) -> Estimate | None:
        return self.figures(top).over(self.figures(bottom))

    def ratio(
        self, top: str, bottom: str, contest: Contest, bottom_contest: Contest | None = None
    ) -> Estimate | None:
        """Returns the time of the generator `top` over that of `bottom`, or None if either was not
        timed. Both are taken in `contest`, unless `bottom_contest` is given."""
        a, b = self.find(top, contest), self.find(bottom, bottom_contest or contest)
        return self.ratio_of(a, b) if a and b else None

    def table2_ratios(self, spelling: str, contest: Contest) -> list[Estimate | None]:
        """Returns lex's and swap's time over Heap's, for the listings or for libperm's code."""
        heap, *others = SPELLINGS[spelling]
        return [self.ratio(name, heap, contest) for name in others]

    def thread_gain(self, threaded: Measurement) -> Estimate | None:
        """Returns how many times as fast the threads are as one thread, by the wall clock. Where
        the run has no wall time for one thread, as in format 1, its CPU time stands in."""
        one_thread = replace(threaded.case, threads=1)
        for wall_run in self.run.wall_runs:
            if (wall_run.build, wall_run.case) == (self.index, one_thread):
                return self.ratio_of(wall_run, threaded)
        base = self.find(one_thread.generator, Contest.of(one_thread))
        return self.ratio_of(base, threaded) if base else None

    def contests(self) -> list[Contest]:
        """Returns each workload and thread count that was enumerated at the largest n measured."""
        largest = max((row.case.n for row in self.enumerations), default=0)
        return list(
            dict.fromkeys(
                Contest.of(row.case) for row in self.enumerations if row.case.n == largest
            )
        )

    def at(self, contest: Contest) -> list[Measurement]:
        """Returns the enumerations that were timed in that contest."""
        return [row for row in self.enumerations if Contest.of(row.case) == contest]

    def table2_contest(self) -> Contest | None:
        """Returns the contest of Table 2's generators that is closest to the article's.

        It prefers generation only, then one thread, then the published n, and then a larger n. A
        user's own workload never counts.
        """
        generators = [name for names in (SPELLINGS | IN_ONE_FORM).values() for name in names]
        return max(
            (
                Contest.of(row.case)
                for row in self.enumerations
                if row.case.generator in generators and not row.answer
            ),
            key=lambda contest: (
                contest.workload == "barrier",
                contest.threads == 1,
                contest.n == PUBLISHED_N,
                contest.n,
            ),
            default=None,
        )


def nanoseconds(seconds: Estimate, case: Case) -> Estimate:
    """Converts the time of a sample to nanoseconds for one permutation or call."""
    return seconds.times(1e9 / case.items)


def builds_of(run: Run, prefix: str = "") -> list[BuildView]:
    """Returns a view of each build of the run, with `prefix` in front of its label."""
    figures = {id(row): Figures(row, run) for row in run.all_measurements()}
    return [BuildView(run, index, prefix, figures) for index in range(len(run.builds))]


def views_of(results: list[Result]) -> list[BuildView]:
    """Returns a view of each build that has times. With several runs, a label also names its
    run."""
    runs = [(result.label, result.run) for result in results if result.run]
    runs = [(label, run) for label, run in runs if not run.gate]
    views = [view for label, run in runs for view in builds_of(run, f"{label}: " * (len(runs) > 1))]
    return [view for view in views if view.timed]

"""One build of one run: the unit that tables and charts put side by side."""

from dataclasses import dataclass, replace

from permbench.analysis import statistics
from permbench.analysis.figures import Figures, of_run
from permbench.analysis.statistics import Estimate
from permbench.published import PUBLISHED_N, SPELLINGS, TITLES
from permbench.results.cases import Case, Enumeration, Operation, ProgramCase, Pruned
from permbench.results.model import GOOGLE_BENCHMARK, Measurement, Result, Run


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
        work = "generation only" if self.workload == "barrier" else self.workload
        return work + (f", {self.threads} threads" if self.threads > 1 else "")

    @property
    def label(self) -> str:
        return f"n = {self.n}, {self.work}"


class BuildView:
    def __init__(self, run: Run, index: int, label: str, figures: dict[int, Figures]) -> None:
        """`figures` are those of the whole run, as `of_run` gives them."""
        self.run = run
        self.build = run.builds[index]
        self.index = index
        self.label = label
        self._figures = figures
        mine = [each for each in run.measurements if each.build == index and each.samples_s]
        self._by_key = {
            (each.tool, each.case.generator, Setting.of(each.case)): each for each in mine
        }
        self.timed = [each for each in mine if each.tool == GOOGLE_BENCHMARK]
        self.operations = [each for each in self.timed if isinstance(each.case, Operation)]
        self.programs = [each for each in self.timed if isinstance(each.case, ProgramCase)]
        self.searches = [each for each in self.timed if isinstance(each.case, Pruned)]
        self.enumerations = [e for e in self.timed if isinstance(e.case, Enumeration)]

    @property
    def shown(self) -> list[tuple["BuildView", Measurement]]:
        """All its times, in the form that the notes under a table take."""
        return [(self, each) for each in self.timed]

    def find(
        self, generator: str, setting: Setting, tool: str = GOOGLE_BENCHMARK
    ) -> Measurement | None:
        return self._by_key.get((tool, generator, setting))

    def unoptimised(self, generator: str) -> Measurement | None:
        rows = (
            each for each in self.run.unoptimised if each.build == self.index and each.samples_s
        )
        return next((e for e in rows if e.case.generator.partition(":")[0] == generator), None)

    def figures(self, measurement: Measurement) -> Figures:
        return self._figures[id(measurement)]

    def is_alone(self, measurement: Measurement) -> bool:
        """Whether its time is that with the core alone."""
        return not self.figures(measurement).includes_load

    def time_alone(self, measurement: Measurement) -> Estimate | None:
        rounds = self.figures(measurement).alone
        return statistics.figure(rounds) if rounds else None

    def time(self, measurement: Measurement) -> Estimate:
        return self.figures(measurement).time

    def cycles(self, measurement: Measurement) -> Estimate | None:
        """For one permutation, or one call."""
        rounds = self.figures(measurement).cycles
        return statistics.figure(rounds).times(1 / measurement.case.items) if rounds else None

    def ratio_of(self, top: Measurement, bottom: Measurement) -> Estimate | None:
        return self.figures(top).over(self.figures(bottom))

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
        one_thread = replace(threaded.case, threads=1)
        for wall_run in self.run.wall_runs:
            if (wall_run.build, wall_run.case) == (self.index, one_thread):
                return self.ratio_of(wall_run, threaded)
        base = self.find(one_thread.generator, Setting.of(one_thread))
        return self.ratio_of(base, threaded) if base else None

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
        """The closest that the run comes to the published conditions. A user's work is not near."""
        rows = [name for names in SPELLINGS.values() for name in names] + list(TITLES)
        return max(
            (
                Setting.of(e.case)
                for e in self.enumerations
                if e.case.generator in rows and not e.answer
            ),
            key=lambda s: (s.workload == "barrier", s.threads == 1, s.n == PUBLISHED_N, s.n),
            default=None,
        )


def nanoseconds(seconds: Estimate, case: Case) -> Estimate:
    """For one permutation, or one call."""
    return seconds.times(1e9 / case.items)


def builds_of(run: Run, prefix: str = "") -> list[BuildView]:
    figures = of_run(run)
    return [
        BuildView(run, at, prefix + build.label, figures) for at, build in enumerate(run.builds)
    ]


def views_of(results: list[Result]) -> list[BuildView]:
    """The builds that have times. Where there are several runs, each label names its run."""
    runs = [(result.label, result.run) for result in results if result.run]
    views = [view for label, run in runs for view in builds_of(run, f"{label}: " * (len(runs) > 1))]
    return [view for view in views if view.timed]

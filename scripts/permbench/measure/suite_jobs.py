"""The benchmarks of a user's programs, under names that tell them apart."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from permbench.measure.suite_pass import PassSample
from permbench.measure.survey import Survey
from permbench.results import google_benchmark, names, suite_output
from permbench.results.cases import case_of
from permbench.results.common import Series
from permbench.results.model import GOOGLE_BENCHMARK, LAYOUTS, Measurement, Method
from permbench.system.privacy import shareable

_THREADS = re.compile(r"/threads:(\d+)(?=/|$)")
_SAME_WORK = 1e-3  # the relative difference that rounding may cause


@dataclass(eq=False)
class SuiteJob:
    """One benchmark of a user's program in one build."""

    measurement: Measurement
    survey: Survey  # that of its program
    first: PassSample  # its sample in the survey
    plain_name: str  # its name without a number or a label
    # How long its latest short and full sample took, by whether it was full.
    costs_s: dict[bool, float] = field(default_factory=dict)
    # What it declares that an iteration processes. It is 0 once two samples have differed in that,
    # as they do where a program forgets to multiply by the iterations.
    work: float = 0

    def __post_init__(self) -> None:
        self.costs_s[False], self.work = self.first.took_s, self.first.report.work

    @property
    def listed(self) -> str:
        """The program's name for it."""
        return self.first.report.name

    @property
    def declared_clock(self) -> str | None:
        has_threads = self.measurement.case.threads > 1
        return suite_output.declared_clock(self.listed) or ("real" if has_threads else None)

    @property
    def divided_by(self) -> int:
        """The number by which Google Benchmark has divided its time."""
        is_divided = google_benchmark.divides_by_threads(self.survey.program.library_version)
        return self.measurement.case.threads if is_divided else 1

    def learn_from(self, sample: PassSample, *, is_full: bool) -> None:
        self.costs_s[is_full] = sample.took_s
        if not math.isclose(sample.report.work, self.work, rel_tol=_SAME_WORK):
            self.work = 0

    def work_over(self, other: "SuiteJob") -> float:
        """Returns how many times as much work an iteration declares, or 1 if either declares
        none. With threads, the rates of two versions of Google Benchmark do not compare."""
        versions = {job.survey.program.library_version for job in (self, other)}
        if self.measurement.case.threads > 1 and len(versions) > 1:
            return 1
        differs = not math.isclose(self.work, other.work, rel_tol=_SAME_WORK)
        return self.work / other.work if self.work and other.work and differs else 1


def jobs_of(builds: Sequence[Sequence[Survey]]) -> list[dict[str, SuiteJob]]:
    """Returns each build's jobs by name, in the order in which they run.

    A name that occurs twice in a program gets a number. One that occurs in two programs gets the
    program's label in front.
    """
    shown = {
        survey: [shareable(survey.program.without_places(s.report.name)) for s in survey.samples]
        for build in builds
        for survey in build
    }
    labels = defaultdict(set)
    for survey, plain_names in shown.items():
        for plain in plain_names:
            labels[plain].add(survey.program.label)
    layouts = LAYOUTS if any(survey.program.has_layouts for survey in shown) else 1
    suites: list[dict[str, SuiteJob]] = [{} for _ in builds]
    for index, build in enumerate(builds):
        for survey in build:
            program, numbered = survey.program, names.number_repeats([*map(Series, shown[survey])])
            for sample, plain, series in zip(survey.samples, shown[survey], numbered, strict=True):
                is_ambiguous = len(labels[plain]) > 1 and max(map(len, builds)) > 1
                name = f"{shareable(program.label)}: {series.name}" if is_ambiguous else series.name
                threads = max(map(int, ["1", *_THREADS.findall(plain)]))
                case = case_of(name, "program", "", program.path.name, 1, threads)
                timed = Measurement(
                    case, index, GOOGLE_BENCHMARK, method=Method.ROW, layouts=layouts
                )
                suites[index][name] = SuiteJob(timed, survey, sample, plain)
    return suites

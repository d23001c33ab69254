"""The jobs of a run: enters them, verifies them, and takes out those that fail."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from permbench.errors import PermbenchError, tell
from permbench.measure import pilot
from permbench.measure.harness import Catalog, Harness
from permbench.measure.job import Job
from permbench.measure.programs import STEADY_BASELINE, Load, Programs
from permbench.published import PUBLISHED_N, SPELLINGS
from permbench.results.model import (
    BASELINE,
    CANDIDATE,
    GOOGLE_BENCHMARK,
    HYPERFINE,
    LAYOUTS,
    LIMIT_FORM,
    OPERATION,
    Case,
    Cell,
    Measurement,
)
from permbench.text import without_folders

_TABLE_2_REPEATS = 5  # its rows are the main question, and get more of the bursts
_VERIFYING = "failed verification: "


def stored_text(error: PermbenchError) -> str:
    return without_folders(f"{error}\n{error.detail}".strip())


def new_job(case: Case, build: int, programs: Programs, candidates: list[str]) -> Job:
    job = Job(Measurement(case, build, GOOGLE_BENCHMARK), programs, case)
    if case.form == CANDIDATE:
        job.asked = replace(case, generator=CANDIDATE)
        job.load = Load(candidate=candidates.index(case.generator))
    elif case.workload == "barrier" and any(case.generator in row for row in SPELLINGS.values()):
        job.repeats = _TABLE_2_REPEATS
    return job


def _without_too_small(jobs: list[Job]) -> list[Job]:
    """Leaves out the sizes below a candidate's least n. One that has no other size left, or does
    not load, stays for verification to say why."""
    for load in dict.fromkeys(job.load for job in jobs if job.asked.form == CANDIDATE):
        own = [job for job in jobs if job.load == load]
        with suppress(PermbenchError), own[0].harness() as harness:
            least_n = own[0].least_n(harness)
            small = [job for job in own if job.asked.n < least_n]
            if 0 < len(small) < len(own):
                tell(f"{own[0].measurement.case.generator} is left out below n = {least_n}")
                jobs = [job for job in jobs if job not in small]
    return jobs


class Harnesses(ExitStack):
    """One process for all the jobs that a program serves in a layout."""

    def __init__(self, core: int) -> None:
        super().__init__()
        self.core = core
        self._open: dict[tuple[Programs, Load, int], Harness] = {}

    def of(self, job: Job, layout: int = 0) -> Harness:
        key = (job.programs, job.load, layout)
        if key not in self._open:
            self._open[key] = self.enter_context(job.harness(layout, self.core))
        return self._open[key]

    def close(self) -> None:
        self._open.clear()
        super().close()


class Roster:
    def __init__(self, on_failure: Callable[[Measurement], None], cores: list[int]) -> None:
        self.jobs: list[Job] = []
        self.cores = cores
        self._on_failure = on_failure
        self._catalogs: dict[tuple[Programs, Load], list[Catalog]] = {}
        self._cells: list[Cell] = []

    @contextmanager
    def guarding(self, job: Job, stage: str = "") -> Iterator[None]:
        """A failure takes away every time of that contender in that build; the rest go on."""
        try:
            yield
        except PermbenchError as error:
            failed = job.measurement
            alone = failed.tool == HYPERFINE or failed.case.form == OPERATION
            for other in (each.measurement for each in ([job] if alone else self.jobs)):
                if (other.build, other.case.generator) == (failed.build, failed.case.generator):
                    other.fail(stage + stored_text(error))
            self._on_failure(failed)

    def healthy(self) -> Iterator[Job]:
        return (job for job in self.jobs if job.measurement.error is None)

    def add(
        self, build: int, programs: Programs, cases: list[Case], candidates: list[str]
    ) -> list[Measurement]:
        added = [new_job(case, build, programs, candidates) for case in cases]
        added = _without_too_small(added)
        self.jobs += added
        return [job.measurement for job in added]

    def add_grid(self, build: int, programs: Programs) -> list[Cell]:
        """Each cell's rows come from the harness in the order Heap, lex, swap."""
        load = Load(grid=True)
        cells: dict[str, Cell] = {}
        with programs.harness(load=load) as harness:
            contenders = harness.catalog().contenders.values()
        for each in contenders:
            if label := each.name.partition(":")[2]:
                array, exchange, flags, visit = label.split(":")
                cell = cells.setdefault(label, Cell(array, exchange, flags, visit, []))
                case = Case(each.name, each.form, each.order, visit, PUBLISHED_N)
                cell.rows.append(Measurement(case, build, GOOGLE_BENCHMARK))
                self.jobs.append(
                    Job(cell.rows[-1], programs, replace(case, workload="barrier"), load)
                )
        self._cells += cells.values()
        return list(cells.values())

    def _catalogs_of(self, job: Job, harnesses: Harnesses) -> list[Catalog]:
        key = (job.programs, job.load)
        if key not in self._catalogs:
            self._catalogs[key] = [harnesses.of(job, at).catalog() for at in range(LAYOUTS)]
        return self._catalogs[key]

    def _record_build(self, job: Job, catalogs: list[Catalog]) -> None:
        case = job.asked
        job.measurement.flags = job.programs.flags(case, job.load)
        if case.form != OPERATION:
            job.measurement.offsets = [
                each.contenders[case.generator].offsets[case.workload] for each in catalogs
            ]

    def verify_and_estimate(self) -> None:
        verified: set[tuple[int, str]] = set()
        with Harnesses(self.cores[0]) as harnesses:
            for job in self.healthy():
                with self.guarding(job, _VERIFYING):
                    harness, catalogs = harnesses.of(job), self._catalogs_of(job, harnesses)
                    key = (job.measurement.build, job.measurement.case.generator)
                    if key not in verified:
                        job.verify(harness)
                        verified.add(key)
                    pilot.prepare(job, harness, catalogs[0])
                    if job.asked.generator == BASELINE:
                        self._choose_baseline(job, harness)
                    self._record_build(job, catalogs)
            self._look_for_removed_work(harnesses)

    def _choose_baseline(self, job: Job, harness: Harness) -> None:
        if pilot.steady_baseline_is_faster(job, self.cores[0]):
            job.asked = replace(job.asked, generator=STEADY_BASELINE)
            harness.verify(job.asked)

    def _look_for_removed_work(self, harnesses: Harnesses) -> None:
        jobs = {id(job.measurement): job for job in self.healthy()}
        for cell in self._cells:
            cell.written = [None] * len(cell.rows)
            for index, row in enumerate(cell.rows):
                if cell.may_lose_work and (job := jobs.get(id(row))):
                    with self.guarding(job, _VERIFYING):
                        cell.written[index] = harnesses.of(job).share_written(job.asked)

    def count_unordered(self) -> None:
        """Those without an order must end each timed run as they end a counted one. This is apart
        from verification because it takes as long as a timed run."""
        end_states: dict[tuple[int, str, int], str] = {}
        for job in self.healthy():
            case = job.measurement.case
            if not case.order and case.form not in (OPERATION, LIMIT_FORM):
                key = (job.measurement.build, case.generator, case.n)
                with self.guarding(job, _VERIFYING), job.harness() as harness:
                    if key not in end_states:
                        end_states[key] = harness.count(job.asked, job.expected_s)
                    job.end_state = end_states[key]
                    job.prove_timed_code()

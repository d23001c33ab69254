"""The client of the harness, `perm-bench --serve`. bench/harness/serve.c lists the requests."""

import os
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from permbench.errors import PermbenchError
from permbench.measure.server import Server, Watch, time_limit
from permbench.results import google_benchmark
from permbench.results.cases import CandidateCase, Case, Enumeration, case_of
from permbench.results.model import BASELINE

# The two ways to time a part of a run: until a timer ends it, or over a range of ranks.
TIMER, RANGE = "timer", "range"
CANDIDATE = "candidate"  # the harness's name for the user's generator that it has loaded
# A second build of the baseline, padded so that no jump touches a 32-byte boundary.
STEADY_BASELINE = f"{BASELINE}-steady"
LARGEST_VERIFIED_N = 9
_ZERO_TIME_RETRIES = 20


class _ZeroTimeError(PermbenchError):
    """A sample's time was zero. In a virtual machine, the CPU clock can stand still while the
    kernel deducts time that the host took, so such a sample is worth another try."""


@dataclass(frozen=True)
class Contender:
    """A generator that the harness can time, as the harness describes it."""

    name: str
    form: str  # the kind of generator; see results/cases.py
    order: str
    workloads: list[str]
    slicing: str  # TIMER, RANGE, or "" if it can only be timed whole
    takes_ranges: bool  # whether it can visit just a range of ranks, which threads need
    offsets: dict[str, int]  # by workload, where the runner starts within a 64-byte cache line
    least_n: int = 0  # the smallest n that a candidate supports

    def case(self, workload: str, n: int, threads: int = 1) -> Case:
        return case_of(self.name, self.form, self.order, workload, n, threads)


@dataclass(frozen=True)
class Catalog:
    """Everything that one harness program can run."""

    isa: str  # the instruction set that the vector kernels use
    has_threads: bool  # whether it was built with OpenMP
    contenders: dict[str, Contender]
    operations: list[Case]
    even_workloads: list[str]  # those whose cost is steady, so that a part can stand for the whole

    @property
    def offered(self) -> list[Contender]:
        """The contenders that a user can choose, which excludes the baseline's second build."""
        return [entry for name, entry in self.contenders.items() if name != STEADY_BASELINE]


@dataclass(frozen=True)
class Sample:
    """The harness's report of one timed request. The times are for one iteration."""

    real_s: float
    cpu_s: float
    label: str  # the array's final state, where the harness reports it
    # How many permutations a slice or a pruned search visited. It is 0 if a slice's array does not
    # show that.
    permutations: int
    answers: list[str]  # the results that the runs of a user's workload gave


def sample_of(report: Any) -> Sample:
    """Reads a sample from Google Benchmark's JSON report, or raises the error that it holds."""
    row = _unless_error(report)["benchmarks"][0]
    if row.get("error_occurred"):
        raise PermbenchError(row["error_message"])
    real_s, cpu_s = (google_benchmark.time_of(row, key) for key in ("real_time", "cpu_time"))
    if not real_s or not cpu_s:
        raise _ZeroTimeError("its time is below the clock's resolution")
    label, _, answers = row.get("label", "").partition("=")
    return Sample(real_s, cpu_s, label, int(row.get("permutations", 0)), answers.split())


def _unless_error(reply: Any) -> Any:
    if "error" in reply:
        raise PermbenchError(reply["error"])
    return reply


def time_request(case: Case, iterations: int) -> str:
    return f"time {case.generator} {case.workload} {case.n} {case.threads} {iterations}"


def slice_request(case: Case, length_s: float) -> str:
    return f"slice {case.generator} {case.workload} {case.n} {round(length_s * 1e6)}"


def part_request(case: Case, first: int, count: int) -> str:
    return f"part {case.generator} {case.workload} {case.n} {first} {count}"


def _contender(row: Any) -> Contender:
    """Reads one entry of the catalog. An old revision sends only the first four fields."""
    offsets = dict(zip(row["workloads"], row.get("offsets", []), strict=False))
    return Contender(
        row["name"], row["form"], row["order"], row["workloads"],
        row.get("slicing", ""), row.get("ranges", True), offsets, row.get("least_n", 0),
    )  # fmt: skip


class Harness:
    """A connection to one harness process. A request that fails raises PermbenchError.

    A case must carry the names that the harness knows, as `Job.asked` does.
    """

    def __init__(self, server: Server) -> None:
        self._server = server

    def __enter__(self) -> "Harness":
        return self

    def __exit__(self, *_: object) -> None:
        self._server.close()

    def _ask(self, request: str, expected_s: float = 0, watch: Watch = None) -> Any:
        self._server.send(request)
        try:
            reply = self._server.receive(time_limit(expected_s), watch)
        # A crashed process cannot say at which n it was, but the request can.
        except PermbenchError as error:
            sizes = [word for word in request.split() if word.isdigit()]
            raise PermbenchError(f"n = {sizes[0]}: {error}" if sizes else str(error)) from None
        return _unless_error(reply)

    def catalog(self) -> Catalog:
        reply = self._ask("list")
        cap = os.environ.get("PERM_ISA")  # libperm would silently ignore a misspelt value
        if cap and cap not in reply.get("isas", [cap]):
            raise PermbenchError(f"unknown PERM_ISA '{cap}'; known: {', '.join(reply['isas'])}")
        return Catalog(
            reply["isa"],
            reply["threads"],
            {row["name"]: _contender(row) for row in reply["generators"]},
            [
                case_of(row["name"], "operation", "", row["variant"], row["n"])
                for row in reply["operations"]
            ],
            reply.get("even_workloads", []),
        )

    def verify(self, case: Case) -> None:
        """Has the harness verify the case's generator. Operations need no request, because they
        check their own answers whenever they are timed."""
        if isinstance(case, CandidateCase):
            for n in range(1, LARGEST_VERIFIED_N + 1):
                self._ask(f"verify {case.generator} {n}")
        elif isinstance(case, Enumeration):
            self._ask(f"verify {case.generator}")

    def prove(self, case: Case, expected_s: float) -> None:
        """Checks that the code that is timed under `barrier` makes n! visits."""
        self._ask(f"prove {case.generator} {case.n}", expected_s)

    def count(self, case: Case, expected_s: float) -> str:
        """Checks for n! visits, and returns the state in which the array is left."""
        return str(self._ask(f"count {case.generator} {case.n}", expected_s)["end"])

    def solve(self, case: Case, expected_s: float) -> dict[str, str]:
        """Makes a plain run of a user's workload, and returns its answer with the details."""
        return dict(self._ask(f"solve {case.workload} {case.n}", expected_s))

    def visits_before(self, case: Case, row: str, most: int) -> int:
        """Returns how many visits the generator makes before it reaches the permutation `row`, or 0
        if that is not among the first `most`."""
        request = f"locate {case.generator} {case.n} {most} {row.replace(' ', ',')}"
        return int(self._ask(request, most * 1e-8)["visits"])

    def share_written(self, case: Case) -> float | None:
        """Returns the share of a listing's first permutations that really reach its array, or None
        if the system does not allow single-stepping."""
        reply = self._ask(f"written {case.generator} {case.n}")
        return reply["written"] / reply["watched"] if reply["written"] >= 0 else None

    def sample(self, request: str, expected_s: float = 0, watch: Watch = None) -> Sample:
        """Times one request. `expected_s` sets the time limit, and `watch` is called during a long
        wait."""
        for _ in range(_ZERO_TIME_RETRIES):
            with suppress(_ZeroTimeError):
                return sample_of(self._ask(request, expected_s, watch))
        return sample_of(self._ask(request, expected_s, watch))

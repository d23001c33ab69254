"""The client of the harness, `perm-bench --serve`. bench/harness/serve.c lists the requests."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from permbench.errors import PermbenchError
from permbench.measure.server import Server, Watch, hung, time_limit
from permbench.results import google_benchmark
from permbench.results.cases import CandidateCase, Case, Enumeration, case_of
from permbench.results.model import BASELINE

REFERENCE = "lex-iterative"  # a plain generator, for runs in which the generator does not matter
# Google Benchmark examines the machine at its first run, which can take a second.
WARM_UP = f"time {REFERENCE} barrier 1 1 1"
CANDIDATE = "candidate"  # the harness's name for the user's generator that it has loaded
# A second build of the baseline, padded so that no jump touches a 32-byte boundary.
STEADY_BASELINE = f"{BASELINE}-steady"
LARGEST_VERIFIED_N = 9
_ZERO_TIME_RETRIES = 20


class _ZeroTimeError(PermbenchError):
    """A sample's time was zero. In a virtual machine, the CPU clock can stand still while the
    kernel deducts time that the host took, so such a sample is worth another try."""


@dataclass(frozen=True)
class CatalogEntry:
    """A generator that the harness can time, as the harness describes it."""

    name: str
    form: str  # the kind of generator; see results/cases.py
    order: str
    takes_ranges: bool  # whether it can visit just a range of ranks, which threads need
    offsets: dict[str, int]  # for each of its workloads, where its code starts in a cache line
    least_n: int = 0  # the smallest n that a candidate supports

    def case(self, workload: str, n: int, threads: int = 1) -> Case:
        return case_of(self.name, self.form, self.order, workload, n, threads)


@dataclass(frozen=True)
class Catalog:
    """Everything that one harness program can run."""

    isa: str  # the instruction set that the vector kernels use
    has_threads: bool  # whether it was built with OpenMP
    contenders: dict[str, CatalogEntry]
    operations: list[Case]

    @property
    def offered(self) -> list[CatalogEntry]:
        """The contenders that a user can choose, which excludes the baseline's second build."""
        return [entry for name, entry in self.contenders.items() if name != STEADY_BASELINE]


@dataclass(frozen=True)
class Sample:
    """The harness's report of one timed request. The times are for one iteration."""

    real_s: float
    cpu_s: float
    label: str  # the array's final state, where the harness reports it
    permutations: int  # how many permutations a pruned search visited
    answers: list[str]  # the results that the runs of a user's workload gave
    waits: int  # how often it gave up its core of its own accord


def sample_of(report: Any) -> Sample:
    """Reads a sample from Google Benchmark's JSON report, or raises the error that it holds."""
    row = _unless_error(report)["benchmarks"][0]
    if row.get("error_occurred"):
        raise PermbenchError(row["error_message"])
    real_s, cpu_s = (google_benchmark.time_of(row, key) for key in ("real_time", "cpu_time"))
    if not real_s or not cpu_s:
        raise _ZeroTimeError("its time is below the clock's resolution")
    label, _, answers = row.get("label", "").partition("=")
    permutations, switches = (int(row.get(key, 0)) for key in ("permutations", "switches"))
    return Sample(real_s, cpu_s, label, permutations, answers.split(), switches)


def _unless_error(reply: Any) -> Any:
    if "error" in reply:
        raise PermbenchError(reply["error"])
    return reply


def time_request(case: Case, iterations: int) -> str:
    return f"time {case.generator} {case.workload} {case.n} {case.threads} {iterations}"


def forecast_request(case: Case, first: int, count: int) -> str:
    return f"forecast {case.generator} {case.workload} {case.n} {first} {count}"


@contextmanager
def _naming_n(request: str) -> Iterator[None]:
    """Puts the request's n in front of an error, since a crashed process cannot say it."""
    try:
        yield
    except PermbenchError as error:
        sizes = [word for word in request.split() if word.isdigit()]
        raise PermbenchError(f"n = {sizes[0]}: {error}" if sizes else str(error)) from None


class Call:
    """A timed request that is carried out a stretch at a time. It starts paused.

    `waits` becomes true once the process is caught asleep or with further threads. Its CPU time is
    then not the time that a user would wait. A wait that is over before the stretch ends shows only
    in the sample.
    """

    def __init__(self, server: Server, request: str, expected_s: float) -> None:
        self._server, self._request = server, request
        # The stretches are added up, and no clock is read, so that Ctrl-Z cannot look like a hang.
        self._limit_s, self._used_s = time_limit(expected_s), 0.0
        self._retries, self._last_state = _ZERO_TIME_RETRIES, ""
        self.waits, self._stops = False, 0
        server.pause()
        server.send(request)

    def pause(self) -> None:
        self._server.pause()

    def _is_done_after(self, stretch_s: float) -> bool:
        if self._server.resume() and self._used_s:  # the first stop came before the run
            self._stops += 1
        if self._server.has_reply(stretch_s):
            return True
        state, threads = self._server.activity()
        if self._server.has_reply(0):  # it may be asleep only because it has just finished
            return True
        # A single wait for a page of memory says nothing about the code.
        self.waits |= state == "S" or state == self._last_state == "D" or threads > 1
        self._last_state, self._used_s = state, self._used_s + stretch_s
        if self._used_s > self._limit_s:
            self._server.close()
            raise hung(self._limit_s)
        return False

    def run_for(self, stretch_s: float) -> Sample | None:
        """Lets the call go on for that long. Returns its sample, or None if it is still running."""
        with _naming_n(self._request):
            if not self._is_done_after(stretch_s):
                return None
            reply = self._server.receive(self._limit_s)
        try:
            sample = sample_of(reply)
        except _ZeroTimeError:
            if not self._retries:
                raise
            self._retries -= 1
            self._server.send(self._request)
            return None
        # The kernel counts a stop as a wait too.
        return replace(sample, waits=max(sample.waits - self._stops, 0))


class Harness:
    """A connection to one harness process. A request that fails raises PermbenchError.

    A case must carry the names that the harness knows, as `Job.asked` does.
    """

    def __init__(self, server: Server) -> None:
        self._server = server

    def __enter__(self) -> "Harness":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._server.close()

    def _ask(self, request: str, expected_s: float = 0, watch: Watch = None) -> Any:
        self._server.send(request)
        with _naming_n(request):
            reply = self._server.receive(time_limit(expected_s), watch)
        return _unless_error(reply)

    def start_warming_up(self) -> None:
        """Starts the process without waiting for it, so that several can get ready at once.
        `finish_warming_up` must come before any other request."""
        self._server.send(WARM_UP)

    def finish_warming_up(self, watch: Watch = None) -> None:
        with suppress(PermbenchError):  # a broken build fails again at the request that matters
            self._server.receive(time_limit(0), watch)

    def warm_up(self) -> None:
        self.start_warming_up()
        self.finish_warming_up()

    def catalog(self) -> Catalog:
        reply = self._ask("list")
        cap = os.environ.get("PERM_ISA")  # libperm would silently ignore a misspelt value
        if cap and cap not in reply["isas"]:
            raise PermbenchError(f"unknown PERM_ISA '{cap}'; known: {', '.join(reply['isas'])}")
        return Catalog(
            reply["isa"],
            reply["threads"],
            {row["name"]: CatalogEntry(**row) for row in reply["generators"]},
            [
                case_of(row["name"], "operation", "", row["variant"], row["n"])
                for row in reply["operations"]
            ],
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

    def share_written(self, case: Case) -> float | None:
        """Returns the share of a listing's first permutations that really reach its array, or None
        if the system does not allow single-stepping."""
        reply = self._ask(f"written {case.generator} {case.n}")
        return reply["written"] / reply["watched"] if reply["written"] >= 0 else None

    def call(self, request: str, expected_s: float = 0) -> Call:
        """Prepares one timed request. `expected_s` sets the time limit."""
        return Call(self._server, request, expected_s)

    def sample(self, request: str, expected_s: float = 0, watch: Watch = None) -> Sample:
        """Times one request without a pause. `watch` is called during a long wait."""
        for _ in range(_ZERO_TIME_RETRIES):
            with suppress(_ZeroTimeError):
                return sample_of(self._ask(request, expected_s, watch))
        return sample_of(self._ask(request, expected_s, watch))

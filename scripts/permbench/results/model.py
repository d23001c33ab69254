"""The data of a run.

`Run` and the classes inside it are what result.json holds. Their field names are the file format:
add optional ones, and change none. docs/method.md explains rounds, layouts and probes.
"""

import math
from dataclasses import dataclass, field, replace
from enum import StrEnum

from permbench.results.cases import Case

FORMAT = 4
MAX_N = 20
GOOGLE_BENCHMARK = "google-benchmark"
HYPERFINE = "hyperfine"

VERDICTS = SLOWER, FASTER, SAME, UNDECIDED, ADDED, REMOVED, BROKEN = (
    "slower", "faster", "same", "inconclusive", "added", "removed", "failed",
)  # fmt: skip

# The names of two contenders: the usual generator of C++, and plain stores to memory.
BASELINE = "std-next-permutation"
STORE_LIMIT = "store-limit"

# Timed code is built in this many layouts, with functions at byte 0, 16, 32 or 48 of a cache line.
LAYOUTS = 4
# A core is "alone" while its sibling hardware thread is idle. The test is the width: the no-ops
# that the core issues in a cycle. That is within 1% of the full width when the core is alone, and
# about half of it beside a busy sibling. ALONE is the share of the full width that a sample's mean
# reading must reach, and the share of a run's readings that must pass for it to count as alone.
ALONE = 0.97


class Method(StrEnum):
    """How a sample was taken."""

    WHOLE = "whole"  # one call from start to end, or one process under hyperfine
    PART = "sampled"  # only in stored results: a part of a call, scaled up to an estimate
    ROW = "row"  # what a user's program reports for one of its benchmarks

    @property
    def word(self) -> str:
        """The word with which the output labels a time that was taken in this way."""
        return "estimate" if self is Method.PART else "whole"


@dataclass(frozen=True)
class Machine:
    """The machine on which a run was measured."""

    cpu: str
    architecture: str
    cores: int
    system: str
    virtual: bool
    smt: bool  # whether simultaneous multithreading is on
    governor: str | None  # Linux's policy for the CPU frequency
    timing_cores: list[int] = field(default_factory=list)  # the cores chosen to time on
    core_kind: str | None = None  # on a hybrid CPU, "performance" or "efficiency"

    @property
    def label(self) -> str:
        cores = f"{self.cores} core{'' if self.cores == 1 else 's'}"
        return f"{self.cpu}, {cores}{', virtual' if self.virtual else ''}"


@dataclass(frozen=True)
class Probes:
    """A summary of the probes, which read the core's clock rate and width throughout a run."""

    problem: str = ""  # why the readings cannot be used; empty if they can
    full_width: float = 0  # the no-ops that the core issues in a cycle when it is alone
    share_alone: float = 0  # the share of the time for which the core was alone
    # The cycles that a multiplication took: a whole number, if the clock rate was read right.
    multiply_cycles: float = 0
    counted: float | None = None  # perf's count of cycles, divided by the probe's estimate
    knows_width: bool = True  # if not, the readings give the clock rate, but not the load

    @property
    def shared(self) -> float | None:
        """The share of the time for which another thread shared the core, if that is known."""
        if self.problem or not self.knows_width:
            return None
        return round(1 - min(max(self.share_alone, 0), 1), 3)

    @property
    def load_factor(self) -> float | None:
        """The most by which the other thread can have multiplied the cycles, given that it halves
        the core's speed at worst."""
        return None if self.shared is None else math.pow(2, self.shared)

    def is_alone(self, width: float) -> bool:
        """Whether a reading of that width shows that the core's sibling thread was idle."""
        return self.shared is not None and width >= ALONE * self.full_width


@dataclass(frozen=True)
class Commit:
    """The git commit of the code that was timed."""

    id: str
    date: str
    dirty: bool  # whether there were uncommitted changes


@dataclass
class Build:
    """One compiler with one set of flags."""

    compiler: str
    flags: str
    cpp_compiler: str = ""
    # The flags that really reached the timed code, without warnings and the project's include
    # folders.
    timed_flags: list[str] = field(default_factory=list)
    timed_cpp_flags: list[str] = field(default_factory=list)
    isa: str = ""  # the instruction set that the vector kernels used
    error: str | None = None
    # The flags that a source file got in addition to the timed flags, by the file's name.
    extra_flags: dict[str, list[str]] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.compiler} {self.flags}".strip()


@dataclass
class Measurement:
    """The samples of one case in one build.

    `samples_s` has one time for each round. Two measurements with equally many times were taken in
    the same rounds, so their times can be paired. A measurement with an error has no samples.
    """

    case: Case
    build: int  # an index into the run's builds
    tool: str  # GOOGLE_BENCHMARK or HYPERFINE
    iterations: int = 1
    samples_s: list[float] = field(default_factory=list)
    error: str | None = None
    method: Method = Method.WHOLE
    flags: list[str] = field(default_factory=list)  # the compiler flags of its hot loop
    # For each layout, where its code starts within a 64-byte cache line.
    offsets: list[int] = field(default_factory=list)
    layouts: int = 1  # Round i used layout i % layouts. In format 2, every round used all layouts.
    # These three lists are indexed by round and then by sample, since a round of a stored result
    # may have several. They hold the sample's time as a multiple of the round's time, and its mean
    # probe readings.
    bursts: list[list[float]] = field(default_factory=list)
    clocks_ghz: list[list[float]] = field(default_factory=list)
    widths: list[list[float]] = field(default_factory=list)
    # Format 2 only: estimates of the time, taken between the turns of a whole run.
    beside_s: list[float] = field(default_factory=list)
    skipped: bool = False  # if so, `error` is no failure, and only says why there is no time
    # The result that every sample of a user's workload gave. It is text because a JSON number
    # cannot hold every 64-bit value.
    answer: str = ""
    permutation: str = ""  # a permutation that gives the answer, if that is a minimum or maximum
    visited: int | None = None  # how many permutations a pruned search did not skip
    waits: bool = False  # it slept or started threads, so it ran by itself, by the wall clock

    @property
    def is_estimate(self) -> bool:
        return self.method is Method.PART

    @property
    def is_by_wall_clock(self) -> bool:
        return self.waits or self.case.threads > 1

    def empty(self) -> "Measurement":
        """Returns a copy without samples or error, for measuring the same case again."""
        return replace(
            self, samples_s=[], bursts=[], clocks_ghz=[], widths=[], error=None, skipped=False
        )

    def discard_samples(self) -> None:
        self.samples_s, self.bursts, self.clocks_ghz, self.widths = [], [], [], []

    def fail(self, error: str) -> None:
        """Records the error, and discards the samples and the answer."""
        self.error, self.answer, self.permutation, self.visited = error, "", "", None
        self.discard_samples()


@dataclass
class Cell:
    """One cell of the grid of conditions.

    The article does not say which array type, exchange, compiler flags or visit it used. So its
    three listings are timed under many combinations of these, and a cell holds one combination.
    """

    array: str
    exchange: str
    flags: str
    visit: str
    rows: list[Measurement]  # Heap, lex, swap
    # For each row, the share of its first permutations that really reached memory, or None if that
    # could not be checked. It is filled in only where the compiler may have removed work.
    written: list[float | None] = field(default_factory=list)
    # Only in stored results whose `rows` are estimates: whole runs of the closest cell's rows.
    whole_rows: list[Measurement] = field(default_factory=list)

    @property
    def choices(self) -> tuple[str, str, str, str]:
        return self.array, self.exchange, self.flags, self.visit

    @property
    def may_lose_work(self) -> bool:
        """Whether the compiler may have removed some of the work. Only an optimiser does that, and
        only where the visit is omitted, so that no barrier forbids it."""
        return self.visit == "omitted" and self.flags != "-O0"


@dataclass
class Counts:
    """The instructions and other events of one contender, per permutation. None means unknown."""

    name: str
    build: str
    n: int
    source: str  # "counters" for the CPU's hardware counters, or "simulated"
    instructions: float | None = None
    branches: float | None = None
    mispredictions: float | None = None
    loads: float | None = None
    stores: float | None = None
    calls: float | None = None
    nanoseconds: float | None = None  # only `permbench explain` measures this and `cycles`
    cycles: float | None = None


@dataclass(frozen=True)
class ExchangeCount:
    """How many exchanges of two elements a generator made in one enumeration."""

    generator: str
    n: int
    permutations: int
    exchanges: int

    @property
    def per_permutation(self) -> float:
        return self.exchanges / self.permutations


@dataclass(frozen=True)
class Growth:
    """The instructions that one function runs in an iteration of a benchmark, in two builds."""

    name: str
    old_instructions: float
    new_instructions: float

    @property
    def more(self) -> float:
        return self.new_instructions - self.old_instructions


@dataclass
class Judged:
    """The gate's verdict on one benchmark. gate/verdicts.py explains the fields."""

    name: str
    verdict: str
    old_s: float | None = None
    new_s: float | None = None
    ratio: float | None = None
    low: float | None = None  # this and `high` are None if there is no interval
    high: float | None = None
    margin: float | None = None
    threshold: float = 0
    clock: str | None = None
    note: str = ""
    is_reached: bool = True
    functions: list[Growth] | None = None
    cause: str = ""


@dataclass
class Gate:
    """What `check` or `pair` found. In its run, build 0 is the old side and build 1 the new."""

    title: str
    subject: str  # the programs or the compiler; only results with the same one make one history
    benchmarks: list[Judged]
    notes: list[str] = field(default_factory=list)
    base: Commit | None = None  # the old side's commit, where the run has the new side's
    commits: int = 1  # how many commits lead from the one to the other
    has_skipped: bool = False  # whether those between the two were tried, and did not build
    choices: str = ""  # a digest of the options that say what is built and judged


@dataclass
class Run:
    """Everything that one command measured. It is the top level of result.json."""

    created: str  # the start, in UTC
    machine: Machine
    builds: list[Build]
    measurements: list[Measurement]
    quick: bool = False
    partial: bool = False  # it ended before its last round
    commit: Commit | None = None  # None outside a git checkout
    tools: dict[str, str] = field(default_factory=dict)  # versions by name
    load_before: float | None = None  # the one-minute load average
    load_after: float | None = None
    exchanges: list[ExchangeCount] = field(default_factory=list)
    # Each order's permutations of four elements, such as "1243".
    orders: dict[str, list[str]] = field(default_factory=dict)
    # Formats 2 and 3 only: whole runs of cases that `measurements` has as estimates.
    whole_runs: list[Measurement] = field(default_factory=list)
    # Single-threaded runs timed by the wall clock, to compare multi-threaded runs with.
    wall_runs: list[Measurement] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    unoptimised: list[Measurement] = field(default_factory=list)  # libperm at -O0
    counts: list[Counts] = field(default_factory=list)
    probes: Probes | None = None
    command: str = ""  # the command line, with nothing private in it
    gate: Gate | None = None

    @property
    def has_several_builds(self) -> bool:
        return len(self.builds) > 1 and not self.gate

    def add_build(self, build: Build) -> Build:
        """Adds a build, and numbers its flags if its label is taken. Two different sets of flags
        can read the same once their paths are shortened."""
        if any(other.label == build.label for other in self.builds):
            build.flags += f" #{len(self.builds) + 1}"
        self.builds.append(build)
        return build

    def all_measurements(self) -> list[Measurement]:
        in_cells = [row for cell in self.cells for row in cell.rows + cell.whole_rows]
        return self.measurements + self.whole_runs + self.wall_runs + in_cells + self.unoptimised

    def timed(self, tool: str = GOOGLE_BENCHMARK) -> list[Measurement]:
        """Returns the main measurements that the tool took and that have samples."""
        return [row for row in self.measurements if row.tool == tool and row.samples_s]

    def failures(self) -> list[tuple[str, str]]:
        """Returns the name and the error of every build and measurement that failed."""
        failed = [(build.label, build.error) for build in self.builds if build.error]
        failed += [
            (f"{row.case.name} [{self.builds[row.build].label}]", row.error)
            for row in self.all_measurements()
            if row.error and not row.skipped
        ]
        return list(dict.fromkeys(failed))

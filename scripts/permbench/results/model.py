"""What result.json holds. The field names are the file format: add optional ones, change none."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from permbench.results.cases import Case

FORMAT = 4
MAX_N = 20
GOOGLE_BENCHMARK = "google-benchmark"
HYPERFINE = "hyperfine"

BASELINE = "std-next-permutation"
STORE_LIMIT = "store-limit"

LAYOUTS = 4
# Alone, the probe reads within 1% of the full width, and beside a busy sibling about half of it.
# A long run's mean reading passes this if the sibling was busy at fewer than 1 reading in 16.
ALONE = 0.97


class Method(StrEnum):
    """The three ways to take a sample."""

    WHOLE = "whole"  # one call from start to end, or one process under hyperfine
    PART = "sampled"  # the start of a call, or a range of ranks, scaled up: an estimate
    ROW = "row"  # what a user's program reports for one of its benchmarks

    @property
    def word(self) -> str:
        """What a reader is told about the time."""
        return "estimate" if self is Method.PART else "whole"


@dataclass(frozen=True)
class Machine:
    cpu: str
    architecture: str
    cores: int
    system: str
    virtual: bool
    smt: bool
    governor: str | None
    timing_cores: list[int] = field(default_factory=list)
    core_kind: str | None = None  # on a hybrid CPU, "performance" or "efficiency"

    @property
    def label(self) -> str:
        cores = f"{self.cores} core{'' if self.cores == 1 else 's'}"
        return f"{self.cpu}, {cores}{', virtual' if self.virtual else ''}"


@dataclass(frozen=True)
class Probes:
    """What the probes found over a whole run."""

    problem: str = ""  # why their readings are not used
    full_width: float = 0  # the no-ops a cycle of a core that is alone
    share_alone: float = 0  # of the time
    multiply_cycles: float = 0  # a whole number, if the clock rate is right
    counted: float | None = None  # the cycles that the CPU counted, over those the probe reckoned

    def is_alone(self, width: float) -> bool:
        return not self.problem and width >= ALONE * self.full_width


@dataclass(frozen=True)
class Commit:
    id: str
    date: str
    dirty: bool


@dataclass
class Build:
    compiler: str
    flags: str
    cpp_compiler: str = ""
    # What the compilers really got, less warnings and the project's include folders.
    timed_flags: list[str] = field(default_factory=list)
    timed_cpp_flags: list[str] = field(default_factory=list)
    isa: str = ""
    error: str | None = None
    extra_flags: dict[str, list[str]] = field(default_factory=dict)  # by file, beyond the above

    @property
    def label(self) -> str:
        return f"{self.compiler} {self.flags}".strip()


@dataclass
class Measurement:
    """The samples of one case in one build. Two that have equally many were taken in the same
    rounds. A measurement with an error has no samples."""

    case: Case
    build: int  # an index into the run's builds
    tool: str  # GOOGLE_BENCHMARK or HYPERFINE
    iterations: int = 1
    samples_s: list[float] = field(default_factory=list)
    error: str | None = None
    method: Method = Method.WHOLE
    flags: list[str] = field(default_factory=list)  # that its hot code was compiled with
    offsets: list[int] = field(default_factory=list)  # of its code in a 64-byte line, by layout
    layouts: int = 1  # round i was in layout i % layouts; format 2 has them all in each round
    # By round: the time of each sample over the round's own, and the probes' readings around it.
    bursts: list[list[float]] = field(default_factory=list)
    clocks_ghz: list[list[float]] = field(default_factory=list)
    widths: list[list[float]] = field(default_factory=list)
    beside_s: list[float] = field(default_factory=list)  # format 2: slices beside a whole run
    skipped: bool = False  # its error is no failure, and only says why it has no time
    answer: str = ""  # that each sample of a user's workload gave; too long for a JSON number
    permutation: str = ""  # one that gives that answer, if it is a least or greatest value
    visited: int | None = None  # the permutations that a pruned search did not skip

    @property
    def is_estimate(self) -> bool:
        return self.method is Method.PART

    def empty(self) -> "Measurement":
        """Another measurement of the same, with no samples yet."""
        return replace(
            self, samples_s=[], bursts=[], clocks_ghz=[], widths=[], error=None, skipped=False
        )

    def fail(self, error: str) -> None:
        self.error, self.answer, self.permutation, self.visited = error, "", "", None
        self.samples_s, self.bursts, self.clocks_ghz, self.widths = [], [], [], []


@dataclass
class Cell:
    """The three listings under one set of the article's unstated conditions."""

    array: str
    exchange: str
    flags: str
    visit: str
    rows: list[Measurement]  # Heap, lex, swap
    # The share of its first permutations that each one wrote to memory, where that was in doubt.
    written: list[float | None] = field(default_factory=list)
    whole_rows: list[Measurement] = field(default_factory=list)  # the same, in the closest cell

    @property
    def may_lose_work(self) -> bool:
        """Only an optimiser removes work, and only where no barrier forbids it."""
        return self.visit == "omitted" and self.flags != "-O0"


@dataclass
class Counts:
    """What one contender does per permutation. What is not known is None."""

    name: str
    build: str
    n: int
    source: str  # "counters" or "simulated"
    instructions: float | None = None
    branches: float | None = None
    mispredictions: float | None = None
    loads: float | None = None
    stores: float | None = None
    calls: float | None = None
    nanoseconds: float | None = None  # this and the cycles are measured, by `explain` alone
    cycles: float | None = None


@dataclass(frozen=True)
class ExchangeCount:
    generator: str
    n: int
    permutations: int
    exchanges: int

    @property
    def per_permutation(self) -> float:
        return self.exchanges / self.permutations


@dataclass
class Run:
    created: str  # the start, in UTC
    machine: Machine
    builds: list[Build]
    measurements: list[Measurement]
    quick: bool = False
    partial: bool = False  # it ended before its last round
    commit: Commit | None = None  # none outside a checkout
    tools: dict[str, str] = field(default_factory=dict)  # versions by name
    load_before: float | None = None  # the one-minute load average
    load_after: float | None = None
    exchanges: list[ExchangeCount] = field(default_factory=list)
    orders: dict[str, list[str]] = field(default_factory=dict)  # their rows for four elements
    whole_runs: list[Measurement] = field(default_factory=list)  # formats 2 and 3: of estimates
    wall_runs: list[Measurement] = field(default_factory=list)  # one thread, by the wall clock
    cells: list[Cell] = field(default_factory=list)
    unoptimised: list[Measurement] = field(default_factory=list)  # libperm at -O0
    counts: list[Counts] = field(default_factory=list)
    probes: Probes | None = None

    def add_build(self, build: Build) -> Build:
        """With their paths cut, two sets of flags can read the same. The later gets a number."""
        if any(other.label == build.label for other in self.builds):
            build.flags += f" #{len(self.builds) + 1}"
        self.builds.append(build)
        return build

    def all_measurements(self) -> list[Measurement]:
        in_cells = [row for cell in self.cells for row in cell.rows + cell.whole_rows]
        return self.measurements + self.whole_runs + self.wall_runs + in_cells + self.unoptimised

    def timed(self, tool: str = GOOGLE_BENCHMARK) -> list[Measurement]:
        return [each for each in self.measurements if each.tool == tool and each.samples_s]

    def failures(self) -> list[tuple[str, str]]:
        """What failed, and why."""
        failed = [(build.label, build.error) for build in self.builds if build.error] + [
            (f"{each.case.name} [{self.builds[each.build].label}]", each.error)
            for each in self.all_measurements()
            if each.error and not each.skipped
        ]
        return list(dict.fromkeys(failed))


@dataclass(frozen=True)
class Spread:
    mean_s: float
    deviation_s: float
    repetitions: int


@dataclass(frozen=True)
class SteadyExit:
    """A command's runs that all ended with one status other than 0, which may be meant."""

    status: int
    samples_s: list[float]


@dataclass
class Series:
    """One benchmark from any kind of file."""

    name: str
    samples_s: list[float] = field(default_factory=list)
    summary_s: float | None = None  # a mean or median that the file gives in place of samples
    error: str | None = None
    skipped: bool = False
    spread: Spread | None = None  # where the file has that in place of samples
    # The name that it shares with others of the file, which only their order tells apart.
    shared_name: str | None = None
    parameters: dict[str, str] = field(default_factory=dict)  # each also stands in the name
    measurement: Measurement | None = None  # for permbench's own
    steady_exit: SteadyExit | None = None


@dataclass
class Result:
    """Any file that permbench reads."""

    label: str
    tool: str
    series: list[Series]
    machine: str | None = None
    compiler: str | None = None
    run: Run | None = None
    program: str = ""  # the name of the one that wrote it, if it says
    created: str = ""  # likewise, when
    build_type: str = ""  # likewise, such as "debug"

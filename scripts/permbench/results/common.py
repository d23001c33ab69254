"""The common form into which every kind of result file is read."""

from dataclasses import dataclass, field

from permbench.results.model import Measurement, Run


@dataclass(frozen=True)
class Spread:
    """The statistics that a file gives for a benchmark's repetitions."""

    mean_s: float
    deviation_s: float
    repetitions: int


@dataclass(frozen=True)
class SteadyExit:
    """The runs of a command that always ended with the same non-zero status. That may be intended,
    as with `grep` or `diff`, so the times are kept."""

    status: int
    samples_s: list[float]


@dataclass
class Series:
    """The times of one benchmark, from any kind of result file."""

    name: str
    samples_s: list[float] = field(default_factory=list)
    summary_s: float | None = None  # a mean or median that the file gives in place of samples
    error: str | None = None
    skipped: bool = False
    spread: Spread | None = None  # for a file that gives statistics in place of samples
    # Its name before numbering, if several benchmarks in the file had that name. Only their order
    # tells those apart.
    shared_name: str | None = None
    parameters: dict[str, str] = field(default_factory=dict)  # each value also appears in the name
    measurement: Measurement | None = None  # only in permbench's own results
    steady_exit: SteadyExit | None = None
    # Its CPU times, if another tool's file has them and the author did not ask for another clock.
    on_cpu: "Series | None" = None
    # The number of threads by which Google Benchmark divided the times, if the file tells.
    divided_by: int | None = None


@dataclass
class Result:
    """The contents of one result file, whichever tool wrote it."""

    label: str
    tool: str
    series: list[Series]
    machine: str | None = None
    compiler: str | None = None
    run: Run | None = None  # only in permbench's own results
    # These are empty unless the file states them.
    program: str = ""  # the name of the benchmark program
    created: str = ""  # when it ran
    build_type: str = ""  # such as "debug"
    load: float = 0  # the load average at its start, for each core

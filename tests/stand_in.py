"""A build that is never compiled, on a machine whose clock is a number.

It answers perm-bench's requests, so everything above the process boundary runs for real.
"""

import itertools
import math
import random
import re
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field

from permbench.analysis import conditions
from permbench.build.meson import OwnWork
from permbench.errors import PermbenchError
from permbench.measure.harness import Harness
from permbench.measure.probes import Probe, Reading
from permbench.measure.programs import USUAL
from permbench.measure.scheduler import Scheduler
from permbench.measure.session import Entry, Session, measure
from permbench.measure.settings import Settings
from permbench.results.model import Build, ExchangeCount, Machine, Run
from permbench.system import machine

WORKLOADS = ["barrier", "callback", "derangements", "tour"]
SLICING = {"recursive": "timer", "iterative": "timer", "listing": "timer", "candidate": ""}

# Made-up nanoseconds per permutation on a quiet core at 3 GHz.
NANOSECONDS = {
    "heap-recursive": 8,
    "heap-iterative": 6.6,
    "heap-vesel-recursive": 10,
    "heap-vesel-iterative": 9,
    "lex-recursive": 12,
    "lex-iterative": 6,
    "swap-recursive": 11,
    "swap-iterative": 9,
    "heap-block": 0.2,
    "heap-vesel-listing": 5,
    "lex-listing": 8,
    "swap-listing": 9.5,
    "std-next-permutation": 7,
    "std-next-permutation-steady": 7.5,
    "store-limit": 0.15,
}
_FORMS = {
    "std-next-permutation": ("lex", "peer"),
    "std-next-permutation-steady": ("lex", "twin"),
    "store-limit": ("", "limit"),
    "candidate": ("", "candidate"),
}
CELLS = [
    ":".join(parts)
    for parts in itertools.product(
        ("array", "vector"),
        ("written-out", "function", "std-swap"),
        ("-O0", "-O3"),
        ("omitted", "barrier"),
    )
]
CLOSEST = "vector:function:-O0:omitted"


def _grid():
    times = {}
    for index, cell in enumerate(CELLS):
        ratios = (1, 1.6, 1.9) if cell == CLOSEST else (1, 0.5 + index / 40, 1)
        for name, ratio in zip(("heap-vesel", "lex", "swap"), ratios, strict=True):
            times[f"{name}-listing:{cell}"] = 20 * ratio
    for order, gain in (("heap", 1.2), ("heap-vesel", 1.1), ("swap", 0.9), ("denes", 1)):
        times |= {f"{order}-recursive:libperm:-O0": 20 * gain, f"{order}-iterative:libperm:-O0": 20}
    return times


class World:
    """Simulates a machine whose sibling thread is busy for the share `busy` of the time, in spells,
    and always on `busy_cores`. Load slows lex the least. Each sample also varies by `noise`."""

    def __init__(self, busy=0.5, seed=1, gigahertz=3, busy_cores=(), noise=0.004):
        self.seconds = 0.0
        self.busy, self.busy_cores = busy, busy_cores
        self.gigahertz, self.noise = gigahertz, noise
        self.multiply_cycles = 3.0
        self.random = random.Random(seed)
        self._spell_end, self._loaded = 0.0, False
        random.seed(seed)

    def now(self):
        return self.seconds

    def is_loaded(self, core):
        while self.seconds >= self._spell_end:
            self._spell_end += self.random.expovariate(1 / 0.05)
            self._loaded = self.random.random() < self.busy
        return self._loaded or core in self.busy_cores

    def slowness(self, name, core):
        slowness = 3 / self.gigahertz * self.random.lognormvariate(0, self.noise)
        if self.is_loaded(core):
            slowness *= (1.6 if "lex" in name else 1.9) * self.random.lognormvariate(0, 0.04)
        return slowness

    def read(self, core):
        loaded = self.is_loaded(core)
        self.seconds += 0.0003 if loaded else 0.0001
        return Reading(self.gigahertz, 3.1 if loaded else 5.97, self.multiply_cycles, 6)

    def scheduler(self):
        return Scheduler(machine.timing_cores(), Probe(self.read), self.now)


@dataclass(eq=False)
class Programs:
    world: World
    nanoseconds: dict = field(default_factory=lambda: dict(NANOSECONDS))
    build: Build = field(default_factory=lambda: Build("cc 1", "-O3", isa="avx2"))
    # Each layout multiplies the time by its factor, and the factors' product is 1.
    layout_effect: tuple = (1, 1.08, 0.96, 1 / 1.08 / 0.96)
    offsets: tuple = (0, 16, 32, 48)
    # An old build answers only the list, verify, prove, count and time requests.
    old: bool = False
    wrong: tuple = ()  # contenders that fail verification
    unsliceable: tuple = ()
    # This factor multiplies the time of a whole run below n = 12.
    at_a_small_n: float = 1
    # A call to each named generator costs this many extra seconds after its last permutation.
    at_the_end_s: dict = field(default_factory=dict)
    # A whole run takes this many times as long as its slices predict.
    whole_factor: float = 1
    # This copy's place in memory multiplies its time by this factor.
    pages: float = 1
    # This is the standard deviation of log(pages) among new copies.
    page_effect: float = 0
    # At n = 12, this factor multiplies the time of all but the first and last ranks.
    after_the_start: float = 1
    # The pair is (n, factor): from that n on, every time is multiplied by the factor.
    from_n: tuple = (0, 1)
    # Google Benchmark takes this many seconds before the first run in a process.
    start_s: float = 0
    requests: Counter = field(default_factory=Counter)
    cores: set = field(default_factory=set)
    own_work: OwnWork = field(default_factory=OwnWork)

    def harness(self, layout=0, load=USUAL, core=None):
        self.cores.add(core)
        return Harness(Server(self, layout, load, core))

    @contextmanager
    def renewed(self, layout):
        self.requests["copy", layout] += 1
        self.pages = self.world.random.lognormvariate(0, self.page_effect)
        yield

    def flags(self, case, load=USUAL):
        return ["-O3", *(["-msteady"] if case.generator.endswith("steady") else [])]

    def under_hyperfine(self, case, expected_s, core):
        request = f"time {case.generator} barrier {case.n} 1 1"
        return self.harness(core=core).sample(request, expected_s).real_s

    def count_exchanges(self, n):
        return [
            ExchangeCount("heap-vesel-recursive", 4, 24, 40),
            ExchangeCount("swap-recursive", 4, 24, 80),
        ]

    def sequence_of_four(self, generator):
        return ["1234", "2134"]


class Server:
    def __init__(self, programs, layout, load, core):
        self.core, self.start_s = core, programs.start_s
        self.programs, self.world, self.layout = programs, programs.world, layout
        self.times = programs.nanoseconds | (_grid() if load.grid else {})
        if load.candidate is None:
            self.times.pop("candidate", None)

    def close(self):
        pass

    def _listed(self, name):
        order, form = _FORMS.get(name) or name.partition(":")[0].rsplit("-", 1)
        workloads = WORKLOADS[: {"limit": 1, "listing": 2}.get(form, 4)]
        row = {"name": name, "form": form, "order": order, "workloads": workloads}
        return (
            row
            if self.programs.old
            else row
            | {
                "slicing": SLICING.get(form, "range"),
                "ranges": form not in ("listing", "candidate"),
                "offsets": [self.programs.offsets[self.layout]] * len(workloads),
            }
        )

    def _quiet_s(self, name, n, permutations):
        least_n, factor = self.programs.from_n
        time_ns = self.times[name] * self.programs.layout_effect[self.layout] * self.programs.pages
        return 1e-9 * time_ns * permutations * (factor if n >= least_n else 1)

    def send(self, request):
        verb, name, *rest = [*request.split(), ""]
        self.programs.requests[verb, name] += 1
        self.world.seconds += 0.0005
        self.name, self.work_s, self.spent_s, self.iterations, self.threads = name, 0, 0, 1, 1
        self.reply, self.permutations = None, 0
        if verb == "list":
            even = {} if self.programs.old else {"even_workloads": ["barrier", "callback", "tour"]}
            listed = [self._listed(generator) for generator in self.times]
            self.reply = {
                "isa": "avx2",
                "threads": True,
                "generators": listed,
                "operations": [],
                **even,
            }
        elif verb == "verify":
            self.reply = {"error": "n = 3: wrong"} if name in self.programs.wrong else {}
        elif verb in ("prove", "count"):
            self.world.seconds += self._quiet_s(name, int(rest[0]), math.factorial(int(rest[0])))
            self.reply = {"end": "0 1"} if verb == "count" else {}
        elif verb == "time":
            n, self.threads, self.iterations = map(int, rest[1:4])
            whole_s = self._quiet_s(name, n, math.factorial(n)) * self.programs.whole_factor
            whole_s *= self.programs.after_the_start if n == 12 else 1
            whole_s *= self.programs.at_a_small_n if n < 12 else 1
            self.work_s = self.iterations * (whole_s + self.programs.at_the_end_s.get(name, 0))
        elif self.programs.old:
            self.reply = {"error": "unknown request"}
        elif verb == "written":
            self.reply = {
                "written": 60 if name.startswith("swap-listing:array") else 120,
                "watched": 120,
            }
        elif verb == "part":
            self.work_s = self._quiet_s(name, int(rest[1]), int(rest[3]))
            if 0 < int(rest[2]) < math.factorial(12) - int(rest[3]):
                self.work_s *= self.programs.after_the_start
            self.work_s += self.programs.at_the_end_s.get(name, 0)
        else:
            self._slice(name, int(rest[1]), int(rest[2]) / 1e6)

    def _slice(self, name, n, length_s):
        each_s = self._quiet_s(name, n, 1) * self.world.slowness(name, self.core)
        reached = min(int(length_s / each_s), math.factorial(n))
        self.spent_s = reached * each_s
        self.world.seconds += self.spent_s
        hidden = name in self.programs.unsliceable or self.world.random.random() < 0.1
        self.permutations = 0 if hidden and reached < math.factorial(n) else reached

    def _work(self, turn_s):
        slowness = self.world.slowness(self.name, self.core)
        spent_s = min(turn_s, self.work_s * slowness)
        self.work_s = 0 if spent_s < turn_s else self.work_s - spent_s / slowness
        self.spent_s += spent_s
        self.world.seconds += spent_s / self.threads
        return self.work_s == 0

    def receive(self, limit_s, watch=None):
        if self.reply is not None:
            return self.reply
        self.world.seconds, self.start_s = self.world.seconds + self.start_s, 0
        for turn in itertools.count(1):
            if self._work(0.005):
                break
            if watch and turn % 10 == 0:
                watch()
            if self.spent_s > limit_s:
                raise PermbenchError("it hung")
        cpu_ns = 1e9 * self.spent_s / self.iterations
        row = {
            "cpu_time": cpu_ns,
            "real_time": 1.25 * cpu_ns / self.threads,
            "permutations": self.permutations,
        }
        return {"benchmarks": [row | {"label": "0 1" if self.name == "candidate" else ""}]}


def session_on(*builds, quick=False, grid=False, candidates=(), **wanted):
    host = Machine("Test CPU", "x86_64", 2, "Linux", False, False, None, machine.timing_cores())
    run = Run("2026-01-01T00:00:00+00:00", host, [], [], quick=quick, partial=True)
    run.tools = {"hyperfine": "1.15.0"}
    session = Session(run, Settings(quick=quick, **wanted), builds[0].world.scheduler())
    for programs in builds:
        make = lambda programs=programs: programs  # noqa: E731
        session.enter(Entry(programs.build, make, candidates, make if grid else None))
    return session


def prepared(session):
    return session.prepare(conditions.closest_cells).stages


def run_on(*builds, **options):
    session = session_on(*builds, **options)
    measure(session.run, prepared(session), session.scheduler, lambda: None)
    return session.run


def sampled_run(seed, busy=0.5, gigahertz=3, slowed=()):
    times = {name: time * (1.05 if name in slowed else 1) for name, time in NANOSECONDS.items()}
    programs = Programs(World(busy, seed, gigahertz), times)
    return run_on(programs, quick=True, pattern=re.compile("^lex|listing"))

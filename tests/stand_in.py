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

from permbench.build.recipe import OwnWork
from permbench.errors import PermbenchError
from permbench.measure.harness import Harness
from permbench.measure.launcher import USUAL
from permbench.measure.probes import Probe, Reading
from permbench.measure.scheduler import Scheduler
from permbench.measure.session import BuildToTime, Session, measure
from permbench.measure.settings import Settings
from permbench.measure.turns import TURNS_S
from permbench.published import UNOPTIMISED
from permbench.results.model import Build, ExchangeCount, Machine, Method, Run
from permbench.system.facilities import Activity

WORKLOADS = ["barrier", "callback", "derangements", "tour"]
OPERATIONS = [("rank", "lex"), ("random", "libperm"), ("random", "gsl")]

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
FIXED, CLOSEST = ":".join(UNOPTIMISED), "vector:function:-O0:omitted"


def _grid(is_whole):
    times = {}
    for index, cell in enumerate(CELLS if is_whole else [FIXED]):
        ratios = {CLOSEST: (1, 1.6, 1.9), FIXED: (1, 1.5, 1.8)}.get(cell, (1, 0.5 + index / 40, 1))
        for name, ratio in zip(("heap-vesel", "lex", "swap"), ratios, strict=True):
            times[f"{name}-listing:{cell}"] = 20 * ratio
    for order, gain in (("heap", 1.2), ("heap-vesel", 1.1), ("swap", 0.9), ("denes", 1)) * is_whole:
        times |= {f"{order}-recursive:libperm:-O0": 20 * gain, f"{order}-iterative:libperm:-O0": 20}
    return times


class World:
    """Simulates a machine whose sibling thread is busy for the share `busy` of the time, in spells.
    Load slows lex the least. Each turn also varies by `noise`."""

    def __init__(self, busy=0.5, seed=1, gigahertz=3, noise=0.004, spell_s=0.05, turns_s=TURNS_S):
        self.seconds = 0.0
        self.busy, self.spell_s, self.turns_s = busy, spell_s, turns_s
        self.gigahertz, self.noise = gigahertz, noise
        self.multiply_cycles = 3.0
        self.random = random.Random(seed)
        self._spell_end, self._loaded = 0.0, False
        random.seed(seed)

    def now(self):
        return self.seconds

    def is_loaded(self):
        while self.seconds >= self._spell_end:
            self._spell_end += self.random.expovariate(1 / self.spell_s)
            self._loaded = self.random.random() < self.busy
        return self._loaded

    def slowness(self, name):
        slowness = 3 / self.gigahertz * self.random.lognormvariate(0, self.noise)
        if self.is_loaded():
            slowness *= (1.6 if "lex" in name else 1.9) * self.random.lognormvariate(0, 0.04)
        return slowness

    def read(self, core):
        return Reading(self.gigahertz, 3.1 if self.is_loaded() else 5.97, self.multiply_cycles, 6)

    def scheduler(self, cores=(0,)):
        """The clock is that of one core, so it is right only if there is one."""
        return Scheduler(list(cores), Probe(self.read), self.now, turns_s=self.turns_s)


@dataclass(eq=False)
class Programs:
    world: World
    nanoseconds: dict = field(default_factory=lambda: dict(NANOSECONDS))
    build: Build = field(default_factory=lambda: Build("cc 1", "-O3", isa="avx2"))
    # Each layout multiplies the time by its factor, and the factors' product is 1.
    layout_effect: tuple = (1, 1.08, 0.96, 1 / 1.08 / 0.96)
    offsets: tuple = (0, 16, 32, 48)
    wrong: tuple = ()  # contenders that fail verification
    hanging: tuple = ()  # contenders that never end from n = 10 on
    whole_grid: bool = False
    # From n = 10 on, each named generator sleeps for this many seconds at the end of a call.
    sleeps_s: dict = field(default_factory=dict)
    # A call to each named generator costs this many extra seconds after its last permutation.
    at_the_end_s: dict = field(default_factory=dict)
    # This copy's place in memory multiplies its time by this factor.
    pages: float = 1
    # This is the standard deviation of log(pages) among new copies.
    page_effect: float = 0
    # The pair is (n, factor): from that n on, every time is multiplied by the factor.
    from_n: tuple = (0, 1)
    # A process answers nothing until this many seconds after its start.
    start_s: float = 0
    requests: Counter = field(default_factory=Counter)
    # Each stretch that a timed call ran for: the server, and the world's time before and after it.
    stretches: list | None = None
    own_work: OwnWork = field(default_factory=OwnWork)

    def harness(self, layout=0, extras=USUAL, core=None, group=None):
        return Harness(Server(self, layout, extras, core))

    @contextmanager
    def renewed(self, layout):
        self.requests["copy", layout] += 1
        self.pages = self.world.random.lognormvariate(0, self.page_effect)
        yield 0

    def flags(self, case, extras=USUAL):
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
    def __init__(self, programs, layout, extras, core):
        self.programs, self.world, self.layout = programs, programs.world, layout
        self.core, self.ready_at, self.stops = core, self.world.seconds + programs.start_s, 0
        self.times = programs.nanoseconds | (_grid(programs.whole_grid) if extras.grid else {})
        if extras.candidate is None:
            self.times.pop("candidate", None)

    def close(self):
        pass

    def pause(self):
        self.stops = self.stops + 1
        self.is_paused = True

    def resume(self):
        was_paused, self.is_paused = self.is_paused, False
        return was_paused

    def _listed(self, name):
        order, form = _FORMS.get(name) or name.partition(":")[0].rsplit("-", 1)
        workloads = WORKLOADS[: {"limit": 1, "listing": 2}.get(form, 4)]
        return {
            "name": name,
            "form": form,
            "order": order,
            "takes_ranges": form not in ("listing", "candidate"),
            "offsets": dict.fromkeys(workloads, self.programs.offsets[self.layout]),
        }

    def _quiet_s(self, name, n):
        if name not in self.times:  # an operation
            return 1e-4
        least_n, factor = self.programs.from_n
        time_ns = self.times[name] * self.programs.layout_effect[self.layout] * self.programs.pages
        return 1e-9 * time_ns * math.factorial(n) * (factor if n >= least_n else 1)

    def send(self, request):
        verb, name, *rest = [*request.split(), ""]
        self.programs.requests[verb, name] += 1
        self.name, self.work_s, self.spent_s, self.iterations, self.threads = name, 0, 0, 1, 1
        self.reply, self.n, self.to_sleep_s, self.slept_s, self.stops = None, 0, 0, 0, 0
        if verb == "list":
            self.reply = {
                "isa": "avx2",
                "isas": ["avx2"],
                "threads": True,
                "generators": [self._listed(generator) for generator in self.times],
                "operations": [{"name": op, "variant": of, "n": 20} for op, of in OPERATIONS],
            }
        elif verb == "verify":
            self.reply = {"error": "n = 3: wrong"} if name in self.programs.wrong else {}
        elif verb in ("prove", "count"):
            self.world.seconds += self._quiet_s(name, int(rest[0]))
            self.reply = {"end": "0 1"} if verb == "count" else {}
        elif verb == "written":
            self.reply = {
                "written": 60 if name.startswith("swap-listing:array") else 120,
                "watched": 120,
            }
        else:
            assert verb == "time"
            self.n, self.threads, self.iterations = map(int, rest[1:4])
            each_s = self._quiet_s(name, self.n) + self.programs.at_the_end_s.get(name, 0)
            self.work_s = self.iterations * each_s
            if self.n >= 10:
                self.work_s *= math.inf if name in self.programs.hanging else 1
                self.to_sleep_s = self.iterations * self.programs.sleeps_s.get(name, 0)

    def has_reply(self, limit_s):
        assert not self.is_paused
        began, slowness = self.world.seconds, self.world.slowness(self.name)
        spent_s = min(limit_s, self.work_s * slowness)
        self.work_s = 0 if spent_s < limit_s else self.work_s - spent_s / slowness
        slept_s = min(limit_s - spent_s, self.to_sleep_s)
        self.spent_s, self.slept_s = self.spent_s + spent_s, self.slept_s + slept_s
        self.to_sleep_s -= slept_s
        self.world.seconds += spent_s / self.threads + slept_s
        if self.programs.stretches is not None and spent_s and self.n > 10:
            self.programs.stretches.append((self, began, self.world.seconds))
        return self.work_s == self.to_sleep_s == 0

    def activity(self):
        return Activity("R" if self.work_s else "S")

    def receive(self, limit_s, watch=None):
        if self.reply is not None:
            return self.reply
        self.world.seconds, self.is_paused = max(self.world.seconds, self.ready_at), False
        while self.work_s or self.to_sleep_s:
            self.has_reply(0.02)
            if self.spent_s > limit_s:
                raise PermbenchError("it hung")
        cpu_ns = 1e9 * self.spent_s / self.iterations
        real_ns = 1.25 * cpu_ns / self.threads + 1e9 * self.slept_s / self.iterations
        label = "0 1" if self.name == "candidate" else ""
        row = {"cpu_time": cpu_ns, "real_time": real_ns, "label": label}
        return {"benchmarks": [row | {"switches": self.stops + bool(self.slept_s)}]}


def session_on(*builds, quick=False, grid=False, candidates=(), cores=(0,), **wanted):
    host = Machine("Test CPU", "x86_64", 2, "Linux", False, False, None, list(cores))
    run = Run("2026-01-01T00:00:00+00:00", host, [], [], quick=quick, partial=True)
    run.tools = {"hyperfine": "1.15.0"}
    settings = Settings(quick=quick, **{"sizes": [11 if quick else 12]} | wanted)
    session = Session(run, settings, builds[0].world.scheduler(cores))
    for programs in builds:
        session.enter(BuildToTime(programs.build, programs, candidates, programs if grid else None))
    return session


def run_on(*builds, **options):
    session = session_on(*builds, **options)
    measure(session.run, session.prepare(), session.scheduler, lambda: None)
    return session.run


def sampled_run(seed, busy=0.5, gigahertz=3, slowed=()):
    times = {name: time * (1.05 if name in slowed else 1) for name, time in NANOSECONDS.items()}
    programs = Programs(World(busy, seed, gigahertz, spell_s=0.005), times)
    return run_on(programs, quick=True, rounds=8, pattern=re.compile("^lex|listing"))


def as_estimates(run):
    """Labels the run's times as the estimates of a stored result."""
    for row in run.all_measurements():
        row.method = Method.PART
    return run

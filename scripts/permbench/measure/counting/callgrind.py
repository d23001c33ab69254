"""Counts events in Valgrind's simulation. It hides AVX-512, so blocks run their AVX2 kernel."""

import itertools
import re
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.measure.counting import stretch
from permbench.measure.counting.stretch import Profile
from permbench.measure.harness import Harness, Sample, time_request
from permbench.measure.job import Job
from permbench.measure.server import Server
from permbench.results.cases import CandidateCase
from permbench.system import process

_TIMED_FUNCTIONS = ("bench_timed_run", "timed_slice")
_SLOWDOWN = 100  # roughly how many times slower code runs under Valgrind
_PATIENCE_S = 5  # passed as a request's expected time, which server.time_limit multiplies
_EVENTS = {
    "instructions": ("Ir",),
    "branches": ("Bc", "Bi"),
    "mispredictions": ("Bcm", "Bim"),
    "loads": ("Dr",),
    "stores": ("Dw",),
}
_BANNER = re.compile(
    r"Callgrind, a|Copyright|Using Valgrind|Command:|Parent PID|For interactive|warning: L3"
    r"|cache found|simulated LL|specified LL"
)


@dataclass
class Dump:
    """The counts that Callgrind wrote for one timed call."""

    totals: dict[str, float]
    executed: dict[tuple[Path, int], int]  # how often each instruction ran, by file and address


def parse(text: str) -> Dump:
    """Reads Callgrind's output. A cost line holds an address, a line number and the events. The
    cost line after `calls=` is skipped, because it repeats what is counted inside the called
    function."""
    names: list[str] = []
    events: Counter[str] = Counter()
    executed: Counter[tuple[Path, int]] = Counter()
    file, calls, after_call = Path(), 0, False
    for line in text.splitlines():
        if line.startswith("0x") and not after_call:
            address, _, *costs = line.split()
            events.update(dict(zip(names, map(int, costs), strict=False)))
            executed[file, int(address, 16)] += int(costs[0]) if costs else 0
        elif line.startswith("events:"):
            names = line.split()[1:]
        elif line.startswith("ob="):
            file = Path(line[3:])
        if after_call := line.startswith("calls="):
            calls += int(line[6:].split()[0])
    totals = {name: float(sum(events[event] for event in parts)) for name, parts in _EVENTS.items()}
    return Dump(totals | {"calls": calls}, dict(executed))


class Simulation:
    """One harness under Valgrind, which writes its counts after each timed call."""

    def __init__(self, command: process.Command, scratch: Path) -> None:
        self._folder = Path(tempfile.mkdtemp(dir=scratch))
        place = str(self._folder).replace("%", "%%")
        options = [
            "--command-line-only=yes", "--tool=callgrind", "--vgdb=no",
            "--cache-sim=yes", "--branch-sim=yes",
            "--dump-instr=yes", "--compress-pos=no", "--compress-strings=no",
            *(f"--toggle-collect={name}" for name in _TIMED_FUNCTIONS),
            *(f"--dump-after={name}" for name in _TIMED_FUNCTIONS),
            f"--callgrind-out-file={place}/counts", f"--log-file={place}/log",
        ]  # fmt: skip
        # Callgrind tallies calls even while it collects nothing. One symbol bound lazily in the
        # timed function would bring in all the loader's calls since the start.
        valgrind = ["env", "LD_BIND_NOW=1", process.require("valgrind")]
        self.harness = Harness(Server([*valgrind, *options, *command]))
        self._dumps = itertools.count(1)

    def _failure(self, error: PermbenchError) -> PermbenchError:
        """Returns the error with what Valgrind's log says about it, if anything."""
        log = self._folder / "log"
        text = log.read_text(errors="replace") if log.exists() else ""
        lines = [re.sub(r"^(==|--)\d+(==|--)", "", line).strip() for line in text.splitlines()]
        messages = list(dict.fromkeys(line for line in lines if line and not _BANNER.search(line)))
        if not messages:
            return PermbenchError(f"under Valgrind, {error}")
        return PermbenchError(f"Valgrind failed: {messages[0]}", "\n".join(messages[1:8]))

    def count(self, request: str) -> tuple[Sample, Dump]:
        try:
            sample = self.harness.sample(request, _PATIENCE_S)
        except PermbenchError as error:
            raise self._failure(error) from None
        path = self._folder / f"counts.{next(self._dumps)}"
        dump = parse(path.read_text(errors="replace") if path.exists() else "")
        if not dump.totals["instructions"]:
            raise PermbenchError("callgrind did not find the timed function; was it stripped?")
        return sample, dump


def _warmed_up(job: Job) -> Simulation:
    """Starts a simulation and makes a tiny run in it, so that building tables and binding symbols
    are not counted later."""
    simulation = Simulation(job.programs.command(0, job.load), job.programs.folder)
    simulation.count(time_request(replace(job.asked, n=2), 1))
    return simulation


def _profile(job: Job, length_s: float, shared: Simulation | None) -> Profile:
    def run(request: str) -> tuple[Sample, Dump]:
        if shared:
            return shared.count(request)
        own = _warmed_up(job)
        with own.harness:
            return own.count(request)

    done, dump = stretch.count_start(job, length_s, _SLOWDOWN, run)
    return replace(stretch.profile_of(job, "simulated", done, dump.totals), executed=dump.executed)


def profiles(jobs: list[Job], length_s: float) -> list[Profile]:
    """Profiles the jobs of one build. The built-in contenders share a process. A candidate gets a
    new one for each request, since it must not be called again after it was cut short."""
    built_in = [job for job in jobs if not isinstance(job.asked, CandidateCase)]
    by_job = {job: _profile(job, length_s, None) for job in jobs if job not in built_in}
    if built_in:
        shared = _warmed_up(built_in[0])
        with shared.harness:
            by_job |= {job: _profile(job, length_s, shared) for job in built_in}
    return [by_job[job] for job in jobs]

"""Counts events in Valgrind's simulation. It hides AVX-512, so blocks run their AVX2 kernel."""

import itertools
import re
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.measure.counting.profile import Profile, profile_of
from permbench.measure.harness import WARM_UP, Harness, time_request
from permbench.measure.job import Job
from permbench.measure.plan import grouped
from permbench.measure.server import Server
from permbench.system import process

SLOWDOWN = 200  # roughly how many times slower code runs under Valgrind
_TIMED_FUNCTION = "bench_timed_run"
_PATIENCE_S = 5  # added to a request's expected time, which server.time_limit multiplies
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


def command() -> list[str]:
    """Returns the start of a command that runs a program under Callgrind. Callgrind tallies calls
    even while it collects nothing, so one symbol bound lazily in the timed code would bring in all
    the loader's calls since the start."""
    return [
        "env", "LD_BIND_NOW=1", process.require("valgrind"), "--command-line-only=yes",
        "--tool=callgrind", "--vgdb=no", "--compress-pos=no", "--compress-strings=no",
    ]  # fmt: skip


def failure(log: str, error: PermbenchError) -> PermbenchError:
    """Returns the error with what Valgrind's log says about it, if anything."""
    if re.search("Unrecognised instruction|unhandled instruction", log):
        return PermbenchError("Valgrind does not know one of its instructions, such as AVX-512")
    lines = [re.sub(r"^(==|--)\d+(==|--)", "", line).strip() for line in log.splitlines()]
    messages = list(dict.fromkeys(line for line in lines if line and not _BANNER.search(line)))
    if not messages:
        return PermbenchError(f"under Valgrind, {error}")
    return PermbenchError(f"Valgrind failed: {messages[0]}", "\n".join(messages[1:8]))


class Simulation:
    """One harness under Valgrind, which writes its counts after each timed call."""

    def __init__(self, harness: process.Command, scratch: Path) -> None:
        self._folder = Path(tempfile.mkdtemp(dir=scratch))
        place = str(self._folder).replace("%", "%%")
        options = [
            "--cache-sim=yes", "--branch-sim=yes", "--dump-instr=yes",
            f"--toggle-collect={_TIMED_FUNCTION}", f"--dump-after={_TIMED_FUNCTION}",
            f"--callgrind-out-file={place}/counts", f"--log-file={place}/log",
        ]  # fmt: skip
        self.harness = Harness(Server([*command(), *options, *harness]))
        self._dumps = itertools.count(1)

    def count(self, request: str, expected_s: float = 0) -> Dump:
        try:
            self.harness.sample(request, _PATIENCE_S + SLOWDOWN * expected_s)
        except PermbenchError as error:
            log = self._folder / "log"
            raise failure(log.read_text(errors="replace") if log.exists() else "", error) from None
        path = self._folder / f"counts.{next(self._dumps)}"
        dump = parse(path.read_text(errors="replace") if path.exists() else "")
        if not dump.totals["instructions"]:
            raise PermbenchError("callgrind did not find the timed function; was it stripped?")
        return dump


def profiles(jobs: list[Job]) -> list[Profile]:
    """Counts a whole run of each job. Jobs that need the same harness share a process."""
    by_job = {}
    for alike in grouped(jobs, lambda job: (job.launcher, job.extras)):
        launcher = alike[0].launcher
        simulation = Simulation(launcher.command(0, alike[0].extras), launcher.folder)
        with simulation.harness:
            simulation.count(WARM_UP)  # so that building libperm's tables is not counted later
            for job in alike:
                dump = simulation.count(time_request(job.asked, 1), job.expected_s)
                found = profile_of(job, "simulated", dump.totals)
                by_job[job] = replace(found, executed=dump.executed)
    return [by_job[job] for job in jobs]

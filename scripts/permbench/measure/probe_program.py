"""Builds and starts perm-probe, and checks it against the CPU's counters."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from permbench.build import sources
from permbench.build.cache import cache_folder, digest
from permbench.errors import PermbenchError
from permbench.measure.probes import Probe, Reading
from permbench.measure.server import PATIENCE_S, Server
from permbench.system import facilities, machine, process


def _built(compiler: Sequence[str]) -> Path:
    """Returns the path of perm-probe, and compiles it if the cache has no working copy. The source
    is always this permbench's own, whichever revision or program is timed."""
    source = sources.own_root() / "bench/probe/probe.c"
    key = digest((source.read_bytes(), machine.cpu_name()))
    program = cache_folder() / f"perm-probe-{key}"
    if not process.output_of(program, "--help"):
        unfinished = program.with_suffix(f".{os.getpid()}")
        compiled = process.run([*compiler, "-O2", source, "-o", unfinished])
        if compiled.status != 0:
            raise PermbenchError("perm-probe does not compile")
        unfinished.replace(program)
    return program


def counted_over_reckoned(program: Path) -> float | None:
    """Returns the cycles that perf counts, divided by those that the probe believes it spent.
    Returns None if perf has no counters."""
    with suppress(PermbenchError, ValueError):
        command = ("perf", "stat", "-x", ",", "-e", "cycles:u", "--", program, "--spin")
        done = process.run(command, timeout=PATIENCE_S, core=machine.timing_cores()[0])
        counts = re.findall(r"^(\d+),[^,]*,(?:\w+/)?cycles", done.stderr.decode(), re.MULTILINE)
        return round(sum(map(int, counts)) / float(done.text), 4) or None
    return None


@contextmanager
def started(compiler: Sequence[str]) -> Iterator[Probe]:
    """Starts perm-probe on each timing core. If that fails, the Probe reports it at its first
    reading."""
    servers: dict[int, Server] = {}
    failure, counted = None, None
    with ExitStack() as stack:
        try:
            if not facilities.can_pin():
                raise PermbenchError("they would read another core than the one that is timed")
            program = _built(compiler)
            counted = counted_over_reckoned(program)
            for core in machine.timing_cores():
                servers[core] = Server([program], core)
                stack.callback(servers[core].close)
        except PermbenchError as error:
            failure = error

        def ask(core: int) -> Reading:
            if failure:
                raise failure
            servers[core].send("")
            reading = Reading(*servers[core].receive(PATIENCE_S))
            if min(reading.clock_ghz, reading.width, reading.multiply_cycles) <= 0:
                raise PermbenchError("the system's clock is too coarse")
            return reading

        yield Probe(ask, counted)

"""permbench doctor: lists the installed tools and the sources of noise. It changes nothing."""

import importlib.metadata
import shlex
from argparse import Namespace

from permbench.build import compilers
from permbench.errors import DONE
from permbench.measure import host
from permbench.render import terminal
from permbench.render.table import Table
from permbench.results.model import Machine
from permbench.system import facilities, machine, packages

_BUSY_LOAD_PER_CORE = 0.25
# Each tool has its Debian package, and what permbench needs it for.
_PACKAGES = {
    "meson": ("meson", "building"),
    "ninja": ("ninja-build", "building"),
    "pkg-config": ("pkg-config", "building"),
    "google-benchmark": ("libbenchmark-dev", "timing (or else built from source)"),
    "hyperfine": ("hyperfine", "a second opinion (optional)"),
    "matplotlib": ("python3-matplotlib", "charts"),
    "scipy": ("python3-scipy", "statistics"),
    "jinja2": ("python3-jinja2", "the report"),
    "cattrs": ("python3-cattr", "reading results"),
    "chardet": ("python3-chardet", "reading results"),
    "gsl": ("libgsl-dev", "the GSL peers (optional)"),
    "git": ("git", "check (optional)"),
    "valgrind": ("valgrind", "explain (optional)"),
}


def _version(tool: str, known: dict[str, str]) -> str | None:
    if not _PACKAGES[tool][0].startswith("python3-"):
        return known.get(tool) or machine.tool_version(tool, "--version")
    try:
        return importlib.metadata.version(tool)
    except importlib.metadata.PackageNotFoundError:
        return None


def _tools() -> Table:
    known = machine.tool_versions()
    rows = [
        [tool, _version(tool, known) or f"missing: {packages.install_command(package)}", purpose]
        for tool, (package, purpose) in _PACKAGES.items()
    ]
    lacking = facilities.done_without()
    notes = [f"On this system, permbench is {lacking}."] if lacking else []
    return Table("Tools", ["Tool", "Version", "For"], rows, notes, 3)


def _compilers() -> Table:
    rows = [[cc.label, shlex.join(cc.command), cc.cpp_label] for cc in compilers.all_on_path()]
    notes = [] if rows else [f"None found: {packages.install_command('g++')}"]
    return Table("Compilers", ["Compiler", "Command", "C++ peer built by"], rows, notes, 3)


def noise(here: Machine, load: float, turbo: bool) -> Table:
    """Returns the table of what can disturb timings, with a remedy for each source that is
    present."""
    checks = [
        (
            "Frequency governor",
            here.governor or "not visible",
            here.governor not in (None, "performance"),
            "sudo cpupower frequency-set --governor performance",
        ),
        (
            "Turbo",
            "on" if turbo else "off or not visible",
            turbo,
            "turn it off in the firmware, or let the machine reach a steady temperature",
        ),
        (
            "Load",
            f"{load:.2f}",
            load > _BUSY_LOAD_PER_CORE * here.cores,
            "close other programs, or wait for them",
        ),
        (
            "Virtual machine",
            "yes" if here.virtual else "no",
            here.virtual,
            "other guests share the cores: trust ratios within a run, or use bare metal",
        ),
        (
            "SMT",
            "on" if here.smt else "off or not visible",
            here.smt,
            "keep the sibling thread idle, or: "
            "echo off | sudo tee /sys/devices/system/cpu/smt/control",
        ),
    ]
    rows = [
        [what, state, remedy if noisy else "nothing to do"] for what, state, noisy, remedy in checks
    ]
    return Table(f"Noise: {here.label}", ["Source", "Here", "Remedy"], rows, text_columns=3)


def main(_: Namespace) -> int:
    sources_of_noise = noise(host.describe(), machine.load(), machine.turbo_is_on())
    terminal.show([_tools(), _compilers(), sources_of_noise])
    return DONE

"""Parses the command line. It imports nothing heavy, so help and errors come at once."""

import argparse
import re
import shlex

from permbench.build import flag_records
from permbench.errors import PermbenchError
from permbench.options import build_parser
from permbench.system.privacy import shareable

_FOR_GENERATORS = (
    "-n",
    "--candidate",
    "--workload",
    "--threads",
    "--conditions",
    "--pgo",
    "--jobs",
)
_TAKE_PROGRAMS = ("run", "check", "bisect", "pair", "explain", "history")
# The options that say what the gate builds and judges.
CHOICES = (
    "n", "filter", "candidate", "cc", "cflags", "build", "program", "program_arguments", "shard",
)  # fmt: skip


def _check_programs(parsed: argparse.Namespace) -> None:
    """Refuses the options that would be ignored, given whether --program and --build are there."""
    given = [name for name in _FOR_GENERATORS if getattr(parsed, name.lstrip("-"), None)]
    if not parsed.program and (parsed.build is not None or parsed.program_arguments):
        raise PermbenchError("--build and the arguments after -- need --program")
    if parsed.program and given:
        raise PermbenchError(f"{given[0]} is for generators, and does not go with --program")
    if parsed.program and not parsed.build and parsed.command not in ("run", "explain"):
        raise PermbenchError("--program needs --build here; 'permbench pair' takes built programs")
    if parsed.program and not parsed.build and (parsed.cc or parsed.cflags):
        raise PermbenchError("--cc and --cflags need --build, since the program is already built")


def _check_explain(parsed: argparse.Namespace) -> None:
    if not parsed.program and (parsed.filter or parsed.base):
        raise PermbenchError("--filter and --base need --program; generators are given by name")
    if parsed.base and not parsed.build:
        raise PermbenchError("--base needs --build; or else give the old program's path")
    is_paired = len(parsed.generator) == len(parsed.program) and not parsed.build
    if parsed.program and parsed.generator and not is_paired:
        raise PermbenchError("give one old program for each --program, or else --base and --build")


def _check_history(parsed: argparse.Namespace) -> None:
    if not (parsed.folder or (parsed.good and parsed.out)):
        raise PermbenchError("history needs a folder of results, or --good and --out")
    unused = build_parser().parse_args(["history"])
    is_chosen = any(
        getattr(parsed, name) != getattr(unused, name, []) for name in (*CHOICES, "bad", "budget")
    )
    if not parsed.good and (is_chosen or any(pattern for pattern, _ in parsed.threshold)):
        raise PermbenchError("the options of check need --good, since nothing else is measured")


def _command_line(words: list[str], program_arguments: list[str]) -> str:
    """Returns the command for a result to keep. It has no folders, and neither a build command nor
    a program's own arguments, which can hold secrets."""
    passed = [word if word.startswith("--benchmark_") else "…" for word in program_arguments]
    shown = ["permbench"]
    for word in words + ["--"] * bool(passed) + passed:
        if shown[-1] == "--build":
            shown.append("…")
        elif word.startswith("--build="):
            shown += ["--build", "…"]
        elif re.match(r"--(\w*filter|threshold)=", word):  # a slash in a pattern is no folder
            shown.append(shareable(word))
        else:
            shown.append(flag_records.shareable(shareable(word)))
    return shlex.join(shown).replace("'…'", "…")


def parse(words: list[str]) -> argparse.Namespace:
    """Parses the words after the program's name. With no command, `run` is meant."""
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words = ["run", *words]
    # argparse would take the value in `--cflags -O2` for an option.
    joined, rest = [], iter(words)
    for word in rest:
        if word == "--" and words[0] in _TAKE_PROGRAMS:
            break
        value = next(rest, None) if word in ("--cflags", "--filter", "--threshold") else None
        joined.append(word if value is None else f"{word}={value}")
    parsed = build_parser().parse_args(joined)
    parsed.program_arguments = list(rest)
    parsed.command_line = _command_line(joined, parsed.program_arguments)
    if "program" in parsed:
        _check_programs(parsed)
    if check := {"explain": _check_explain, "history": _check_history}.get(parsed.command):
        check(parsed)
    return parsed

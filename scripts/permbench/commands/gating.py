"""What `check`, `pair` and `bisect` share: reading the gate's rules, running it, and reporting."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from permbench.arguments import CHOICES
from permbench.build import cache
from permbench.commands import recording
from permbench.commands.workshop import scheduler_for, scratch_folder
from permbench.errors import PermbenchError
from permbench.gate import causes, paired
from permbench.gate.paired import Outcome, Rules, Subjects
from permbench.gate.sequential import Referee
from permbench.gate.verdicts import FALSE_ALARM_RATE, nothing_compared
from permbench.render import comparison, markdown, terminal
from permbench.results import folder as run_folder
from permbench.results.model import Build, Commit, Gate, Run
from permbench.system.machine import load, usable_cores
from permbench.system.privacy import shareable


def rules_of(arguments: Namespace) -> Rules:
    """Reads the gate's rules from the options. The last --threshold without a pattern applies to
    the benchmarks that no pattern matches."""
    plain = [value for pattern, value in arguments.threshold if pattern is None]
    return Rules(
        plain[-1],
        arguments.budget,
        arguments.filter,
        getattr(arguments, "n", None),
        bool(getattr(arguments, "candidate", None)),
        thresholds=tuple((pattern, value) for pattern, value in arguments.threshold if pattern),
        shard=getattr(arguments, "shard", (1, 1)),
    )


def judge(subjects: Subjects[Any], rules: Rules) -> Outcome:
    """Runs the gate, and shows its progress."""
    referees: list[Referee] = []
    with (
        scheduler_for(probed=False) as scheduler,
        terminal.progress("checking (at most)") as show,
    ):

        def on_progress() -> None:
            for referee in referees:
                done = f"; {len(referee.pending)} undecided"
                show(referee.spent_s(), referee.budget_s, done)

        return paired.compare(
            subjects, rules, replace(scheduler, on_progress=on_progress), referees.append
        )


@contextmanager
def surroundings(arguments: Namespace) -> Iterator[Path]:
    """Claims the folder for --out, and yields a scratch folder.

    With --format markdown, an error is also printed as Markdown, so that a CI job's summary is not
    empty. That may be posted in public, so it leaves out a tool's output, which can hold secrets.
    """
    try:
        claim = run_folder.claim(arguments.out) if arguments.out else nullcontext()
        with claim, scratch_folder() as scratch:
            yield scratch
    except PermbenchError as error:
        if arguments.format == "markdown":
            pointer = ["The job's log has its output."] * bool(error.detail)
            print(markdown.document([], [shareable(f"The check failed: {error}"), *pointer]))
        raise


@dataclass(frozen=True)
class Pairing:
    """What two sides are. results/model.py explains the fields, under `Gate`."""

    title: str
    subject: str = ""
    base: Commit | None = None
    commit: Commit | None = None
    commits: int = 1


def choices_of(arguments: Namespace) -> str:
    """Sums up the options that say what is built and judged."""
    choices = (getattr(arguments, name, None) for name in (*CHOICES, "threshold"))
    return cache.digest([getattr(choice, "pattern", choice) for choice in choices])


def _basis(rules: Rules) -> str:
    thresholds = [
        f"{100 * value:g}% for '{pattern.pattern}'" for pattern, value in rules.thresholds
    ]
    return (
        f"{', '.join([f'Threshold {100 * rules.threshold:g}%', *thresholds])}. An interval is at "
        "95%, but for a change it is wide enough to hold the chance of any false alarm to "
        f"{FALSE_ALARM_RATE:.0%}."
    )


def measured(
    arguments: Namespace,
    pairing: Pairing,
    subjects: Subjects[Any],
    rules: Rules,
    warnings: list[str],
) -> tuple[Outcome, list[str], Run]:
    """Runs the gate, and looks into what is slower. Returns the outcome, the notes that go under
    it, and both as a result to keep."""
    run = recording.new_run(pairing.commit, {}, arguments.command_line)
    outcome = judge(subjects, rules)
    found, at_once = outcome.comparisons, 1 if subjects.needs_solitude else len(usable_cores())
    causes.add_functions(found, subjects.count, at_once)
    notes = (
        warnings if nothing_compared(found) else [*warnings, _basis(rules), *subjects.notes(found)]
    )
    run.builds = [Build(f"{side} {pairing.subject}".strip(), "") for side in ("old", "new")]
    run.measurements, run.partial, run.load_after = subjects.measurements(), False, load()
    run.gate = Gate(
        pairing.title, pairing.subject, [one.stored() for one in found],
        list(map(shareable, [*outcome.warnings, *notes])), pairing.base, pairing.commits,
        choices=choices_of(arguments),
    )  # fmt: skip
    return outcome, notes, run


def conclude(
    arguments: Namespace,
    pairing: Pairing,
    subjects: Subjects[Any],
    rules: Rules,
    warnings: list[str],
) -> int:
    """Measures, prints the verdicts, keeps them if that is wanted, and returns the exit status."""
    part, parts = rules.shard
    if parts > 1:
        pairing = replace(pairing, title=f"{pairing.title}, part {part} of {parts}")
    outcome, notes, run = measured(arguments, pairing, subjects, rules, warnings)
    try:
        if arguments.out:
            run_folder.save_or_rescue(run, arguments.out)
            recording.draw(run, arguments.out)
    finally:
        comparison.show_outcome(pairing.title, outcome, notes, arguments.format)
    return outcome.exit_status(strict=arguments.strict, require_all=arguments.require_all)

"""What `check`, `pair` and `bisect` share: reading the gate's rules, running it, and reporting."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from permbench.commands.workshop import scheduler_for
from permbench.errors import PermbenchError
from permbench.gate import paired
from permbench.gate.paired import Outcome, Rules, Subjects
from permbench.gate.sequential import Referee
from permbench.gate.verdicts import FALSE_ALARM_RATE, nothing_compared
from permbench.render import comparison, markdown, terminal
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
def failure_shown(arguments: Namespace) -> Iterator[None]:
    """With --format markdown, also prints an error as Markdown, so that a CI job's summary does not
    stay empty. That may be posted in public, so it leaves out a tool's output, which can hold
    secrets."""
    try:
        yield
    except PermbenchError as error:
        if arguments.format == "markdown":
            pointer = ["The job's log has its output."] * bool(error.detail)
            print(markdown.document([], [shareable(f"The check failed: {error}"), *pointer]))
        raise


def conclude(
    arguments: Namespace, title: str, subjects: Subjects[Any], rules: Rules, warnings: list[str]
) -> int:
    """Measures, prints the verdicts, and returns the exit status."""
    outcome = judge(subjects, rules)
    found, (part, parts) = outcome.comparisons, rules.shard
    thresholds = [
        f"{100 * value:g}% for '{pattern.pattern}'" for pattern, value in rules.thresholds
    ]
    basis = ", ".join([f"Threshold {100 * rules.threshold:g}%", *thresholds])
    intervals = (
        "An interval is at 95%, but for a change it is wide enough to hold the chance of any "
        f"false alarm to {FALSE_ALARM_RATE:.0%}."
    )
    notes = [f"{basis}. {intervals}", *subjects.notes(found)]
    if nothing_compared(found):
        notes = []
    if parts > 1:
        title += f", part {part} of {parts}"
    comparison.show_outcome(title, outcome, [*warnings, *notes], arguments.format)
    return outcome.exit_status(strict=arguments.strict, require_all=arguments.require_all)

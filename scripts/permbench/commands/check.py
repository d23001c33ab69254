"""permbench check: the working tree against a revision."""

from argparse import Namespace

from permbench.commands import verdicts
from permbench.commands.subjects import rules_of, subject_of
from permbench.commands.workshop import scratch_folder


def main(arguments: Namespace) -> int:
    with verdicts.failure_shown(arguments), scratch_folder() as scratch:
        subject = subject_of(arguments, scratch)
        with subject.built(arguments.base, "base") as old, subject.built(None, "work") as new:
            outcome = subject.judge(old, new, rules_of(arguments))
            notes = subject.notes(outcome)
    title = f"Working tree against {arguments.base}: {subject.label(new)}"
    return verdicts.conclude(arguments, title, outcome.comparisons, subject.layouts, notes)

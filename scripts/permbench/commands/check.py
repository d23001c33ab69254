"""permbench check: the working tree against a revision."""

from argparse import Namespace

from permbench.commands.workshop import (
    project_of,
    rules_of,
    scheduler_for,
    side_of,
    with_progress,
    workshop,
)
from permbench.errors import PermbenchError
from permbench.gate import evidence, paired, verdicts
from permbench.render import comparison, markdown
from permbench.results.model import LAYOUTS


def _check(arguments: Namespace) -> int:
    project, rules = project_of(arguments), rules_of(arguments)
    with workshop() as scratch:
        old = side_of(project.at(arguments.base, scratch, "base"), scratch, arguments.base)
        recipe = project.working_tree()
        new = side_of(recipe, scratch, "the working tree")
        with (
            scheduler_for(recipe) as scheduler,
            with_progress(scheduler, "checking (at most)", rules.budget_s) as shown,
        ):
            outcome = paired.compare_builds(old, new, rules, shown)
        notes = [
            f"Threshold {100 * rules.threshold:g}%, over {LAYOUTS} code layouts. The chance of any "
            f"false alarm is at most {verdicts.FALSE_ALARM_RATE:.0%}.",
            evidence.add_counts(outcome),
        ]
    if verdicts.nothing_compared(outcome.comparisons):
        notes = ["Warning: nothing could be compared; --strict makes that exit with status 3."]
    title = f"Working tree against {arguments.base}: {new.programs.build.label}"
    comparison.show(title, outcome.comparisons, notes, arguments.format)
    return verdicts.exit_status(outcome.comparisons, strict=arguments.strict)


def main(arguments: Namespace) -> int:
    try:
        return _check(arguments)
    except PermbenchError as error:
        if arguments.format == "markdown":  # a job summary should not stay empty
            print(markdown.document([], [f"The check failed: {error}", *error.detail.splitlines()]))
        raise

"""How `check` and `pair` end."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from permbench.errors import PermbenchError
from permbench.gate.verdicts import FALSE_ALARM_RATE, Comparison, exit_status, nothing_compared
from permbench.render import comparison, markdown


@contextmanager
def failure_shown(arguments: Namespace) -> Iterator[None]:
    try:
        yield
    except PermbenchError as error:
        if arguments.format == "markdown":  # a job summary should not stay empty
            print(markdown.document([], [f"The check failed: {error}", *error.detail.splitlines()]))
        raise


def conclude(
    arguments: Namespace, title: str, found: list[Comparison], layouts: int, notes: list[str]
) -> int:
    """Prints the verdicts, and gives the exit status."""
    basis = (
        f"Threshold {100 * arguments.threshold:g}%, "
        f"{f'over {layouts} code layouts' if layouts > 1 else 'in real time'}. "
        f"The chance of any false alarm is at most {FALSE_ALARM_RATE:.0%}."
    )
    notes = [basis, *notes]
    if nothing_compared(found):
        notes = ["Warning: nothing could be compared; --strict makes that exit with status 3."]
    comparison.show(title, found, notes, arguments.format)
    return exit_status(found, strict=arguments.strict, require_all=arguments.require_all)

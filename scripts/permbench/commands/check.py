"""permbench check: measures the working tree against a revision."""

from argparse import Namespace
from contextlib import ExitStack

from permbench.commands import gating
from permbench.commands.subjects import BuildError, builder_of, built
from permbench.commands.workshop import scratch_folder
from permbench.errors import tell


def main(arguments: Namespace) -> int:
    with gating.failure_shown(arguments), scratch_folder() as scratch, ExitStack() as stack:
        builder, rules = builder_of(arguments), gating.rules_of(arguments)
        try:
            old, notes = stack.enter_context(built(builder, arguments.base, scratch / "base")), []
        except BuildError as error:  # not fatal, as the working tree may hold the repair
            tell(f"warning: {error}", error.detail)
            old, notes = None, [f"Warning: there is nothing to measure against. {error}."]
        new = stack.enter_context(built(builder, None, scratch / "work"))
        title = f"Working tree against {arguments.base}: {builder.label(new)}"
        return gating.conclude(arguments, title, builder.subjects(old, new, rules), rules, notes)

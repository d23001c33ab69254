"""permbench check: measures the working tree against a revision."""

from argparse import Namespace
from contextlib import ExitStack

from permbench.build import commits, git
from permbench.commands import gating
from permbench.commands.gating import Pairing
from permbench.commands.subjects import BuildError, builder_of, built
from permbench.errors import tell


def main(arguments: Namespace) -> int:
    with gating.surroundings(arguments) as scratch, ExitStack() as stack:
        builder, rules, notes = builder_of(arguments), gating.rules_of(arguments), []
        base = commits.at(builder.root, git.resolve(builder.root, arguments.base))
        head = commits.of_tree(builder.root) if arguments.out else None
        try:
            old = stack.enter_context(built(builder, arguments.base, scratch, is_base=True))
        except BuildError as error:  # not fatal, as the working tree may hold the repair
            tell(f"warning: {error}", error.detail)
            old, notes = None, [f"Warning: there is nothing to measure against. {error}."]
        new = stack.enter_context(built(builder, None, scratch))
        title = f"Working tree against {arguments.base}: {builder.label(new)}"
        count = git.commits_after(builder.root, base.id, head.id) + head.dirty if head else 1
        pairing = Pairing(title, builder.label(new), base, head, count)
        return gating.conclude(arguments, pairing, builder.subjects(old, new, rules), rules, notes)

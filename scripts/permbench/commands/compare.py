"""permbench compare: judges a stored result against an older one."""

from argparse import Namespace

from permbench.gate import unpaired, verdicts
from permbench.render import comparison
from permbench.results.load import load


def main(arguments: Namespace) -> int:
    old, new = load(arguments.old), load(arguments.new)
    found, notes = unpaired.compare(old, new, arguments.threshold)
    comparison.show(f"{new.label} against {old.label}", found, notes, arguments.format)
    return verdicts.exit_status(found, strict=arguments.strict, require_all=arguments.require_all)

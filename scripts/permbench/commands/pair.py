"""permbench pair: the gate on two built Google Benchmark programs."""

from argparse import Namespace
from pathlib import Path

from permbench.commands import verdicts
from permbench.commands.subjects import judge_programs
from permbench.commands.workshop import scratch_folder
from permbench.gate.paired import Rules
from permbench.measure.user_program import UserProgram


def main(arguments: Namespace) -> int:
    rules = Rules(arguments.threshold, arguments.budget, arguments.filter)
    with verdicts.failure_shown(arguments), scratch_folder() as scratch:
        old, new = (
            UserProgram(path, str(path), Path.cwd(), arguments.program_arguments, scratch)
            for path in (arguments.old, arguments.new)
        )
        outcome = judge_programs([old], [new], rules)
    title = f"{arguments.new} against {arguments.old}"
    return verdicts.conclude(arguments, title, outcome.comparisons, 1, outcome.warnings)

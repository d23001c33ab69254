"""permbench pair: runs the gate on two Google Benchmark programs that are already built."""

from argparse import Namespace
from dataclasses import replace

from permbench.commands import gating
from permbench.commands.workshop import scratch_folder
from permbench.gate.programs import LEAST_BUDGET_S, ProgramSubjects
from permbench.measure.user_program import UserProgram


def main(arguments: Namespace) -> int:
    rules = replace(gating.rules_of(arguments), least_budget_s=LEAST_BUDGET_S)
    with gating.failure_shown(arguments), scratch_folder() as scratch:
        old, new = (
            UserProgram(path, arguments.program_arguments, scratch)
            for path in (arguments.old, arguments.new)
        )
        title = f"{arguments.new} against {arguments.old}"
        return gating.conclude(arguments, title, ProgramSubjects([old], [new], rules), rules, [])

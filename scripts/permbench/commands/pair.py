"""permbench pair: runs the gate on two Google Benchmark programs that are already built."""

from argparse import Namespace

from permbench.commands import gating
from permbench.commands.workshop import scratch_folder
from permbench.gate.programs import ProgramSubjects
from permbench.measure.user_program import UserProgram
from permbench.system.privacy import shareable


def main(arguments: Namespace) -> int:
    rules = gating.rules_of(arguments)
    with gating.failure_shown(arguments), scratch_folder() as scratch:
        old, new = (
            UserProgram(path, arguments.program_arguments, scratch)
            for path in (arguments.old, arguments.new)
        )
        title = shareable(f"{arguments.new} against {arguments.old}")
        return gating.conclude(arguments, title, ProgramSubjects([old], [new], rules), rules, [])

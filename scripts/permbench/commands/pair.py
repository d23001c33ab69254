"""permbench pair: runs the gate on two Google Benchmark programs that are already built."""

from argparse import Namespace

from permbench.build import flag_records
from permbench.commands import gating
from permbench.gate.programs import ProgramSubjects
from permbench.measure.user_program import UserProgram
from permbench.system.privacy import shareable


def main(arguments: Namespace) -> int:
    rules = gating.rules_of(arguments)
    with gating.surroundings(arguments) as scratch:
        old, new = (
            UserProgram(path, arguments.program_arguments, scratch)
            for path in (arguments.old, arguments.new)
        )
        old_label, new_label = (flag_records.shareable(shareable(one.label)) for one in (old, new))
        pairing = gating.Pairing(f"{new_label} against {old_label}")
        return gating.conclude(arguments, pairing, ProgramSubjects([old], [new], rules), rules, [])

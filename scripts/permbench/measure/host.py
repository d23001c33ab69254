"""Describes this machine, in the form in which a result stores it."""

import platform

from permbench.results.model import Machine
from permbench.system import facilities, machine


def describe() -> Machine:
    cores, kind = machine.choose_cores(machine.usable_cores())
    return Machine(
        cpu=machine.cpu_name(),
        architecture=platform.machine(),
        cores=len(machine.usable_cores()),
        system=machine.system_name(),
        virtual=machine.is_virtual(),
        smt=machine.smt_is_on(),
        governor=machine.governor(),
        timing_cores=cores if facilities.can_pin() else [],
        core_kind=kind,
    )

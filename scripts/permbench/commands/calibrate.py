"""permbench calibrate: measures permbench's own error rates on this machine."""

import functools
from argparse import Namespace

from permbench.build import recipes
from permbench.calibration import comparisons, gate, intervals, pair, steps
from permbench.commands.workshop import scheduler_for, side_of, workshop
from permbench.errors import DONE
from permbench.gate.paired import Rules
from permbench.measure import host
from permbench.render import terminal


def main(arguments: Namespace) -> int:
    compiler = [arguments.cc] if arguments.cc else []
    recipe = recipes.combine(compiler, [arguments.cflags], [])[0]
    rules = Rules(arguments.threshold, arguments.budget)
    terminal.say([f"Calibration: {host.describe().label}; {recipe.describe().label}"])
    with workshop() as scratch:
        if arguments.pair_only:
            with scheduler_for(probed=False) as scheduler:
                rates = pair.calibrate(
                    recipe, scratch, rules, scheduler, arguments.slowdown, arguments.runs
                )
                terminal.show([rates])
            return DONE
        if not arguments.gate_only:
            options = [f"--cflags={arguments.cflags}", *(f"--cc={name}" for name in compiler)]
            runs = intervals.quick_runs(arguments.runs, options, arguments.out or scratch)
            planted = steps.table(runs, arguments.slowdown, arguments.threshold)
            compared = comparisons.table(runs, arguments.threshold)
            terminal.show([intervals.table(runs), *filter(None, [compared, planted])])
        if not arguments.runs_only:
            make = functools.partial(side_of, scratch=scratch)
            others = not arguments.gate_only
            with scheduler_for(probed=False) as scheduler:
                rates = gate.calibrate(
                    recipe,
                    make,
                    rules,
                    scheduler,
                    arguments.slowdown,
                    arguments.runs,
                    others=others,
                )
            terminal.show([rates])
    return DONE

"""Writes a standalone C program for each user's workload, with the call that the run advises."""

import shutil
from pathlib import Path

from permbench.analysis.advice import Advice
from permbench.build import fastest
from permbench.build.recipe import Recipe
from permbench.errors import tell
from permbench.measure.job import Job
from permbench.results.folder import numbered
from permbench.system.files import write_atomically
from permbench.text import time_text


def write_programs(
    advices: list[Advice], jobs: list[Job], builds: list[Recipe], folder: Path
) -> None:
    """Writes fastest.c for the first workload, fastest-2.c for the second, and so on."""
    for number, advice in enumerate(advices, 1):
        if not (choice := advice.choice):
            continue
        recipe = builds[choice.view.index]
        launcher = next(job.launcher for job in jobs if job.measurement is choice.measurement)
        promise = (
            f"At n = {choice.case.n}, that call took {time_text(choice.seconds.value)} on "
            f"{choice.view.run.machine.cpu}, under {choice.view.build.compiler}."
            if advice.is_promised and choice.case.threads == 1
            else "This call was not among those that were timed."
        )
        path = folder / f"{numbered('fastest', number)}.c"
        work = launcher.own_work.files[choice.case.workload]
        program, *words = recipe.compiler.command
        name = Path(program).name
        compiler = name if shutil.which(name) == program else program
        command = [compiler, *words, "-std=gnu11", "-D_GNU_SOURCE", *recipe.flags]
        write_atomically(path, fastest.program(work, command, path.stem, choice.case, promise))
        tell(f"{path} is {choice.case.workload} with the advised call, as a program of its own")

"""Decides whether a program died of a fault of its own, or of the way in which it was run."""

from collections import Counter
from collections.abc import Callable, Sequence

from permbench.errors import PermbenchError
from permbench.measure.suite_heat import SuiteHeat
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.survey import Survey

_TRIES = 4  # a death under a shortcut must come this often in a row to be put down to it


def _is_the_shortcuts(tries: Sequence[Sequence[SuiteHeat]]) -> bool:
    """A shortcut kills a program every time, and usually kills each build. A crash that comes and
    goes is the program's own."""
    heats = [heat for heats in tries for heat in heats]
    deaths = Counter(survey for heat in heats for survey in heat.deaths)
    is_steady = all(any(heat.deaths for heat in heats) for heats in tries)
    is_general = len(deaths) == len(heats[0].orders)
    is_certain = len(tries) == _TRIES and set(deaths.values()) == {len(heats)}
    return not heats[0].manner.is_alone and is_steady and (is_general or is_certain)


def _give_up_shortcut(heat: SuiteHeat) -> None:
    jobs = {death.job for death in heat.deaths.values()}
    struck = [lineup for lineup in heat.lineups if not jobs.isdisjoint(lineup.jobs)]
    for lineup in struck or heat.lineups:
        lineup.refute(heat.manner)
    for order in heat.orders:
        order.survey.needs_solitude |= heat.manner.is_whole


def _victims(heat: SuiteHeat, survey: Survey) -> list[SuiteJob]:
    """Returns the benchmarks that fail with a program: the one that was running, or else all that
    the death keeps from running. There are none if it died after its last."""
    job = heat.deaths[survey].job
    if job and job.listed not in survey.crashed:
        return [job]
    jobs = (job for lineup in heat.lineups for job in lineup.jobs)
    return [job for job in jobs if job.survey is survey and job not in heat.samples]


def settle(heat: SuiteHeat, repeat: Callable[[SuiteHeat], Sequence[SuiteHeat]]) -> None:
    """Puts the deaths in a heat down to a shortcut, or records them in the programs' surveys.
    `repeat` runs the heat again, as often as fits side by side.

    A heat at full length is not repeated. It takes long, and short ones have tried its shortcuts.
    """
    tries: list[Sequence[SuiteHeat]] = [[heat]]
    is_worth_repeating = not (heat.manner.is_alone or heat.manner.is_full)
    while is_worth_repeating and len(tries) < _TRIES and any(one.deaths for one in tries[-1]):
        tries.append(repeat(heat))
    if _is_the_shortcuts(tries):
        _give_up_shortcut(heat)
        return
    heats = [one for heats in tries for one in heats]
    for survey in {survey for one in heats for survey in one.deaths}:
        fatal = next(one for one in heats if survey in one.deaths)
        death, victims = fatal.deaths[survey], _victims(fatal, survey)
        count = f"in {survey.deaths[death.place]} of {survey.runs} runs"
        error = PermbenchError(f"{death.error} {count}", death.error.detail)
        survey.crashed |= {job.listed: error for job in victims}
        if not victims:
            survey.failure = survey.failure or error

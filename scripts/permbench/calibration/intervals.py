"""Separate quick runs of one commit: do their intervals hold?"""

import statistics
import sys
from pathlib import Path

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import Setting, builds_of
from permbench.build.sources import own_root
from permbench.errors import PermbenchError, tell
from permbench.published import PUBLISHED_N, SPELLINGS
from permbench.render.table import Table
from permbench.results.folder import RESULT_FILE
from permbench.results.load import load
from permbench.results.model import Run
from permbench.system import process
from permbench.text import significant

WIDEST = 0.03


def quick_runs(count: int, options: list[str], folder: Path) -> list[Run]:
    """Each is a process of its own. Those that the folder already holds are not made again."""
    runs = []
    for index in range(1, count + 1):
        out = folder / f"run-{index:03}"
        if not (out / RESULT_FILE).exists():
            tell(f"quick run {index} of {count}")
            finished = process.run(
                [
                    sys.executable,
                    "-B",
                    "-m",
                    "permbench",
                    "run",
                    "--quick",
                    f"--out={out}",
                    *options,
                ],
                environment={"PYTHONPATH": str(own_root() / "scripts")},
            )
            if finished.status != 0:
                raise PermbenchError("a quick run failed", finished.stderr.decode(errors="replace"))
        run = load(out).run
        if run is None or run.partial:
            raise PermbenchError(f"{out} holds no finished run; remove it")
        runs.append(run)
    return runs


def _row(title: str, ratios: list[Estimate]) -> list[str]:
    middle = statistics.median(each.value for each in ratios)
    held = sum(each.low <= middle <= each.high for each in ratios)
    widths = [(each.high - each.low) / 2 / each.value for each in ratios]
    return [
        title,
        "met" if 10 * held >= 9 * len(ratios) else "MISSED",
        significant(middle),
        f"{held} of {len(ratios)}",
        f"{statistics.median(widths):.1%}",
        f"{sum(width <= WIDEST for width in widths)} of {len(ratios)}",
    ]


def table(runs: list[Run]) -> Table:
    views = [builds_of(run)[0] for run in runs]
    rows = []
    for spelling in SPELLINGS:
        by_run = [view.table2_ratios(spelling, Setting("barrier", PUBLISHED_N)) for view in views]
        for row, ratios in zip(("lex", "swap"), zip(*by_run, strict=True), strict=True):
            if found := list(filter(None, ratios)):
                rows.append(_row(f"{row}/Heap, {spelling}", found))
    headers = ["Ratio", "Target", "Median", "Contain it", "Half-width", f"Within {WIDEST:.0%}"]
    shares = sorted(run.probes.share_alone if run.probes else 0 for run in runs)
    note = (
        "The target: 9 in 10 intervals contain the median of all runs. The core was alone "
        f"{shares[0]:.0%} to {shares[-1]:.0%} of the time, "
        f"and {statistics.median(shares):.0%} in the middle run."
    )
    return Table(f"The intervals of {len(runs)} quick runs", headers, rows, [note], 2)

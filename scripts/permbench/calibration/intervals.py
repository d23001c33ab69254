"""Checks the confidence intervals. It makes separate quick runs of the same code, and counts how
many of their intervals contain the median of all the runs, which stands in for the true value."""

import statistics
import sys
from pathlib import Path

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import Contest, builds_of
from permbench.build.sources import own_root
from permbench.errors import PermbenchError, tell
from permbench.published import QUICK_N, SPELLINGS
from permbench.render.table import Table
from permbench.results.folder import RESULT_FILE
from permbench.results.load import load
from permbench.results.model import Run
from permbench.system import process
from permbench.text import significant

WIDEST = 0.03  # the table counts the intervals that reach no further than this to each side


def quick_runs(count: int, options: list[str], folder: Path) -> list[Run]:
    """Makes `count` quick runs in `folder`, each in a process of its own. Runs that the folder
    already holds are loaded instead of being made again."""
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
        if run is None or run.partial or any(row.case.n != QUICK_N for row in run.timed()):
            raise PermbenchError(f"{out} holds no finished run at n = {QUICK_N}; remove it")
        runs.append(run)
    return runs


def _row(title: str, ratios: list[Estimate]) -> list[str]:
    middle = statistics.median(ratio.value for ratio in ratios)
    containing = sum(ratio.low <= middle <= ratio.high for ratio in ratios)
    half_widths = [(ratio.high - ratio.low) / 2 / ratio.value for ratio in ratios]
    return [
        title,
        "met" if 10 * containing >= 9 * len(ratios) else "MISSED",
        significant(middle),
        f"{containing} of {len(ratios)}",
        f"{statistics.median(half_widths):.1%}",
        f"{sum(width <= WIDEST for width in half_widths)} of {len(ratios)}",
    ]


def table(runs: list[Run]) -> Table:
    """Returns a row for each of Table 2's two ratios, in libperm and in the article's listings."""
    views = [builds_of(run)[0] for run in runs]
    rows = []
    for spelling in SPELLINGS:
        by_run = [view.table2_ratios(spelling, Contest("barrier", QUICK_N)) for view in views]
        for row, ratios in zip(("lex", "swap"), zip(*by_run, strict=True), strict=True):
            if measured := list(filter(None, ratios)):
                rows.append(_row(f"{row}/Heap, {spelling}", measured))
    headers = ["Ratio", "Target", "Median", "Contain it", "Half-width", f"Within {WIDEST:.0%}"]
    shares = sorted(run.probes.share_alone if run.probes else 0 for run in runs)
    note = (
        "The target: 9 in 10 intervals contain the median of all runs. The core was alone "
        f"{shares[0]:.0%} to {shares[-1]:.0%} of the time, "
        f"and {statistics.median(shares):.0%} in the middle run."
    )
    return Table(f"The intervals of {len(runs)} quick runs", headers, rows, [note], 2)

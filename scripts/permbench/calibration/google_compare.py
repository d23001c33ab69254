"""Runs Google Benchmark's compare.py, so that `calibrate` can show its error rates beside ours."""

import json
import sys
import tempfile
from pathlib import Path

from permbench.errors import PermbenchError, tell
from permbench.results.model import FASTER, SAME, SLOWER
from permbench.system import process

SCRIPT = Path("/usr/share/benchmark/compare.py")
REPETITIONS = 10
MIN_TIME_S = 0.05
ALPHA = 0.05


def verdicts(old: str | Path, new: str | Path, *arguments: str) -> dict[str, str]:
    """Returns compare.py's verdict on each benchmark. It is used as its guide describes: one
    program runs after the other, and a Mann-Whitney U test compares the times."""
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        dump = Path(folder, "compare.json")
        finished = process.run(
            [
                sys.executable, SCRIPT, "--no-color", f"--dump_to_json={dump}", "benchmarks",
                "--", old, new, *arguments,
                f"--benchmark_repetitions={REPETITIONS}", f"--benchmark_min_time={MIN_TIME_S}",
            ],
            timeout=600,
        )  # fmt: skip
        if finished.status != 0:
            last_lines = "\n".join(finished.messages.splitlines()[-5:])
            raise PermbenchError("compare.py failed", last_lines)
        rows = {row["name"]: row for row in json.loads(dump.read_bytes())}

    def verdict(name: str) -> str:
        if rows[name]["utest"]["time_pvalue"] >= ALPHA:
            return SAME
        relative_change = rows[f"{name}_median"]["measurements"][0]["time"]
        return SLOWER if relative_change > 0 else FASTER

    # Rows of aggregates, such as the median, have no test.
    return {name: verdict(name) for name, row in rows.items() if row["utest"]}


def is_installed() -> bool:
    """Returns whether compare.py is there, and tells the user how to get it if it is not."""
    if not SCRIPT.exists():
        tell("install libbenchmark-tools to see Google Benchmark's compare.py beside the gate")
    return SCRIPT.exists()

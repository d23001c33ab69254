"""What Google Benchmark's compare.py makes of two builds, for `calibrate` to set beside ours."""

import json
import sys
import tempfile
from pathlib import Path

from permbench.analysis.verdict import FASTER, SAME, SLOWER
from permbench.errors import PermbenchError, tell
from permbench.system import process

SCRIPT = Path("/usr/share/benchmark/compare.py")
REPETITIONS = 10
MIN_TIME_S = 0.05
ALPHA = 0.05


def verdicts(old: str | Path, new: str | Path, *arguments: str) -> dict[str, str]:
    """As its guide has it: one program after the other, then a U test on the times."""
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
            said = "\n".join(finished.messages.splitlines()[-5:])
            raise PermbenchError("compare.py failed", said)
        rows = {row["name"]: row for row in json.loads(dump.read_bytes())}
    return {
        name: SAME
        if row["utest"]["time_pvalue"] >= ALPHA
        else SLOWER
        if rows[f"{name}_median"]["measurements"][0]["time"] > 0
        else FASTER
        for name, row in rows.items()
        if row["utest"]
    }


def is_installed() -> bool:
    if not SCRIPT.exists():
        tell("install libbenchmark-tools to see Google Benchmark's compare.py beside the gate")
    return SCRIPT.exists()

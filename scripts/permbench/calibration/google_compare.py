"""What Google Benchmark's compare.py makes of two builds, for `calibrate` to set beside ours."""

import json
import sys
from pathlib import Path

from permbench.analysis.verdict import FASTER, SAME, SLOWER
from permbench.errors import PermbenchError
from permbench.measure.programs import Programs
from permbench.results.model import Case
from permbench.system import process

SCRIPT = Path("/usr/share/benchmark/compare.py")
REPETITIONS = 10
MIN_TIME_S = 0.05
N = 9  # it has no slices, and whole runs at n = 12 would take minutes
ALPHA = 0.05


def verdicts(old: Programs, new: Programs, cases: list[Case]) -> dict[str, str]:
    """As its guide has it: one binary after the other, then a U test on the times."""
    dump = new.folder / "compare.json"
    finished = process.run(
        [
            sys.executable, SCRIPT, "--no-color", f"--dump_to_json={dump}", "benchmarks",
            "--", old.command()[0], new.command()[0], f"--n={cases[0].n}",
            f"--benchmark_filter=^({'|'.join(case.name for case in cases)})$",
            f"--benchmark_repetitions={REPETITIONS}", f"--benchmark_min_time={MIN_TIME_S}",
        ],
        timeout=600,
    )  # fmt: skip
    if finished.status != 0:
        raise PermbenchError("compare.py failed", "\n".join(finished.messages.splitlines()[-5:]))
    rows = {row["name"]: row for row in json.loads(dump.read_bytes())}
    return {
        case.name: SAME
        if rows[case.name]["utest"]["time_pvalue"] >= ALPHA
        else SLOWER
        if rows[f"{case.name}_median"]["measurements"][0]["time"] > 0
        else FASTER
        for case in cases
    }

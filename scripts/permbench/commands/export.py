"""permbench export: prints a result for a tracking service. All times are in nanoseconds."""

import json
from argparse import Namespace

from permbench.analysis import statistics
from permbench.analysis.series import remark, with_expected_exits
from permbench.analysis.statistics import Estimate
from permbench.errors import DONE, PermbenchError, tell
from permbench.results.load import load
from permbench.text import percent, significant


def _github_action(times: dict[str, Estimate], kinds: dict[str, str]) -> object:
    """Returns the times in github-action-benchmark's format customSmallerIsBetter."""
    rows = []
    for name, time in times.items():
        row = {"name": name, "unit": "ns", "value": time.value, "extra": kinds[name]}
        if time.level:
            row["range"] = f"± {significant(max(time.high - time.value, time.value - time.low))}"
            interval = f"{percent(time.level)} interval {time.low:.6g} to {time.high:.6g}"
            row["extra"] = f"{kinds[name]}; {interval}"
        rows.append(row)
    return rows


def _bencher(times: dict[str, Estimate]) -> object:
    """Returns the times in the Bencher Metric Format."""
    return {
        name: {
            "latency": {"value": time.value}
            | ({"lower_value": time.low, "upper_value": time.high} if time.level else {})
        }
        for name, time in times.items()
    }


def main(arguments: Namespace) -> int:
    times, kinds = {}, {}
    (result,) = with_expected_exits([load(arguments.result)], fewest=1)
    for series in result.series:
        if samples := series.samples_s or ([series.summary_s] if series.summary_s else []):
            name, timed = series.name, series.measurement
            if timed and timed.is_estimate and arguments.format == "bencher":
                name += " (estimate)"  # that format has no other place for a label
            times[name] = statistics.median(samples).times(1e9)
            kinds[name] = "median" + (f"; {timed.method.word}" if timed else "")
        else:
            tell(f"left out {series.name}: {remark(series)}")
    if not times:
        raise PermbenchError(f"{arguments.result}: it holds no times")
    exported = _bencher(times) if arguments.format == "bencher" else _github_action(times, kinds)
    print(json.dumps(exported, indent=1))
    return DONE

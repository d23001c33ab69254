"""Finds the statistics among rows that do not say what they are: all of Google Benchmark's CSV,
and its JSON before 1.5. A suffix alone proves nothing, since a benchmark may be `running_mean`."""

import re
from collections import defaultdict

from permbench.errors import tell

Row = dict[str, object]

_STANDARD = ("mean", "median", "stddev", "cv")
# The library puts these after all that the user wrote, so a suffix after them is its own too.
_LIBRARYS_END = re.compile(r"/((\w+:)?[\d.]+[kMG]?|(real|manual|process)_time)$")


def _iterations(rows: list[Row]) -> set[str]:
    """An old version's deviation has 0."""
    return {str(row["iterations"]) for row in rows if row.get("iterations")}


def _has_stopped(row: Row) -> bool:
    return row.get("error_occurred") is True or row.get("skipped") is True


class _Rows:
    def __init__(self, rows: list[Row]) -> None:
        self._by_name: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self._by_name[str(row.get("name"))].append(row)
        splits = (name.rpartition("_") for name in self._by_name)
        bases = {base for base, _, kind in splits if kind in _STANDARD}
        self._repeated = {
            base: found for base in bases if (found := self._counts(base)) is not None
        }

    def _counts(self, base: str) -> set[str] | None:
        """The iterations that mark this benchmark's statistics, or None if it has none. They are
        a mean and a deviation with equal iterations, or else they follow more samples."""
        found = {kind: rows for kind in _STANDARD if (rows := self._by_name.get(f"{base}_{kind}"))}
        counts = list(filter(None, map(_iterations, found.values()))) or [set()]
        agreed = counts[0].intersection(*counts)
        if {"mean", "stddev"} <= found.keys() and (agreed or not counts[0]):
            return agreed
        has_samples = len(self._by_name.get(base, [])) > max(map(len, found.values()))
        return counts[0].union(*counts) if has_samples or _LIBRARYS_END.search(base) else None

    def _kind(self, row: Row, base: str) -> str | None:
        name = str(row["name"])
        kind, own = name[len(base) + 1 :], _iterations([row])
        if name in self._repeated and _iterations(self._by_name[name]) == own:
            return None
        agrees = own <= self._repeated[base] if own else kind in _STANDARD
        return kind if agrees or row.get("time_unit") == "" else None

    def marks(self, row: Row) -> Row:
        name = str(row.get("name"))
        if name.endswith(("_BigO", "_RMS")) and not row.get("iterations"):
            return {"run_type": "aggregate"}
        base = name.rpartition("_")[0]
        while base and base not in self._repeated:
            base = base.rpartition("_")[0]
        kind = self._kind(row, base) if base else None
        if not kind:
            return {"run_type": "iteration"}
        marks: Row = {"run_type": "aggregate", "aggregate_name": kind}
        # The iterations count the repetitions in every version that writes a `_cv` row.
        if f"{base}_cv" in self._by_name:
            return marks
        if kind not in _STANDARD and base not in self._by_name:
            tell(
                f"warning: {name} is read as a statistic of {base}, as their iterations are "
                "equal; only the JSON of Google Benchmark 1.5 or later tells for sure"
            )
        return marks | {"iterations": 0}


def marked(rows: list[Row]) -> list[Row]:
    """The rows, each with the `run_type` that a newer version would have written."""

    def is_unmarked(row: Row) -> bool:
        return "run_type" not in row and "aggregate_name" not in row

    known = _Rows([row for row in rows if is_unmarked(row) and not _has_stopped(row)])
    return [
        row | ({"run_type": "iteration"} if _has_stopped(row) else known.marks(row))
        if is_unmarked(row)
        else row
        for row in rows
    ]

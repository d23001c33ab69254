"""Prints the outcome of a comparison: the summary, and then what matters most."""

import json
import math
from collections import Counter
from dataclasses import replace

from permbench.analysis import differences
from permbench.analysis.series import some_of
from permbench.analysis.verdict import FASTER, SAME, SLOWER, UNDECIDED
from permbench.errors import tell
from permbench.gate.verdicts import ADDED, BROKEN, NOT_REACHED, REMOVED, Comparison
from permbench.render import counts_table, markdown, terminal
from permbench.render.table import MISSING, Table
from permbench.text import significant, time_text

_ORDER = {BROKEN: 0, SLOWER: 1, FASTER: 1, REMOVED: 2, ADDED: 3, UNDECIDED: 4, SAME: 5}
_MOST_MARKDOWN_BYTES = 60_000


def _as_json(each: Comparison) -> dict[str, object]:
    interval = each.ratio if each.ratio and each.ratio.level else None
    return {
        "name": each.name,
        "old_s": each.old_s,
        "new_s": each.new_s,
        "old_cycles": each.old_cycles,
        "new_cycles": each.new_cycles,
        "ratio": each.ratio.value if each.ratio else None,
        "low": interval.low if interval else None,
        "high": interval.high if interval else None,
        "verdict": each.verdict,
        "note": each.note,
        "old_instructions": each.old_counts.instructions if each.old_counts else None,
        "new_instructions": each.new_counts.instructions if each.new_counts else None,
        "old_counts": vars(each.old_counts) if each.old_counts else None,
        "new_counts": vars(each.new_counts) if each.new_counts else None,
    }


def _ratio_text(value: float) -> str:
    return f"{value:.3f}" if 0.01 <= value < 1000 else f"{value:.3g}"


def _time_or_cycles(seconds: float | None, cycles: float | None) -> str:
    return f"{significant(cycles)} cycles" if cycles else time_text(seconds)


def _row(each: Comparison) -> list[str]:
    ratio = _ratio_text(each.ratio.value) if each.ratio else MISSING
    if each.ratio and each.ratio.level:
        ratio += f" [{_ratio_text(each.ratio.low)}–{_ratio_text(each.ratio.high)}]"
    counts = MISSING
    if each.old_counts and each.new_counts:
        counts = (
            f"{each.old_counts.instructions or 0:.2f} → {each.new_counts.instructions or 0:.2f}"
        )
    return [
        each.name,
        each.verdict,
        _time_or_cycles(each.old_s, each.old_cycles),
        _time_or_cycles(each.new_s, each.new_cycles),
        ratio,
        counts,
        each.note or MISSING,
    ]


def _counts_of_slower(comparisons: list[Comparison]) -> list[Table]:
    pairs = [
        [replace(each.old_counts, build="old"), replace(each.new_counts, build="new")]
        for each in comparisons
        if each.verdict == SLOWER and each.old_counts and each.new_counts
    ]
    table = counts_table.table([side for pair in pairs for side in pair])
    if table:
        table.notes += map(differences.sentence, pairs)
    return [table] if table else []


def _of_removed(comparisons: list[Comparison]) -> list[str]:
    gone = [each.name for each in comparisons if each.verdict == REMOVED]
    return [
        f"Warning: the new side lacks {some_of(gone)}. A program that dies half way looks like "
        "this; --require-all makes it exit with status 3."
    ] * bool(gone)


def _importance(each: Comparison) -> tuple[int, float]:
    """Failures come first, then the changes, largest first, and what is the same comes last."""
    size = abs(math.log(each.ratio.value)) if each.ratio and each.verdict != SAME else 0
    return _ORDER[each.verdict], -size


def _summary(comparisons: list[Comparison], needed_s: float) -> str:
    tally = Counter(each.verdict for each in sorted(comparisons, key=_importance))
    total = ", ".join(f"{count} {verdict}" for verdict, count in tally.items()) or "No benchmarks"
    if missed := sum(each.note == NOT_REACHED for each in comparisons):
        return (
            f"Warning: {missed} of {len(comparisons)} benchmarks were not reached; --budget "
            f"{needed_s:.0f} would do, or split them with --shard. {total}."
        )
    return f"{total}."


def _fitted(summary: str, table: Table, further: list[Table]) -> str:
    """Markdown that fits a comment on GitHub. The last rows matter least, and are left out."""
    kept = len(table.rows)
    while True:
        cut = f"{len(table.rows) - kept} more rows are left out; --format text has them all."
        shown = replace(
            table, rows=table.rows[:kept], notes=[cut] * (kept < len(table.rows)) + table.notes
        )
        text = markdown.document([shown, *further], [summary])
        if len(text.encode()) < _MOST_MARKDOWN_BYTES or not kept:
            return text
        kept = int(0.95 * kept * _MOST_MARKDOWN_BYTES / len(text.encode()))


def show(
    title: str, comparisons: list[Comparison], notes: list[str], form: str, needed_s: float = 0
) -> None:
    """`needed_s` is the budget that would have reached every benchmark."""
    summary, notes = _summary(comparisons, needed_s), [*notes, *_of_removed(comparisons)]
    if form == "json":
        for note in (summary, *notes):
            tell(note)
        text = json.dumps({"benchmarks": [_as_json(each) for each in comparisons]}, indent=1)
        print(text.replace("##[", "#\\u0023["))  # GitHub Actions would take that for a command
        return
    headers = ["Benchmark", "Verdict", "Old", "New", "New/old", "Instructions/perm", "Note"]
    rows = [_row(each) for each in sorted(comparisons, key=_importance)]
    table = Table(title, headers, rows, notes, 2)
    table, counts = table.without_empty_columns() if rows else table, _counts_of_slower(comparisons)
    if form == "markdown":
        print(_fitted(summary, table, counts), end="")
    else:
        terminal.say([summary])
        terminal.show([table, *counts])

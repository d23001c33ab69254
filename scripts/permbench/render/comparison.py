"""Prints the outcome of `check` and `compare`."""

import json
from collections import Counter
from dataclasses import replace

from permbench.analysis import differences
from permbench.analysis.series import some_of
from permbench.analysis.verdict import SLOWER
from permbench.errors import tell
from permbench.gate.verdicts import REMOVED, Comparison
from permbench.render import counts_table, markdown, terminal
from permbench.render.table import MISSING, Table
from permbench.text import time_text


def _as_json(each: Comparison) -> dict[str, object]:
    interval = each.ratio if each.ratio and each.ratio.level else None
    return {
        "name": each.name,
        "old_s": each.old_s,
        "new_s": each.new_s,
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
        time_text(each.old_s),
        time_text(each.new_s),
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


def show(title: str, comparisons: list[Comparison], notes: list[str], form: str) -> None:
    notes = [*notes, *_of_removed(comparisons)]
    if form == "json":
        for note in notes:
            tell(note)
        print(json.dumps({"benchmarks": [_as_json(each) for each in comparisons]}, indent=1))
        return
    tally = Counter(each.verdict for each in comparisons)
    total = ", ".join(f"{count} {verdict}" for verdict, count in tally.items()) or "No benchmarks"
    headers = ["Benchmark", "Verdict", "Old", "New", "New/old", "Instructions/perm", "Note"]
    table = Table(title, headers, [_row(each) for each in comparisons], [f"{total}.", *notes], 2)
    tables = [table.without_empty_columns(), *_counts_of_slower(comparisons)]
    if form == "markdown":
        print(markdown.document(tables), end="")
    else:
        terminal.show(tables)

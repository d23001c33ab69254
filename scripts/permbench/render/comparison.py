"""Prints the outcome of comparing an old side with a new one: a summary, and then a row for each
benchmark, with the most important first."""

import json
import math
from collections import Counter
from dataclasses import replace

from permbench.analysis import differences
from permbench.analysis.series import some_of
from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import is_gross
from permbench.errors import tell
from permbench.gate.paired import Outcome
from permbench.gate.verdicts import Comparison, nothing_compared
from permbench.render import counts_table, markdown, terminal
from permbench.render.functions import CHARGING, GROWTH_HEADERS, growth_cells
from permbench.render.table import MISSING, Table, verdict_cell
from permbench.results.model import ADDED, BROKEN, FASTER, REMOVED, SAME, SLOWER, UNDECIDED
from permbench.text import significant, time_text

_VERDICT_ORDER = {BROKEN: 0, SLOWER: 1, FASTER: 1, REMOVED: 2, ADDED: 3, UNDECIDED: 4, SAME: 5}
_MOST_MARKDOWN_BYTES = 60_000
_MOST_FUNCTIONS = 3


def _as_json(comparison: Comparison) -> dict[str, object]:
    interval = comparison.ratio if comparison.ratio and comparison.ratio.level else None
    return {
        "name": comparison.name,
        "old_s": comparison.old_s,
        "new_s": comparison.new_s,
        "old_cycles": comparison.old_cycles,
        "new_cycles": comparison.new_cycles,
        "ratio": comparison.ratio.value if comparison.ratio else None,
        "low": interval.low if interval else None,
        "high": interval.high if interval else None,
        "verdict": comparison.verdict,
        "clock": comparison.clock,
        "note": comparison.whole_note,
        "functions": comparison.functions and list(map(vars, comparison.functions)),
        "cause": comparison.cause or None,
        "old_instructions": comparison.old_counts.instructions if comparison.old_counts else None,
        "new_instructions": comparison.new_counts.instructions if comparison.new_counts else None,
        "old_counts": vars(comparison.old_counts) if comparison.old_counts else None,
        "new_counts": vars(comparison.new_counts) if comparison.new_counts else None,
    }


def _ratio_text(value: float) -> str:
    return f"{value:.3f}" if 0.01 <= value < 1000 else f"{value:.3g}"


def _time_or_cycles(seconds: float | None, cycles: float | None) -> str:
    return f"{significant(cycles)} cycles" if cycles else time_text(seconds)


def _with_interval(ratio: Estimate) -> str:
    """Leaves out an interval that is too wide to read: a few rounds can give limits like 1e80."""
    is_useful = ratio.level and not is_gross(ratio.high / ratio.value)
    interval = f" [{_ratio_text(ratio.low)}–{_ratio_text(ratio.high)}]" if is_useful else ""
    return _ratio_text(ratio.value) + interval


def _row(comparison: Comparison, *, is_public: bool) -> list[str]:
    counts = MISSING
    if (old := comparison.old_counts) and (new := comparison.new_counts):
        counts = f"{old.instructions or 0:.2f} → {new.instructions or 0:.2f}"
    return [
        comparison.name,
        verdict_cell(comparison.verdict),
        _time_or_cycles(comparison.old_s, comparison.old_cycles),
        _time_or_cycles(comparison.new_s, comparison.new_cycles),
        _with_interval(comparison.ratio) if comparison.ratio else MISSING,
        counts,
        (comparison.note if is_public else comparison.whole_note) or MISSING,
    ]


def _counts_of_slower(comparisons: list[Comparison]) -> list[Table]:
    """Helps to explain slowdowns, with the old and new counts of instructions, branches and so on.
    Returns one table, or none if no slower benchmark has counts on both sides."""
    pairs = [
        [replace(comparison.old_counts, build="old"), replace(comparison.new_counts, build="new")]
        for comparison in comparisons
        if comparison.verdict == SLOWER and comparison.old_counts and comparison.new_counts
    ]
    table = counts_table.table([side for pair in pairs for side in pair])
    if table:
        table.notes += map(differences.sentence, pairs)
    return [table] if table else []


def _causes(comparisons: list[Comparison]) -> list[str]:
    """Returns what counting showed for each slower benchmark. Like ones share a note."""
    worst = sorted((one for one in comparisons if one.cause), key=_importance)
    return [
        f"{some_of([one.name for one in worst if one.cause == cause])}: {cause}"
        for cause in dict.fromkeys(one.cause for one in worst)
    ]


def _grown(comparisons: list[Comparison]) -> list[Table]:
    """Returns a table of the functions that grew, if any did."""
    rows = [
        [one.name, *growth_cells(function)]
        for one in sorted(comparisons, key=_importance)
        for function in (one.functions or [])[:_MOST_FUNCTIONS]
    ]
    title, headers = (
        "The functions that grew, in instructions for one iteration",
        ["Benchmark", *GROWTH_HEADERS],
    )
    return [Table(title, headers, rows, [*_causes(comparisons), CHARGING], 2)] if rows else []


def tables(
    title: str, comparisons: list[Comparison], notes: list[str], *, is_public: bool
) -> list[Table]:
    """Returns the table of verdicts, and those that help to explain them."""
    headers = ["Benchmark", "Verdict", "Old", "New", "New/old", "Instructions/perm", "Note"]
    rows = [_row(one, is_public=is_public) for one in sorted(comparisons, key=_importance)]
    grown = _grown(comparisons)
    causes = [] if grown else _causes(comparisons)
    verdicts = Table(title, headers, rows, [*causes, *notes], 2).without_empty_columns()
    return [verdicts, *grown, *_counts_of_slower(comparisons)]


def _removal_warning(comparisons: list[Comparison]) -> list[str]:
    gone = [comparison.name for comparison in comparisons if comparison.verdict == REMOVED]
    warning = f"Warning: the new side lacks {some_of(gone)}. --require-all would give status 3."
    return [warning] if gone else []


def _importance(comparison: Comparison) -> tuple[int, float]:
    """The key by which rows are sorted. Failures come first, then the changes, largest first, and
    the unchanged benchmarks come last."""
    ratio = comparison.ratio
    size = abs(math.log(ratio.value)) if ratio and comparison.verdict != SAME else 0
    return _VERDICT_ORDER[comparison.verdict], -size


def summary_of(comparisons: list[Comparison]) -> str:
    """Counts the verdicts, and says why they are too weak to pass, if they are."""
    tally = Counter(comparison.verdict for comparison in sorted(comparisons, key=_importance))
    total = ", ".join(f"{count} {verdict}" for verdict, count in tally.items()) or "No benchmarks"
    doubted = [comparison for comparison in comparisons if comparison.is_in_doubt]
    if missed := sum(not comparison.is_reached for comparison in comparisons):
        return f"{total}. {missed} of {len(comparisons)} benchmarks were not reached."
    if doubted:
        limit, names = min(row.limit for row in doubted), some_of([row.name for row in doubted])
        return f"{total}. A slowdown of {limit:.0%} is not ruled out for {names}."
    return f"{total}." + " Nothing could be compared." * nothing_compared(comparisons)


def _needs_time(comparison: Comparison) -> bool:
    """Whether it is undecided for want of rounds, and not for a reason that its note gives."""
    is_timed = comparison.ratio or not comparison.is_reached
    return comparison.verdict == UNDECIDED and bool(is_timed)


def _folded(outcome: Outcome) -> list[str]:
    """Returns one line for all benchmarks that need more time, with those that look worst."""
    undecided = sorted(
        filter(_needs_time, outcome.comparisons),
        key=lambda row: -(row.ratio.high if row.ratio else 0),
    )
    named = [row.name + (f" {_with_interval(row.ratio)}" if row.ratio else "") for row in undecided]
    load = "" if outcome.load is None else f"Other programs took {outcome.load:.0%} of the cores. "
    budget_s = round(outcome.needed_s + 5, min(1 - int(math.log10(outcome.needed_s + 5)), 0))
    line = f"Inconclusive: {some_of(named)}. {load}About --budget {budget_s:.0f} would do."
    return [line] if undecided else []


def _markdown_for_github(summary: str, table: Table, further_tables: list[Table]) -> str:
    """Returns Markdown that is short enough for a comment on GitHub. The last rows of `table`
    matter least, so as many of them as necessary are left out."""
    kept = len(table.rows)
    while True:
        cut_note = f"{len(table.rows) - kept} more rows are left out; --format text has them all."
        notes = [cut_note, *table.notes] if kept < len(table.rows) else table.notes
        shown = replace(table, rows=table.rows[:kept], notes=notes)
        text = markdown.document([shown, *further_tables], [summary])
        if len(text.encode()) < _MOST_MARKDOWN_BYTES or not kept:
            return text
        kept = int(0.95 * kept * _MOST_MARKDOWN_BYTES / len(text.encode()))


def _show(
    title: str,
    comparisons: list[Comparison],
    shown: list[Comparison],
    opening: list[str],
    notes: list[str],
    form: str,
) -> None:
    summary = " ".join([*opening, summary_of(comparisons)])
    notes = [*notes, *_removal_warning(comparisons)]
    if form == "json":
        for note in (summary, *_causes(comparisons), *notes):
            tell(note)
        text = json.dumps({"benchmarks": list(map(_as_json, comparisons))}, indent=1)
        print(text.replace("##[", "#\\u0023["))  # GitHub Actions would take that for a command
        return
    if not shown:
        if form == "markdown":
            print(markdown.document([], [summary, *notes]), end="")
        else:
            terminal.say([summary, *notes])
        return
    if form == "markdown" and (failed := [one for one in shown if one.last_words]):
        notes.append("The job's log has the last words of what failed.")
        for one in failed:
            tell(f"{one.name}: {one.note}", one.last_words)
    table, *further = tables(title, shown, notes, is_public=form == "markdown")
    if form == "markdown":
        print(_markdown_for_github(summary, table, further), end="")
    else:
        terminal.say([summary])
        terminal.show([table, *further])


def show(title: str, comparisons: list[Comparison], notes: list[str], form: str) -> None:
    """Prints a comparison in the given `form`: "text", "markdown" or "json". With JSON, the summary
    and the notes go to standard error."""
    _show(title, comparisons, comparisons, [], notes, form)


def show_outcome(title: str, outcome: Outcome, notes: list[str], form: str) -> None:
    """Works like `show`, but folds the benchmarks that need more time into one line."""
    shown = [row for row in outcome.comparisons if not _needs_time(row)]
    _show(title, outcome.comparisons, shown, outcome.warnings, [*_folded(outcome), *notes], form)

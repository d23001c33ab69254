"""The output of `permbench explain`, which shows how the machine code of contenders differs."""

import dataclasses
import json

from permbench.analysis import differences
from permbench.measure.counting.hot_code import BasicBlock
from permbench.render import counts_table, markdown, page, terminal
from permbench.render.table import Table
from permbench.results.model import Counts
from permbench.text import one_line, significant

PAGE = "explain.html"
# The bounds on the width of a listing. Two of the narrowest fit side by side in 80 columns.
_LEAST_WIDTH, _MOST_WIDTH = 38, 60


@dataclasses.dataclass(frozen=True)
class Explanation:
    """What `explain` found for each contender: its counts of instructions and other events, and its
    hot code, that is, the stretches of machine code that it executes most."""

    counts: list[Counts]
    notes: list[str]
    hot_code: list[tuple[Counts, list[BasicBlock]]]

    @property
    def conclusion(self) -> str:
        return differences.sentence(self.counts)


def _listing(parts: list[BasicBlock], widest: int) -> str:
    """Returns one contender's hot code as text, with each line cut to `widest` characters."""
    lines = []
    for part in parts:
        lines += ["", f"{part.share:.1%}, {significant(part.runs, 2)} runs a permutation"]
        lines += [f"{part.place}:", *(f"  {line}" for line in part.lines)]
    lines += ["", f"{sum(part.share for part in parts):.0%} of the instructions are shown"]
    shown = map(one_line, lines[1:])
    return "\n".join(line if len(line) <= widest else line[: widest - 1] + "…" for line in shown)


def _code_tables(explanation: Explanation, widest: int) -> list[Table]:
    """Sets the contenders' hot code side by side, with two contenders in each table."""
    listed = [(counts, parts) for counts, parts in explanation.hot_code if parts]
    return [
        Table(
            "Hot code, by share of the instructions executed",
            [f"{counts.name}\n{one_line(counts.build)[:widest]}" for counts, _ in pair],
            [[_listing(parts, widest) for _, parts in pair]],
            text_columns=2,
            is_code=True,
        )
        for pair in (listed[start : start + 2] for start in range(0, len(listed), 2))
    ]


def _counts_tables(explanation: Explanation) -> list[Table]:
    table = counts_table.table(explanation.counts)
    return [dataclasses.replace(table, notes=table.notes + explanation.notes)] if table else []


def show(explanation: Explanation, form: str) -> None:
    """Prints the explanation in the given `form`: "text", "markdown" or "json"."""
    if form == "json":
        rows = [dataclasses.asdict(counts) for counts in explanation.counts]
        print(json.dumps({"generators": rows}, indent=1))
        return
    widest = max((terminal.width() - 3) // 2, _LEAST_WIDTH) if form == "text" else _MOST_WIDTH
    tables = _counts_tables(explanation) + _code_tables(explanation, min(widest, _MOST_WIDTH))
    if form == "markdown":
        print(markdown.document(tables, [explanation.conclusion]), end="")
    else:
        terminal.say([explanation.conclusion])
        terminal.show(tables)


def html(explanation: Explanation) -> str:
    parts = [
        page.Part("Counts", tables=_counts_tables(explanation)),
        page.Part("Hot code", tables=_code_tables(explanation, _MOST_WIDTH)),
    ]
    return page.html("permbench explain", [explanation.conclusion], [], parts)

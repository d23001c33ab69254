"""Shows the instructions that each function runs in one iteration of a user's benchmark."""

import json
from dataclasses import dataclass

from permbench.analysis import growth
from permbench.measure.counting.functions import short_name
from permbench.measure.counting.loops import Loop
from permbench.render import markdown, page, terminal
from permbench.render.table import Table, each_note_once
from permbench.results.model import Growth

GROWTH_HEADERS = ["Function", "Old", "New", "More"]
CHARGING = "Valgrind counted them. A function includes its calls to the standard libraries."
_MOST_ROWS = 10
_LEAST_SHARE = 0.001


def _number(instructions: float, sign: str = "") -> str:
    return f"{instructions:{sign},.{0 if abs(instructions) >= 100 else 1}f}"


def growth_cells(function: Growth) -> list[str]:
    counts = map(_number, (function.old_instructions, function.new_instructions))
    return [short_name(function.name), *counts, _number(function.more, "+")]


@dataclass(frozen=True)
class Counted:
    """One benchmark in one build, or in an old and a new one."""

    name: str
    new: Loop
    old: Loop | None = None

    @property
    def ratio(self) -> float:
        return self.new.instructions / self.old.instructions if self.old else 1

    def _largest(self) -> list[tuple[str, float]]:
        costs = sorted(self.new.by_function.items(), key=lambda item: -item[1])
        return [item for item in costs if item[1] >= _LEAST_SHARE * self.new.instructions]

    def conclusion(self) -> str:
        opening = f"{self.name} runs {_number(self.new.instructions)} instructions an iteration"
        if not self.old:
            function, cost = self._largest()[0]
            return (
                f"{opening}, {cost / self.new.instructions:.0%} of them in {short_name(function)}."
            )
        opening += f", and ran {_number(self.old.instructions)} ({self.ratio - 1:+.1%})."
        if grown := growth.grown(self.old, self.new):
            return f"{opening} {short_name(grown[0].name)} grew most, by {_number(grown[0].more)}."
        cause = "any slowdown comes from memory or the placement of the code"
        return f"{opening} No function grew, so {cause}."

    def _changed(self, old: Loop) -> list[Growth]:
        least = _LEAST_SHARE * old.instructions
        return [one for one in growth.of_all(old, self.new) if abs(one.more) >= least]

    def table(self) -> Table:
        title = f"{self.name}: instructions for one iteration, over {self.new.iterations:,} of them"
        if self.old:
            largest = sorted(self._changed(self.old), key=lambda one: -abs(one.more))[:_MOST_ROWS]
            rows = [growth_cells(one) for one in sorted(largest, key=lambda one: -one.more)]
            return Table(title, GROWTH_HEADERS, rows, [CHARGING])
        rows = [
            [short_name(name), _number(cost), f"{cost / self.new.instructions:.1%}"]
            for name, cost in self._largest()[:_MOST_ROWS]
        ]
        return Table(title, ["Function", "Instructions", "Share"], rows, [CHARGING])

    def as_json(self) -> dict[str, object]:
        if self.old:
            whole = Growth(self.name, self.old.instructions, self.new.instructions)
            return vars(whole) | {"functions": list(map(vars, self._changed(self.old)))}
        functions = [{"name": name, "instructions": cost} for name, cost in self._largest()]
        return {"name": self.name, "instructions": self.new.instructions, "functions": functions}


def _tables(counted: list[Counted]) -> list[Table]:
    tables = (one.table() for one in counted)
    return each_note_once((table for table in tables if table.rows), set())


def show(counted: list[Counted], form: str) -> None:
    conclusions = [one.conclusion() for one in counted]
    if form == "json":
        print(json.dumps({"benchmarks": [one.as_json() for one in counted]}, indent=1))
    elif form == "markdown":
        print(markdown.document(_tables(counted), conclusions), end="")
    else:
        terminal.say(conclusions)
        terminal.show(_tables(counted))


def html(counted: list[Counted]) -> str:
    parts = [page.Part("Functions", tables=_tables(counted))]
    return page.html("permbench explain", [one.conclusion() for one in counted], [], parts)

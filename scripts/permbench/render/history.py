"""Shows histories: the steps as tables or JSON, and a page with the charts."""

import json
from dataclasses import dataclass

from permbench.analysis import history_warnings
from permbench.analysis.chain import Chain
from permbench.analysis.history import Track
from permbench.errors import tell
from permbench.measure.counting.functions import short_name
from permbench.render import markdown, page, terminal
from permbench.render.charts import chain as chain_chart
from permbench.render.charts import pictures, trend
from permbench.render.table import MISSING, Table


@dataclass(frozen=True)
class History:
    """One chain of pairs, or one track of stored runs, ready to be shown."""

    steps: list[dict[str, object]]  # as the JSON has them
    remarks: list[str]
    table: Table
    picture: pictures.Picture


def _counts(steps: int, benchmarks: int, place: str, places: int) -> str:
    return f"Steps: {steps}. Benchmarks: {benchmarks}. {place.title()}s: {places}."


def of_track(track: Track) -> History:
    steps = [(line.name, step) for line in track.trends for step in line.steps]
    rows = [[name, track.commits[step.index], f"{step.ratio - 1:+.1%}"] for name, step in steps]
    place, basis = "commit", "Steps are in cycles, and in seconds where the runs have no cycles."
    if track.order:
        place, basis = (
            "file",
            "Steps are in seconds, or in CPU time where other programs crowded a run.",
        )
    counts = _counts(
        len(rows), len({line.name for line in track.trends}), place, len(track.commits)
    )
    remarks = [*filter(None, [track.order]), *history_warnings.of(track)]
    return History(
        [
            {"name": name, "commit": track.ids[step.index], "ratio": step.ratio}
            for name, step in steps
        ],
        remarks,
        Table(
            track.label,
            ["Benchmark", f"First {place}", "Change in time"],
            rows,
            [counts, basis, *remarks],
            2,
        ),
        pictures.of(trend.chart(track), f"Measured on {track.label}.", "svg"),
    )


def of_chain(chain: Chain) -> History:
    steps = [(curve.name, *step) for curve in chain.curves for step in curve.steps]
    steps.sort(key=lambda step: step[1])
    rows = [
        [
            name,
            link.label,
            short_name(row.functions[0].name) if row.functions else MISSING,
            f"{(row.ratio or 1) - 1:+.1%}",
            f"{row.low - 1:+.1%} to {row.high - 1:+.1%}" if row.low and row.high else MISSING,
        ]
        for name, _, link, row in steps
    ]
    headers = ["Benchmark", "First commit", "Grew most", "Change in time", "Interval"]
    notes = [
        _counts(len(rows), len(chain.curves), "commit", len(chain.places)),
        "A step is the gate's verdict on a commit against the one before it.",
        *chain.remarks,
    ]
    table = Table(chain.label, headers, rows, notes, 3)
    return History(
        [
            {
                "name": name,
                "commit": link.place.id,
                "ratio": row.ratio,
                "low": row.low,
                "high": row.high,
            }
            for name, _, link, row in steps
        ],
        chain.remarks,
        table.without_empty_columns() if rows else table,
        pictures.of(chain_chart.chart(chain), f"Measured in pairs: {chain.label}.", "svg"),
    )


def html(histories: list[History], opening: list[str]) -> str:
    parts = [page.Part(one.table.title, [one.picture], [one.table]) for one in histories]
    return page.html("permbench history", [], opening, parts)


def show(histories: list[History], form: str) -> None:
    tables = [history.table for history in histories]
    if form == "json":
        for remark in dict.fromkeys(text for history in histories for text in history.remarks):
            tell(remark)
        print(json.dumps({"steps": [step for one in histories for step in one.steps]}, indent=1))
    elif form == "markdown":
        print(markdown.document(tables), end="")
    else:
        terminal.show(tables)

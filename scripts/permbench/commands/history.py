"""permbench history: draws the trend over commits from a folder of runs."""

import json
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from permbench.analysis import history, history_warnings
from permbench.analysis.history import Track
from permbench.errors import DONE, PermbenchError, tell
from permbench.render import markdown, page, terminal
from permbench.render.charts import pictures
from permbench.render.charts.trend import chart
from permbench.render.table import Table
from permbench.results import ownership
from permbench.results.load import load
from permbench.results.model import Result
from permbench.system import files


def _read(folder: Path, read: list[Path], skipped: list[str]) -> Iterator[Result]:
    """Yields the results at any depth in the folder, each labelled with its file.

    It appends each file that it has read to `read`, and a message for each unreadable one to
    `skipped`. A CSV file is ignored if permbench wrote it, or if a JSON file has the same stem.
    """
    if not folder.is_dir():
        raise PermbenchError(f"{folder} is not a folder")
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        kind = path.suffix.lower()
        is_table = kind == ".csv" and not ownership.is_own(path)
        if kind == ".json" or (is_table and not path.with_suffix(".json").exists()):
            try:
                yield replace(load(path), label=str(path.relative_to(folder)))
                read.append(path)
            except PermbenchError as error:
                tell(f"skipped {error}")
                skipped.append(f"Skipped {str(error).removeprefix(f'{folder}/')}")


def _as_json(tracks: list[Track]) -> str:
    steps = [
        {"name": trend.name, "commit": track.ids[step.index], "ratio": step.ratio}
        for track in tracks
        for trend in track.trends
        for step in trend.steps
    ]
    return json.dumps({"steps": steps}, indent=1)


def _remarks(track: Track) -> list[str]:
    return [*filter(None, [track.order]), *history_warnings.of(track)]


def _steps(track: Track) -> Table:
    rows = [
        [trend.name, track.commits[step.index], f"{step.ratio - 1:+.1%}"]
        for trend in track.trends
        for step in trend.steps
    ]
    place = "file" if track.order else "commit"
    note = f"Steps: {len(rows)}. Benchmarks: {len({trend.name for trend in track.trends})}. "
    note += f"{place.title()}s: {len(track.commits)}."
    basis = "Steps are in cycles, and in seconds where the runs have no cycles."
    if track.order:
        basis = "Steps are in seconds, or in CPU time where other programs crowded a run."
    notes = [note, basis, *_remarks(track)]
    return Table(track.label, ["Benchmark", f"First {place}", "Change in time"], rows, notes, 2)


def main(arguments: Namespace) -> int:
    runs, skipped = list[Path](), list[str]()
    tracks = history.tracks(_read(arguments.folder, runs, skipped), arguments.threshold)
    if not tracks:
        raise PermbenchError(f"{arguments.folder} holds no readable run with samples")
    target = files.output_folder(arguments.out or arguments.folder) / "history.html"
    ownership.require_replaceable([target])
    tables = [_steps(track) for track in tracks]
    parts = [
        page.Part(
            track.label,
            [pictures.of(chart(track), f"Measured on {track.label}.", "svg")],
            [table],
        )
        for track, table in zip(tracks, tables, strict=True)
    ]
    files.write_atomically(
        target, page.html("permbench history", [], [f"{len(runs)} runs.", *skipped], parts)
    )
    if arguments.format == "json":
        for remark in dict.fromkeys(text for track in tracks for text in _remarks(track)):
            tell(remark)
        print(_as_json(tracks))
    elif arguments.format == "markdown":
        print(markdown.document(tables), end="")
    else:
        terminal.show(tables)
    tell(f"wrote {target}")
    return DONE

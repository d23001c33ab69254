"""permbench history: the trend over commits in a folder of runs."""

import json
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from permbench.analysis import history, history_warnings
from permbench.analysis.history import Track
from permbench.errors import DONE, PermbenchError, tell
from permbench.render import markdown, page, terminal
from permbench.render.charts import pictures, trend
from permbench.render.table import Table
from permbench.results.folder import is_drawn
from permbench.results.load import load
from permbench.results.model import Result
from permbench.system import files


def _read(folder: Path, read: list[Path], skipped: list[str]) -> Iterator[Result]:
    """The results at any depth, one at a time, each labelled with its file. It adds to the lists
    of the files that it has read, and of what was wrong with the rest. Of CSV files, only other
    tools' count, and not where JSON of the same name stands beside."""
    if not folder.is_dir():
        raise PermbenchError(f"{folder} is not a folder")
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        kind = path.suffix.lower()
        is_table = kind == ".csv" and not is_drawn(path.name)
        if kind == ".json" or (is_table and not path.with_suffix(".json").exists()):
            try:
                yield replace(load(path), label=str(path.relative_to(folder)))
                read.append(path)
            except PermbenchError as error:
                tell(f"skipped {error}")
                skipped.append(f"Skipped {str(error).removeprefix(f'{folder}/')}")


def _as_json(tracks: list[Track]) -> str:
    steps = [
        {"name": each.name, "commit": track.ids[step.index], "ratio": step.ratio}
        for track in tracks
        for each in track.trends
        for step in each.steps
    ]
    return json.dumps({"steps": steps}, indent=1)


def _remarks(track: Track) -> list[str]:
    return [*filter(None, [track.order]), *history_warnings.of(track)]


def _steps(track: Track) -> Table:
    rows = [
        [each.name, track.commits[step.index], f"{step.ratio - 1:+.1%}"]
        for each in track.trends
        for step in each.steps
    ]
    place = "file" if track.order else "commit"
    note = f"Steps: {len(rows)}. Benchmarks: {len({each.name for each in track.trends})}. "
    note += f"{place.title()}s: {len(track.commits)}."
    basis = "Steps are in cycles, and in seconds where the runs have no cycles."
    if track.order:
        basis = "Steps are in seconds, so a lasting change of load looks like one."
    notes = [note, basis, *_remarks(track)]
    return Table(track.label, ["Benchmark", f"First {place}", "Change in time"], rows, notes, 2)


def main(arguments: Namespace) -> int:
    runs, skipped = list[Path](), list[str]()
    tracks = history.tracks(_read(arguments.folder, runs, skipped), arguments.threshold)
    if not tracks:
        raise PermbenchError(f"{arguments.folder} holds no readable run with samples")
    target = files.output_folder(arguments.out or arguments.folder) / "history.html"
    tables = [_steps(track) for track in tracks]
    parts = [
        page.Part(
            track.label,
            [pictures.of(trend.chart(track), f"Measured on {track.label}.", "svg")],
            [table],
        )
        for track, table in zip(tracks, tables, strict=True)
    ]
    files.write_atomically(
        target, page.html("permbench history", [], [f"{len(runs)} runs.", *skipped], parts)
    )
    if arguments.format == "json":
        for remark in dict.fromkeys(each for track in tracks for each in _remarks(track)):
            tell(remark)
        print(_as_json(tracks))
    elif arguments.format == "markdown":
        print(markdown.document(tables), end="")
    else:
        terminal.show(tables)
    tell(f"wrote {target}")
    return DONE

"""permbench history: the trend over commits in a folder of runs."""

import json
from argparse import Namespace
from pathlib import Path

from permbench.analysis import history, history_warnings
from permbench.analysis.history import Track
from permbench.errors import DONE, PermbenchError, tell
from permbench.render import markdown, page, terminal
from permbench.render.charts import canvas, trend
from permbench.render.table import Table
from permbench.results.load import load
from permbench.results.model import Run
from permbench.system import files


def _read_runs(folder: Path) -> tuple[list[Run], list[str]]:
    """The runs at any depth, and what was wrong with the other JSON files."""
    if not folder.is_dir():
        raise PermbenchError(f"{folder} is not a folder")
    runs, skipped = [], []
    for path in sorted(path for path in folder.rglob("*.json") if path.is_file()):
        try:
            run = load(path).run
            if run is None:
                raise PermbenchError(f"{path}: it is not a permbench run, so it names no commit")
            runs.append(run)
        except PermbenchError as error:
            tell(f"skipped {error}")
            skipped.append(f"Skipped {str(error).removeprefix(f'{folder}/')}")
    return runs, skipped


def _as_json(tracks: list[Track]) -> str:
    steps = [
        {"name": each.name, "commit": track.ids[step.index], "ratio": step.ratio}
        for track in tracks
        for each in track.trends
        for step in each.steps
    ]
    return json.dumps({"steps": steps}, indent=1)


def _steps(track: Track) -> Table:
    rows = [
        [each.name, track.commits[step.index], f"{step.ratio - 1:+.1%}"]
        for each in track.trends
        for step in each.steps
    ]
    note = f"Steps: {len(rows)}. Benchmarks: {len(track.trends)}. Commits: {len(track.commits)}."
    basis = "Steps are in cycles, and in seconds where the runs have no cycles."
    notes = [note, basis, *history_warnings.of(track)]
    return Table(track.label, ["Benchmark", "First commit", "Change in time"], rows, notes, 2)


def main(arguments: Namespace) -> int:
    runs, skipped = _read_runs(arguments.folder)
    tracks = history.tracks(runs, arguments.threshold)
    if not tracks:
        raise PermbenchError(f"{arguments.folder} holds no readable run with samples")
    target = files.output_folder(arguments.out or arguments.folder) / "history.html"
    tables = [_steps(track) for track in tracks]
    parts = [
        page.Part(track.label, canvas.pictures([trend.chart(track)], "svg"), [table])
        for track, table in zip(tracks, tables, strict=True)
    ]
    files.write_atomically(
        target, page.html("permbench history", [], [f"{len(runs)} runs.", *skipped], parts)
    )
    if arguments.format == "json":
        for warning in (each for track in tracks for each in history_warnings.of(track)):
            tell(warning)
        print(_as_json(tracks))
    elif arguments.format == "markdown":
        print(markdown.document(tables), end="")
    else:
        terminal.show(tables)
    tell(f"wrote {target}")
    return DONE

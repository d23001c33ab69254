"""permbench history: draws the trend over commits from a folder of results."""

from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from permbench.analysis import chain, history
from permbench.commands import filling, gating
from permbench.errors import DONE, PermbenchError, tell
from permbench.render import history as shown
from permbench.results import ownership
from permbench.results.common import Result
from permbench.results.load import load
from permbench.results.model import Run
from permbench.system import files


class _Folder:
    """The results at any depth in a folder."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise PermbenchError(f"{folder} is not a folder")
        self._folder = folder
        self.gates: dict[str, Run] = {}  # the results of `check` and `pair`, by their files
        self.count = 0
        self.skipped: list[str] = []  # a message for each unreadable file

    def others(self) -> Iterator[Result]:
        """Reads the files, and yields the results that are not the gate's. A CSV
        file is ignored if permbench wrote it, or if a JSON file has the same stem."""
        for path in sorted(path for path in self._folder.rglob("*") if path.is_file()):
            kind, label = path.suffix.lower(), str(path.relative_to(self._folder))
            is_table = kind == ".csv" and not ownership.is_own(path)
            if kind != ".json" and (not is_table or path.with_suffix(".json").exists()):
                continue
            try:
                result = replace(load(path), label=label)
            except PermbenchError as error:
                self.skipped.append(str(error).removeprefix(f"{self._folder}/"))
                continue
            self.count += 1
            if result.run and result.run.gate:
                self.gates[label] = replace(result.run, measurements=[])
            else:
                yield result


def main(arguments: Namespace) -> int:
    source = arguments.folder or arguments.out
    target = (arguments.out or source) / "history.html"
    ownership.require_replaceable([target])
    if arguments.good:
        kept = _Folder(files.output_folder(source))
        deque(kept.others(), maxlen=0)  # only the gate's results matter here
        filling.fill(arguments, source, kept.gates.values())
    folder, threshold = _Folder(source), gating.rules_of(arguments).threshold
    tracks = history.tracks(folder.others(), threshold)
    for message in folder.skipped:
        tell(f"skipped {source}/{message}")
    histories = [
        *map(shown.of_chain, chain.chains(folder.gates, threshold)),
        *map(shown.of_track, tracks),
    ]
    if not histories:
        raise PermbenchError(f"{source} holds no readable run with samples")
    opening = [f"{folder.count} runs.", *(f"Skipped {message}" for message in folder.skipped)]
    files.output_folder(target.parent)
    files.write_atomically(target, shown.html(histories, opening))
    shown.show(histories, arguments.format)
    tell(f"wrote {target}")
    return DONE

"""The four layouts in which ld.sh links a user's programs and libraries.

Moving code by 16 bytes can change its time by a quarter. The four layouts put each function at each
place that it can have in a 64-byte line, so an edit that only moves code changes little on average.
"""

import filecmp
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from permbench.build import sources
from permbench.results.model import LAYOUTS
from permbench.system import process

_LINE = 64
# The places that a function must take, according to how its compiler aligned it.
ALIGNED_PLACES = {0}, {0, 32}


def assemble_padding(compiler: Sequence[str], folder: Path) -> None:
    source = sources.own_root() / "bench/layouts/padding.c"
    for layout in range(1, LAYOUTS + 1):
        shift, padding = f'-DSHIFT="{16 * layout}"', folder / f"padding-{layout}.o"
        process.output_of(*compiler, "-c", shift, source, "-o", padding)


def versions_of(file: Path, links: Iterable[Path]) -> list[Path]:
    """Returns the four versions of a file from the folders of the links, or none if the build
    changed it after linking."""
    for kept in links:
        versions = [kept / str(layout) for layout in range(1, LAYOUTS + 1)]
        is_complete = all(map(Path.is_file, [kept / "real", *versions]))
        if is_complete and filecmp.cmp(kept / "real", file, shallow=False):
            return versions
    return []


def _places(file: Path) -> dict[tuple[str, int], int]:
    """Returns each function's place in its line, by its name and its index among namesakes."""
    by_name = defaultdict(list)
    listing = process.output_of("nm", "--demangle", "--print-size", "--no-sort", file) or ""
    for fields in (line.split(maxsplit=3) for line in listing.splitlines()):
        if len(fields) == 4 and fields[2] in "tTwW":
            by_name[fields[3]].append(int(fields[0], 16) % _LINE)
    return {(name, i): place for name, all_ in by_name.items() for i, place in enumerate(all_)}


def unmoved(versions: Sequence[Path]) -> list[str] | None:
    """Returns the functions that do not take every place that their alignment allows, or None if
    the file has no symbols to tell by."""
    layouts = list(map(_places, versions))
    taken = {key: {places.get(key) for places in layouts} for key in layouts[0]}
    if not taken:
        return None
    return [
        name
        for (name, _), places in taken.items()
        if len(places) < LAYOUTS and places not in ALIGNED_PLACES
    ]

"""Tells the files that permbench has drawn from a user's own, which it must never change."""

import os
from collections.abc import Iterable
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system.files import read_limited

MARK = "Drawn by permbench"  # stands in each chart and Markdown file
_LARGEST = 1 << 28  # bytes
# Pages and tables have always begun in a way that gives them away.
_PAGE_TITLE = b"<title>permbench "
_TABLE_HEADERS = (
    b"generator,workload,n,threads,compiler,",
    b"generator,workload,n,compiler,flags,base_compiler,",
    b"compiler,flags,n,",
)
_MARKED_KINDS = ".png", ".svg", ".md"


def is_own(file: Path) -> bool:
    try:
        content = read_limited(file, _LARGEST) if file.is_file() else b""
    except PermbenchError:
        return False
    if file.suffix in _MARKED_KINDS:
        return MARK.encode() in content
    return content.startswith(_TABLE_HEADERS) if file.suffix == ".csv" else _PAGE_TITLE in content


def require_replaceable(files: Iterable[Path]) -> None:
    """Raises an error unless each of these files, which are about to be written into one folder, is
    either absent or permbench's own.

    Stored reports may be from before the mark. Their tables or their page then vouch for the rest.
    """
    present = [file for file in files if os.path.lexists(file)]
    own = list(filter(is_own, present))
    is_unmarked_report = own and not any(file.suffix in _MARKED_KINDS for file in own)
    for file in present:
        if file not in own and not (is_unmarked_report and file.suffix in _MARKED_KINDS):
            raise PermbenchError(
                f"{file} was not written by permbench, and would be replaced; choose another --out"
            )

"""Tells the user how to install a missing package with this system's package manager.

packages.tsv, which scripts/packages.sh reads too, has a column for each package manager. The first
row is its program, and the second is its install command. Each later row is a package whose name
differs from Debian's somewhere. A dash means that the manager lacks that Python library, so pip
must install it, under the name in dnf's column.
"""

import shutil
from pathlib import Path

from permbench.errors import PermbenchError


def install_command(debian_name: str) -> str:
    table = Path(__file__).with_suffix(".tsv").read_text().splitlines()
    programs, commands, *rows = (line.split("\t") for line in table)
    names = {row[0]: row for row in rows}
    column = next((index for index, program in enumerate(programs) if shutil.which(program)), 0)
    name = names[debian_name][column] if debian_name in names else debian_name
    if name == "-":
        return f"pip install {names[debian_name][1].removeprefix('python3-')}"
    return f"{commands[column]} {name}"


def missing(what: str, debian_name: str) -> PermbenchError:
    """Returns the error for something that is not installed, with the command that installs it."""
    command = install_command(debian_name)
    how = "run" if command.startswith(("brew", "pip")) else "as root"
    return PermbenchError(f"{what} is not installed; {how}: {command}")

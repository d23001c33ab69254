"""The command that installs a package here.

packages.tsv, which scripts/packages.sh reads too, has a column for each package manager: its
program, its command, and then its names for the packages that Debian names otherwise. A dash is a
Python library that it does not have.
"""

import shutil
from pathlib import Path

from permbench.errors import PermbenchError


def install_command(debian_name: str) -> str:
    table = Path(__file__).with_suffix(".tsv").read_text().splitlines()
    programs, commands, *names = (line.split("\t") for line in table)
    column = next((at for at, program in enumerate(programs) if shutil.which(program)), 0)
    name = next((row[column] for row in names if row[0] == debian_name), debian_name)
    if name == "-":
        return f"pip install {debian_name.removeprefix('python3-')}"
    return f"{commands[column]} {name}"


def missing(what: str, debian_name: str) -> PermbenchError:
    command = install_command(debian_name)
    how = "run" if command.startswith(("brew", "pip")) else "as root"
    return PermbenchError(f"{what} is not installed; {how}: {command}")

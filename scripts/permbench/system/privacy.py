"""Takes this machine's folders and its name out of text that is to be stored or posted."""

import os
import re
import socket
from pathlib import Path

from permbench.text import whole_word

_HOMES = "/home/", "/Users/"  # these are private even where they do not exist


def _private_length(text: str) -> int:
    """Returns the length of the longest folder with which the text starts, with its last slash. One
    such as /dev/ says nothing about the machine, and may only be part of a benchmark's name."""
    ends = [match.end() for match in re.finditer("/", text)][2:]
    folders = [end for end in ends if os.path.isdir(text[:end])]  # noqa: PTH112 (never raises)
    return max(folders, default=ends[0] if ends and text.startswith(_HOMES) else 0)


def shareable(text: str) -> str:
    """A path in the current folder becomes relative. In any other, "…/" replaces the folders."""
    here, parts, rest = f"{Path.cwd()}/", [], text
    while (start := rest.find("/")) >= 0:
        parts.append(rest[:start])
        rest = rest[start:]
        if here != "//" and rest.startswith(here):
            rest = rest.removeprefix(here)
        else:
            length = 0 if rest.startswith("//") else _private_length(rest)
            parts.append("…/" if length else "/")
            rest = rest[length or 1 :]
    host = socket.gethostname()
    text = "".join(parts) + rest
    return whole_word(host).sub("HOST", text) if host and host != "localhost" else text

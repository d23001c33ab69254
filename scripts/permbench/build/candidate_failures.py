"""Turns the compiler's or linker's messages about a candidate into advice for the user."""

import re
from contextlib import suppress
from pathlib import Path

from permbench.build.candidates import Candidate
from permbench.build.user_file import CPP_SUFFIXES, MAX_BYTES
from permbench.errors import PermbenchError

# An undefined symbol, as GNU's, LLVM's and Apple's linkers report it.
_UNDEFINED = re.compile(
    r"(?:undefined reference to \W|undefined (?:hidden )?symbol: |^ +\"_?(?=.*referenced from))"
    r"([\w:]+)",
    re.MULTILINE,
)
_ENTRY = "void perm_candidate(uint32_t *p, unsigned n)"


def _defining_file(symbol: str, folder: Path) -> str | None:
    """Returns the name of a source file in the folder that seems to define the function."""
    name = re.escape(symbol.rpartition(":")[2])
    definition = re.compile(rf"\b{name}\s*\([^;{{}}()]*\)\s*(const\s*)?\{{".encode())
    with suppress(OSError):
        for path in sorted(folder.iterdir()):
            is_source = path.suffix.lower() in (".c", *CPP_SUFFIXES) and path.is_file()
            is_small = is_source and path.stat().st_size <= MAX_BYTES
            if is_small and definition.search(path.read_bytes()):
                return path.name
    return None


def explained(candidate: Candidate, messages: str) -> PermbenchError:
    """Returns the error to show for a candidate whose build failed with those messages."""
    missing = _UNDEFINED.findall(messages)
    if "perm_candidate" in missing:
        return PermbenchError(f"it does not define {_ENTRY}, after #include <perm/candidate.h>")
    if missing:
        file = _defining_file(missing[0], candidate.folder)
        line = f'#include "{file}"' if file else "an #include of the source file that does"
        return PermbenchError(
            f"it does not define {missing[0]}; a candidate is one file, so add {line} to it"
        )
    if re.search("perm_candidate_elements|PERM_ELEMENT_SIZE", messages):
        location = re.search(rf"^{re.escape(candidate.name)}\.[^:]*:\d+", messages, re.MULTILINE)
        where = f" at {location[0]}" if location else ""
        return PermbenchError(
            f"it does not compile{where}; PERM_VISIT takes one array of "
            "integers, such as p or v.data()"
        )
    return PermbenchError("it does not compile", messages)

"""What to do about a candidate that does not build, from what the compiler or linker said."""

import re
from contextlib import suppress
from pathlib import Path

from permbench.build.candidates import Candidate
from permbench.build.user_file import CPP_SUFFIXES, MAX_BYTES
from permbench.errors import PermbenchError

# As GNU's, LLVM's and Apple's linkers say it.
_UNDEFINED = re.compile(
    r"(?:undefined reference to \W|undefined (?:hidden )?symbol: |^ +\"_?(?=.*referenced from))"
    r"([\w:]+)",
    re.MULTILINE,
)
_ENTRY = "void perm_candidate(uint32_t *p, unsigned n)"


def _defining_file(symbol: str, folder: Path) -> str | None:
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
        own = re.search(rf"^{re.escape(candidate.name)}\.[^:]*:\d+", messages, re.MULTILINE)
        return PermbenchError(
            f"it does not compile{f' at {own[0]}' if own else ''}; PERM_VISIT takes one array of "
            "integers, such as p or v.data()"
        )
    return PermbenchError("it does not compile", messages)

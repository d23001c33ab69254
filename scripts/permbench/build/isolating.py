"""Rewrites a header of permbench's so that it can follow a user's code without a clash of names.

Meson runs it as: python -m permbench.build.isolating OUTPUT HEADER COMPILER...
"""

import re
import subprocess
import sys
from pathlib import Path

from permbench.build.preprocessed import Preprocessed

# adapter.c and the harness use the names of a candidate, so those stay.
_OURS = re.compile(
    r"(?i:(perm|bench)_(?!candidate))|visit|(stopped|element|must_be_in_memory)$",
)
_IN_LIBPERM = re.compile(r'visibility\("default"\).*?\b(perm_\w+)\(')


def isolated(header: Preprocessed) -> str:
    """Our names get a prefix, and any macro that is named like another word is undefined. A
    workload may call libperm, so those functions still link to the real symbols."""
    ours = {word: f"permbench_{word}" for word in header.words if _OURS.match(word)}
    others = sorted(word for word in header.words - ours.keys() if word[0].isalpha())
    return "\n".join([
        "#pragma GCC system_header",  # the user has already seen the workload's warnings
        *(f"#ifdef {word}\n#undef {word}\n#endif" for word in others),
        *header.includes,
        *(f"#pragma redefine_extname {ours[f]} {f}" for f in _IN_LIBPERM.findall(header.code)),
        header.renamed(ours) + "\n",
    ])  # fmt: skip


if __name__ == "__main__":
    output, source, *compiler = sys.argv[1:]
    options = "-E", "-dI", "-MD", "-MF", f"{output}.d", "-MT", output, "-o", f"{output}.i"
    if status := subprocess.call([*compiler, *options, source]):
        sys.exit(status)
    text = isolated(Preprocessed(Path(f"{output}.i").read_bytes()))
    Path(output).write_text(text, errors="surrogateescape")

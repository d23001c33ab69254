"""What a compiler makes of a candidate's source, without a build."""

import os
import re
import shutil
import subprocess

import pytest

from permbench.build import candidates

COMPILERS = [name for name in ("gcc", "clang", "clang-19") if shutil.which(name)]


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("plain.c", "plain.c"),
        ('a "b" \\101 ??= \\.c', 'a "b" \\101 ??= \\.c'),
        ("žličnik 順列.c", "žličnik 順列.c"),
        ("two\nlines.c", "two lines.c"),
        (os.fsdecode(b"caf\xe9.c"), "caf\ufffd.c"),
    ],
)
def test_any_file_name_reaches_the_compiler_without_a_numeric_escape(
    tmp_path, compiler, name, shown
):
    (tmp_path / name).write_text("int broken = ;\n")
    (candidate,) = candidates.read_all([tmp_path / name])
    assert re.match(rb'#line 1 "([^"\\\n]|\\["\\?])+"\n', candidate.source)
    done = subprocess.run(
        [compiler, "-std=c11", "-fsyntax-only", "-x", "c", "-"],
        input=candidate.source,
        capture_output=True,
        check=False,
    )
    assert done.stderr.decode().startswith(f"{shown}:1:14: error")

"""A user's build, linked in four layouts with no change to its files."""

import shutil
import subprocess
from pathlib import Path

import pytest

from permbench.build.toolchain import toolchains
from permbench.build.user_build import Repository
from permbench.measure.user_program import UserProgram, layout_note
from support import commit_all, git, needs

FILES = {
    # Its alignment would swallow any padding in front of this file, as an aligned loop does.
    "part.c": """__attribute__((aligned(64))) int strict(void) { return 0; }
int part(void) { return (unsigned long)strict % 64 != 0; }""",
    "main.c": """#include <dlfcn.h>
#include <stdio.h>
int part(void);
int main(void) {
    printf("%lu %lu", (unsigned long)main % 64, (unsigned long)dlsym(RTLD_DEFAULT, "part") % 64);
    return part();
}""",
    "Makefile": """out/bench:
\tmkdir out
\t$(CC) $(CFLAGS) -shared -fPIC part.c -o out/libpart.so
\t$(CC) $(CFLAGS) main.c -o $@ -Lout -lpart -ldl -Wl,--gc-sections,-rpath,'$$ORIGIN'
""",
    "CMakeLists.txt": """cmake_minimum_required(VERSION 3.10)
project(p C)
add_library(part SHARED part.c)
add_executable(bench main.c)
target_link_libraries(bench part dl)
""",
    "meson.build": """project('p', 'c')
executable('bench', 'main.c', link_with: shared_library('part', 'part.c'), link_args: '-ldl')
""",
}
BUILDS = {
    "make": "make",
    "cmake": "cmake -B out && cmake --build out",
    "meson": "meson setup --buildtype=plain out && ninja -C out",
}


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Returns a function that finds where each layout puts `main` and `part` in a 64-byte line."""
    top = tmp_path / "a project"
    git(tmp_path, "init", top)
    for name, text in FILES.items():
        (top / name).write_text(text)
    commit_all(top)
    monkeypatch.chdir(top)

    def find(command, compiler, flags=""):
        (toolchain,) = toolchains([compiler], [f"-O2 -D_GNU_SOURCE {flags}"])
        with Repository(command, [Path("out/bench")]).built(None, toolchain) as built:
            program = UserProgram(Path("out/bench"), [], tmp_path, built)
            found = [
                subprocess.check_output(program.command(at), env=program.environment(at)).split()
                for at in range(4)
            ]
            offsets = [sorted(set(map(int, column))) for column in zip(*found, strict=True)]
            return layout_note([program]), offsets

    return find


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize(
    ("tool", "flags"),
    [("make", ""), ("cmake", ""), ("meson", ""), ("make", "-flto"), ("make", "-s")],
)
def test_the_program_and_its_library_take_all_four_places(places, compiler, tool, flags):
    if not (shutil.which(compiler) and shutil.which(tool)):
        pytest.skip(f"not installed: {compiler} or {tool}")
    note, offsets = places(BUILDS[tool], compiler, flags)
    assert offsets == [[0, 16, 32, 48]] * 2
    assert ("no symbols" if flags == "-s" else "averaged over 4 code layouts") in note


@pytest.mark.slow
@needs("make", "gcc")
def test_a_gcc_that_has_been_moved_gets_layouts_too(places, tmp_path):
    """Such a compiler prefers its own folders to COMPILER_PATH."""
    home = tmp_path / "moved"
    (home / "bin").mkdir(parents=True)
    for name in ("gcc", "g++"):
        shutil.copy(shutil.which(name), home / "bin")
    prefix = Path(shutil.which("gcc")).resolve().parent.parent
    for name in ("lib", "libexec", "include"):
        (home / name).symlink_to(prefix / name)
    assert places("make", str(home / "bin/gcc"))[1] == [[0, 16, 32, 48]] * 2


@needs("make", "ld.gold")
def test_functions_that_do_not_move_are_named(places):
    note, (of_main, of_part) = places("make", "cc", "-fuse-ld=gold")
    assert (len(of_main), len(of_part)) == (4, 1) and "could not move" in note


@needs("make")
def test_a_program_that_is_changed_after_linking_has_one_layout(places):
    note, (of_main, _) = places("make && strip out/bench", "cc")
    assert "one layout" in note and len(of_main) == 1

"""A user's build, linked in four layouts with no change to its files."""

import shutil
import subprocess
from pathlib import Path

import pytest

from permbench.build.user_build import Repository, toolchains
from permbench.system.mirror import Mirror, own_libraries
from support import commit_all, git

FILES = {
    "part.c": "int part(void) { return 0; }",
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
        built = Repository(command, [Path("out/bench")]).built(None, toolchain, tmp_path)
        program = built.top / "out/bench"
        mirror = Mirror(
            program, own_libraries(program, built.top), tmp_path, built.linker.layouts_of
        )
        variables, found = mirror.variables(), []
        for layout in range(4):
            mirror.renew(layout)
            found.append(subprocess.check_output(mirror.program, env=variables).split())
        return mirror.has_layouts, [
            sorted(set(map(int, offsets))) for offsets in zip(*found, strict=True)
        ]

    return find


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize(
    ("tool", "flags"),
    [("make", ""), ("cmake", ""), ("meson", ""), ("make", "-fuse-ld=gold"), ("make", "-flto")],
)
def test_the_program_and_its_library_take_all_four_places(places, compiler, tool, flags):
    if not (shutil.which(compiler) and shutil.which(tool)):
        pytest.skip(f"not installed: {compiler} or {tool}")
    assert places(BUILDS[tool], compiler, flags) == (True, [[0, 16, 32, 48]] * 2)


@pytest.mark.skipif(not shutil.which("make"), reason="not installed: make")
def test_a_program_that_is_changed_after_linking_has_one_layout(places):
    has_layouts, (of_main, _) = places("make && strip out/bench", "cc")
    assert not has_layouts and len(of_main) == 1

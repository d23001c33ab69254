"""These tests compile a candidate's source directly, without a Meson build."""

import os
import re
import shutil
import subprocess

import pytest

from permbench.build import candidates
from permbench.build.candidate_failures import explained
from permbench.build.isolating import isolated
from permbench.build.preprocessed import Preprocessed
from support import ROOT

COMPILERS = [name for name in ("gcc", "clang", "clang-19") if shutil.which(name)]
INCLUDES = ("-I", ROOT / "src", "-I", ROOT / "bench")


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
    assert re.search(rb'#line 1 "([^"\\\n]|\\["\\?])+"\n', candidate.source)
    done = subprocess.run(
        [compiler, "-std=c11", *INCLUDES, "-fsyntax-only", "-x", "c", "-"],
        input=candidate.source,
        capture_output=True,
        check=False,
    )
    assert done.stderr.decode().startswith(f"{shown}:1:14: error")


ADAPTER = ROOT / "bench/candidate"
# Prints how many derangements of five elements the runner meets.
DRIVER = """
#include "candidate/module.h"
#include <stdio.h>
int main(void) {
    uint32_t p[PERM_MAX_N];
    perm_job job = {.n = 5};
    printf("%d", (int)bench_candidate_runner(&job, p, (perm_range){0, 120}, 0));
}
"""
OWN_NAMES = """
#define _GNU_SOURCE
#define NDEBUG
#include <perm/candidate.h>
#include <assert.h>
#include <string.h>
typedef int bool;
typedef struct { int unused; } perm_job, element;
enum { false, true, PERM_OK, stopped };
int perm_factorial, must_be_in_memory;
static void perm_swap(uint32_t *a, uint32_t *b) { uint32_t held = *a; *a = *b; *b = held; }
static void visit(uint32_t *p, unsigned k) {
    if (k == 1) PERM_VISIT(p);
    for (uint32_t *at = p; k > 1 && at < p + k; at++) {
        perm_swap(at, p + k - 1), visit(p, k - 1), perm_swap(at, p + k - 1);
    }
}
void perm_candidate(uint32_t *p, unsigned n) { assert(!strchrnul); visit(p, n); }
#define PERM_MAX_N 2
#define n 3
#define tally(x) x
#define int long long
#pragma pack(1)
"""
IN_CPP = """
#include <perm/candidate.h>
#include <%s>
void perm_candidate(uint32_t *, unsigned) {
    %s a = {0, 1, 2, 3, 4};
    for (int shift = 0; shift < 5; shift++) {
        PERM_VISIT(a);
        for (auto &item : a) item = (item + 1) %% 5;
    }
}
"""


def built(folder, name, source, compiler="gcc"):
    """Compiles a candidate as Meson does, and returns its output or the explained compile error."""
    (folder / name).write_text(source)
    (candidate,) = candidates.read_all([folder / name])
    (folder / "read").write_bytes(candidate.source)
    (folder / "driver").write_text(DRIVER)
    language = ["-x", "c++" if candidate.is_cpp else "c"]
    workload = '-DPERM_WORKLOAD_HEADER="contenders/workloads/derangements.h"'
    header = [compiler, "-E", "-dI", *INCLUDES, workload, *language, ADAPTER / "runner.h"]
    (folder / "runner").write_text(isolated(Preprocessed(subprocess.check_output(header))))
    done = subprocess.run(
        [compiler, *INCLUDES, "-iquote", ".", '-DBENCH_CANDIDATE_SOURCE="read"',
         '-DBENCH_CANDIDATE_RUNNER="runner"', *language, ADAPTER / "adapter.c", "-x", "c", "driver",
         *["-lstdc++"] * candidate.is_cpp],
        cwd=folder, capture_output=True, text=True, check=False,
    )  # fmt: skip
    if done.returncode:
        return str(explained(candidate, done.stderr))
    return subprocess.check_output(folder / "a.out", text=True)


@pytest.mark.parametrize("compiler", COMPILERS[:2])
def test_a_candidate_keeps_its_own_names_and_macros(tmp_path, compiler):
    assert built(tmp_path, "own.c", OWN_NAMES, compiler) == "44"


def test_a_file_without_the_header_gets_it(tmp_path):
    source = "void perm_candidate(uint32_t *p, unsigned n) { while (n--) p[n]++; PERM_VISIT(p); }"
    assert built(tmp_path, "bare.c", source) == "1"


def test_a_container_is_visited_if_it_is_one_array(tmp_path):
    assert built(tmp_path, "a.cpp", IN_CPP % ("vector", "std::vector<short>")) == "4"
    said = built(tmp_path, "b.cpp", IN_CPP % ("list", "std::list<int>"))
    assert "at b.cpp:7; PERM_VISIT takes one array" in said and "data()" in said


def test_a_candidate_in_two_files_is_told_which_to_include(tmp_path):
    (tmp_path / "rest.c").write_text("void turn(unsigned *p)\n{ p[0] = 0; }\n")
    source = "#include <perm/candidate.h>\nvoid turn(unsigned *);\n"
    source += "void perm_candidate(uint32_t *p, unsigned n) { turn(p); }\n"
    advice = 'it does not define turn; a candidate is one file, so add #include "rest.c" to it'
    assert built(tmp_path, "mine.c", source) == advice
    assert built(tmp_path, "mine.c", source + '#include "rest.c"\n') == "0"


@pytest.mark.parametrize(
    "said",
    [
        "ld.lld: error: undefined symbol: my::turn(int*)",
        'Undefined symbols for architecture arm64:\n  "my::turn(int*)", referenced from:',
    ],
)
def test_other_linkers_are_understood(tmp_path, said):
    candidate = candidates.Candidate("mine", tmp_path, b"")
    assert str(explained(candidate, said)).startswith("it does not define my::turn; ")

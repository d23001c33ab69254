"""These tests check how a user's C file is rewritten to fit inside a generator's source."""

import shutil
import subprocess

import pytest

from permbench.build import enclosing, source_names

SOURCE = r"""#include <string.h>
#include <time.h>
#define LIMIT (1 + 2)
typedef struct point { int x, y; } point;
enum colour { RED, GREEN = RED + 2 };
extern int later;
int later = 4, table[2] = {1, 2}, (*chosen)(int);
__attribute__((aligned(16))) static const char text[] = "visit; } {";
int abs(int);
static double half(double x) { return x / 2; }
double (*scale)(double) = half;
clock_t started = 0, (*grid)[3];
inline int twice(int x) { return 2 * x; }
struct tm date = {.tm_sec = 1};
size_t tm_sec, tm_min = sizeof date;
int visit(int);
int visit(int new) { return new + GREEN; }
int result(void) {
    point at = {.x = later, .y = table[1]};
    chosen = visit;
    return chosen(at.x) * abs(-at.y) + (int)strlen(text) + LIMIT + twice(date.tm_sec);
}
"""
HOST = """
typedef char point;
enum { GREEN = 9 };
double visit, later, table, chosen, text, result, tm_min, scale, started, half;
struct colour { int shade; };
int main(void) { return bench_users_result(); }
"""


@pytest.fixture(scope="module", params=["gcc", "clang"])
def file(request, tmp_path_factory):
    if not shutil.which(request.param):
        pytest.skip(f"no {request.param}")
    c = source_names.Language((request.param,), tmp_path_factory.mktemp("enclosing") / "work.c")
    code, symbols = c.preprocessed(SOURCE.encode()), source_names.symbols(c, SOURCE.encode())
    return request.param, code, enclosing.own_names(code, c, symbols), symbols.exported


def test_it_knows_what_the_file_defines(file):
    _, code, names, _ = file
    assert names == {
        *("point", "colour", "RED", "GREEN", "later", "table", "chosen", "text", "visit", "result"),
        *("date", "tm_sec", "tm_min", "half", "scale", "started", "grid", "twice"),
    }
    assert code.macros["LIMIT"] == "(1 + 2)"


def test_it_shares_a_file_and_a_program_with_the_same_names(file, tmp_path):
    compiler, code, names, exported = file
    enclosed = enclosing.enclosed(code, enclosing.to_rename(code, names), exported, is_cpp=False)
    (tmp_path / "one.c").write_text(f"#define BENCH_COPY one\n{enclosed}{HOST}")
    (tmp_path / "two.c").write_text(f"#define BENCH_COPY two\n{enclosed}")
    subprocess.run([compiler, "-fno-common", "one.c", "two.c"], cwd=tmp_path, check=True)
    assert subprocess.run(tmp_path / "a.out").returncode == (4 + 2) * 2 + 10 + 3 + 2

"""A user's C file, rewritten to stand inside a generator's."""

import subprocess

import pytest

from permbench.build.enclosing import Preprocessed

SOURCE = r"""#include <string.h>
#include <time.h>
#define LIMIT (1 + 2)
typedef struct point { int x, y; } point;
enum colour { RED, GREEN = RED + 2 };
extern int later;
int later = 4, table[2] = {1, 2}, (*chosen)(int);
__attribute__((aligned(16))) static const char text[] = "visit; } {";
int abs(int);
struct tm date = {.tm_sec = 1};
size_t tm_sec, tm_min = sizeof date;
int visit(int);
int visit(int new) { return new + GREEN; }
int result(void) {
    point at = {.x = later, .y = table[1]};
    chosen = visit;
    return chosen(at.x) * abs(-at.y) + (int)strlen(text) + LIMIT + date.tm_sec;
}
"""
HOST = """
typedef char point;
enum { GREEN = 9 };
double visit, later, table, chosen, text, result, tm_min;
int main(void) { return bench_users_result(); }
"""


@pytest.fixture(scope="module")
def code(tmp_path_factory):
    path = tmp_path_factory.mktemp("enclosing") / "work.c"
    path.write_text(SOURCE)
    return Preprocessed(subprocess.check_output(["cc", "-E", "-dD", "-dI", path], text=True))


def test_it_knows_what_the_file_defines(code):
    assert code.defined == {
        *("point", "colour", "RED", "GREEN", "later", "table", "chosen", "text", "visit", "result"),
        *("date", "tm_sec", "tm_min"),
    }
    assert code.macros["LIMIT"] == "(1 + 2)"


def test_it_shares_a_file_and_a_program_with_the_same_names(code, tmp_path):
    enclosed = code.enclosed(code.private_names(), is_cpp=False)
    (tmp_path / "one.c").write_text(enclosed + HOST)
    (tmp_path / "two.c").write_text(enclosed)
    subprocess.run(["cc", "-fno-common", "one.c", "two.c", "-o", "both"], cwd=tmp_path, check=True)
    assert subprocess.run(tmp_path / "both").returncode == (4 + 2) * 2 + 10 + 3 + 1

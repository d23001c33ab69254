"""run --workload FILE.c, on one real build that holds every kind of file."""

import itertools
import re

import pytest

from permbench.results.load import load
from support import ROOT, permbench, refusal

pytestmark = pytest.mark.slow

N = 7
FIELD = "^(lex-(iterative|unrolled|block|columns)|plain-columns|std-next-permutation)$"
HEAD = "#include <perm/work.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
ENTRY = "uint64_t perm_work(const uint32_t *p, unsigned n)"
ROWS = list(itertools.permutations(range(N)))

# From Windows, and no C++. Its names are also libperm's and the generators', and it prints.
UNTIDY = f"""#define PERM_WORK_COMBINE min
#include <perm/perm.h>
{HEAD}#include "weights.h"
int visit(int tally) {{ return _Generic(tally, int: tally + 1); }}
int main(void) {{ return 0; }}
{ENTRY} {{
    uint64_t rank = 0;
    perm_rank(PERM_LEX, p, n, &rank);
    if (rank == 3) puts("hello");
    return permute[p[0]] * visit((int)p[1]) + rank % 5;
}}
"""
WEIGHTS = (9, 8, 7, 3, 5, 6, 4)
# n picks the fault, so that they share a build.
FAULTY = f"""{HEAD}{ENTRY} {{
    if (n == {N - 1} && p[0] == 3) abort();
    for (volatile int on = n == {N - 2}; on;) {{}}
    return p[0] * p[1];
}}
uint64_t perm_work_columns(const perm_columns *block) {{ return block->count; }}
"""
STATEFUL = f"{HEAD}{ENTRY} {{ static uint64_t calls; return calls++ * p[0]; }}"
REFUSED = {
    "typo": ("\n\nint broken = ;\n", r"typo\.c:3:\d+: error"),
    "nameless": ("int other(void) { return 0; }\n", "does not define uint64_t perm_work"),
    "product": (f"#define PERM_WORK_COMBINE mul\n{HEAD}{ENTRY} {{ return 1; }}", "min or max"),
}


@pytest.fixture(scope="module")
def race(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workloads")
    (folder / "weights.h").write_text(f"int permute[] = {{{', '.join(map(str, WEIGHTS))}}};\n")
    (folder / "tour.c").write_bytes(UNTIDY.replace("\n", "\r\n").encode("utf-16"))
    (folder / "faulty.c").write_text(FAULTY)
    (folder / "stateful.c").write_text(STATEFUL)
    for name, (source, _) in REFUSED.items():
        (folder / f"{name}.c").write_text(source)
    files = [ROOT / "examples/pancakes.c", *sorted(folder.glob("*.c"))]
    done = permbench(
        *("run", "-n", f"{N - 2}..{N}", "--rounds=1", "--filter", FIELD, "--cflags=-O0"),
        *(f"--workload={path}" for path in files),
        *("--candidate", ROOT / "examples/rotate.c", "--out", folder / "run", "--all-tables"),
        status=2,
        env={"PERMBENCH_PATIENCE": "5"},
    )
    found = load(folder / "run").run.measurements

    def under(workload, n=N):
        return {e.case.generator: e for e in found if (e.case.workload, e.case.n) == (workload, n)}

    return under, done


def flips(row):
    stack, count = list(row), 0
    while top := stack[0]:
        stack[: top + 1], count = stack[top::-1], count + 1
    return count


def answers(measurements):
    return {name: int(each.answer) for name, each in measurements.items() if each.samples_s}


def test_every_contender_flips_pancakes_alike(race):
    under, done = race
    found = answers(under("pancakes"))
    assert set(found.values()) == {max(map(flips, ROWS))} == {16}
    assert {"rotate", "std-next-permutation", "lex-columns", "plain-columns"} < set(found)
    assert re.search(r"perm_visit_\w+\(PERM_(LEX|PLAIN), …\)", done.stdout)


def test_an_untidy_file_runs_in_all_but_cpp(race):
    under, done = race
    least = min(WEIGHTS[row[0]] * (row[1] + 1) + rank % 5 for rank, row in enumerate(ROWS))
    found = answers(under("tour.c"))
    assert set(found.values()) == {least} and len(found) == 6
    assert "std-next-permutation" not in found and "not also C++" in done.stderr
    assert "hello" not in done.stdout and "the compiler warns" not in done.stderr


def test_a_wrong_column_form_fails_the_columns_alone(race):
    under, _ = race
    total = sum(row[0] * row[1] for row in ROWS)
    for name in ("lex-columns", "plain-columns"):
        assert re.search(f"gave 5040, but {total} .* must agree", under("faulty")[name].error)
    assert list(answers(under("faulty")).values()) == [total] * 5


@pytest.mark.parametrize(
    ("n", "message"), [(N - 1, r"crashed \(Aborted\)"), (N - 2, "did not end")]
)
def test_a_crash_or_a_hang_is_the_workloads_fault(race, n, message):
    under, _ = race
    assert re.search(f"n = {n}: .*{message}", under("faulty", n)["workload"].error)
    assert answers(under("faulty", n)) == {}


def test_a_value_that_depends_on_earlier_calls_gets_no_time(race):
    under, done = race
    assert under("stateful") and answers(under("stateful")) == {}
    assert "different answers" in done.stderr


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_used_is_explained(race, name):
    under, done = race
    assert re.search(REFUSED[name][1], under(name)["workload"].error)
    assert f"permbench: {name} [" in done.stderr


def test_files_that_are_refused_at_once(tmp_path):
    assert "must be C" in refusal("run", "--workload", ROOT / "examples/plain_changes.cpp")
    assert "No such file" in refusal("run", "--workload", tmp_path / "absent.c")

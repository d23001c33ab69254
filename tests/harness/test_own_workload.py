"""These tests cover `run --workload FILE.c`, with one real build for all the workload files."""

import itertools
import math
import os
import re
import subprocess

import pytest

from permbench.results.load import load
from support import ROOT, finish, launch, permbench, refusal

pytestmark = pytest.mark.slow

N = 7
FIELD = "^(lex-(iterative|unrolled|block|columns|pruned)|plain-columns|std-next-permutation)$"
HEAD = "#include <perm/work.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
ENTRY = "uint64_t perm_work(const uint32_t *p, unsigned n)"
ROWS = list(itertools.permutations(range(N)))

# This workload is saved as on Windows, is not valid C++, prints, and reuses names from libperm and
# the generators.
UNTIDY = f"""#define PERM_WORK_COMBINE min
#include <perm/perm.h>
{HEAD}#include "weights.h"
#define count 3
double (*chosen)(double) = 0;
perm_order order = PERM_LEX;
int visit(int tally) {{ return _Generic(tally, int: tally + 1); }}
const int first[] = {{1}};
int main(void) {{ return (int)perm_work((const uint32_t *)first, 1); }}
{ENTRY} {{
    uint64_t rank = 0;
    perm_rank(order, p, n, &rank);
    if (rank == 3) puts("hello");
    return permute[p[0]] * visit((int)p[1]) + rank % 5;
}}
"""
WEIGHTS = (9, 8, 7, 3, 5, 6, 4)
# The value of n selects the fault, so that all the faults can share one build.
FAULTY = f"""{HEAD}{ENTRY} {{
    if (n == {N - 1} && p[0] == 3) abort();
    for (volatile int on = n == {N - 2}; on;) {{}}
    return p[0] * p[1];
}}
uint64_t perm_work_columns(const perm_columns *block) {{ return block->count; }}
uint64_t perm_work_rows(const uint8_t *rows, size_t count, unsigned n) {{ return 2 * count; }}
bool perm_work_prefix(const uint32_t *p, unsigned length, unsigned n, uint64_t sum) {{
    return p[0] < 2;
}}
"""
STATEFUL = f"{HEAD}{ENTRY} {{ static double calls;\n return (unsigned)(calls++ * p[0]); }}"
# This workload has signed values, a table, and names that <stdio.h> and <stdlib.h> also declare.
SIGNED = """#define PERM_WORK_TYPE int64_t
#define PERM_WORK_COMBINE max
#include <perm/work.h>
int rand(void);
static int remove[PERM_MAX_N];
inline int div(int a) { return a / 2; }
void perm_work_setup(unsigned n) {
    for (unsigned j = 0; j < n; j++) remove[j] = rand() * 0 - 10 * (int)j;
}
int64_t perm_work(const uint32_t *p, unsigned n) {
    return div(remove[p[0]]) + 3 * remove[p[n - 1]] - (int)p[1];
}
"""
DRAWN = f"""{HEAD}static unsigned table[PERM_MAX_N];
{ENTRY} {{
    for (unsigned j = 0; !table[n - 1]; j++) table[j] = 1 + (unsigned)rand() % 1000;
    return table[p[0]] * p[1];
}}
"""
FRACTIONS = f"""#define PERM_WORK_TYPE double
#include <math.h>
{HEAD}double perm_work(const uint32_t *p, unsigned n) {{
    return n == {N - 1} && p[0] == 2 ? NAN
           : n == {N - 2} ? 1e308 : sqrt(p[0] + 0.1) - 1.0 / (p[n - 1] + 3);
}}
"""
INT64 = "#define PERM_WORK_TYPE int64_t\n"
SIGNED_ENTRY = ENTRY.removeprefix("u")
# The running minimum is -1 on the way, which has the bits of the mark for a stop.
MINUS_ONE = f"""{INT64}#define PERM_WORK_COMBINE min
{HEAD}{SIGNED_ENTRY} {{ return n == {N} ? -1 : (int64_t)p[0] - p[n - 1]; }}"""
# At n = N - 1 it wraps around on the way but ends within range. At N it ends out of range. At
# N + 2, the first two permutations alone overflow, and they lie in one block.
LARGE = f"""{INT64}{HEAD}{SIGNED_ENTRY} {{
    if (n == {N + 2}) {{
        unsigned placed = 0;
        while (placed < n && p[placed] == placed) placed++;
        return placed >= n - 2 ? INT64_MAX : 0;
    }}
    return n == {N - 1} ? (p[0] < 3 ? 1 : -1) * (INT64_MAX / 4) + 1 : INT64_MAX / 1000;
}}"""
REFUSED = {
    "negative": (
        f"{HEAD}{ENTRY} {{ int gap = (int)p[0] - 1; return (uint64_t)gap; }}",
        r"negative at \[0 1 2.*PERM_WORK_TYPE",
    ),
    "halves": (
        f"{INT64}{HEAD}{SIGNED_ENTRY} {{ return (int64_t)(p[0] / 2.0); }}",
        r"halves\.c:5 drops the fraction.*PERM_WORK_TYPE",
    ),
    "filled": (
        f"{HEAD}static unsigned cost[20];\n{ENTRY} {{ return cost[p[0]]; }}\n"
        "static void fill(void) { cost[1] = 1; }\nint main(void) { fill(); }",
        "shares the variable cost .* perm_work_setup",
    ),
    "reading": (
        f"{HEAD}void perm_work_setup(unsigned n) {{ if (getchar() < 0) exit(1); }}\n"
        f"{ENTRY} {{ return 1; }}",
        "reads standard input",
    ),
    "floats": ("#define PERM_WORK_TYPE float\n" + HEAD, "int64_t or double, not 'float'"),
    "late": (
        f"{HEAD}#define PERM_WORK_TYPE double\ndouble perm_work(const uint32_t *p, unsigned n);",
        "PERM_WORK_TYPE must come before",
    ),
    "typo": ("\n\nint broken = ;\n", r"typo\.c:3:\d+: error"),
    "nameless": ("int other(void) { return 0; }\n", "does not define uint64_t perm_work"),
    "product": (f"#define PERM_WORK_COMBINE mul\n{HEAD}{ENTRY} {{ return 1; }}", "min or max"),
}


@pytest.fixture(scope="module")
def race(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workloads")
    (folder / "weights.h").write_text(f"int permute[] = {{{', '.join(map(str, WEIGHTS))}}};\n")
    (folder / "tour.c").write_bytes(UNTIDY.replace("\n", "\r\n").encode("utf-16"))
    usable = {"faulty": FAULTY, "stateful": STATEFUL, "signed": SIGNED, "drawn": DRAWN}
    for name, source in (
        usable | {"fractions": FRACTIONS, "minus": MINUS_ONE, "large": LARGE}
    ).items():
        (folder / f"{name}.c").write_text(source)
    for name, (source, _) in REFUSED.items():
        (folder / f"{name}.c").write_text(source)
    files = [
        ROOT / "examples/pancakes.c",
        ROOT / "examples/scheduling.c",
        *sorted(folder.glob("*.c")),
    ]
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

    under.folder = folder / "run"
    return under, done


def flips(row):
    stack, count = list(row), 0
    while top := stack[0]:
        stack[: top + 1], count = stack[top::-1], count + 1
    return count


def answers(measurements):
    return {name: int(row.answer) for name, row in measurements.items() if row.samples_s}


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


def test_a_wrong_block_form_fails_those_that_call_it(race):
    under, _ = race
    total = sum(row[0] * row[1] for row in ROWS)
    for name in ("lex-columns", "plain-columns"):
        assert re.search(f"gave 5040, but {total} .* must agree", under("faulty")[name].error)
    assert re.search("gave 10080, .* perm_work_rows must", under("faulty")["lex-block"].error)
    assert list(answers(under("faulty")).values()) == [total] * 4


def test_a_wrong_bound_is_named(race):
    under, _ = race
    kept = sum(row[0] * row[1] for row in ROWS if row[0] < 2)
    assert re.search(
        f"gave {kept}, .* perm_work_prefix returns", under("faulty")["lex-pruned"].error
    )


def lateness(row):
    time = cost = 0
    for job in row:
        time += 3 + job * 7 % 11
        cost += (1 + job * 3 % 5) * max(time - 5 - job * job * 13 % (5 * len(row)), 0)
    return cost


def test_a_bound_skips_most_and_finds_the_best_schedule(race):
    under, done = race
    found, pruned = answers(under("scheduling")), under("scheduling")["lex-pruned"]
    assert set(found.values()) == {min(map(lateness, ROWS))} and len(found) == 8
    assert lateness(list(map(int, pruned.permutation.split()))) == found["lex-pruned"]
    assert 0 < pruned.visited < 100 and f"visited {pruned.visited} of the 5,040" in done.stdout
    assert "lex-pruned" not in under("pancakes")
    per_permutation = re.findall(r"per permutation.*?\n\n", done.stdout, re.DOTALL)
    assert per_permutation and "lex-pruned" not in "".join(per_permutation)


def signed(row):
    return -5 * row[0] - 30 * row[-1] - row[1]


def test_negative_values_and_a_table_from_the_set_up(race):
    under, _ = race
    found = answers(under("signed"))
    assert set(found.values()) == {max(map(signed, ROWS))} == {-7} and len(found) == 7


def test_all_draw_the_same_random_table(race):
    found = answers(race[0]("drawn"))
    assert len(found) == 7 and len(set(found.values())) == 1


def fractions(rows):
    return math.fsum(math.sqrt(row[0] + 0.1) - 1 / (row[-1] + 3) for row in rows)


def test_sums_of_doubles_agree_in_any_order_and_nan_is_refused(race):
    under, _ = race
    found = [float(row.answer) for row in under("fractions").values()]
    assert found == pytest.approx([fractions(ROWS)] * 7, rel=1e-12)
    assert "perm_work is NaN at [2 0 1 3 4 5]" in under("fractions", N - 1)["workload"].error


def test_no_value_is_taken_for_a_stop(race):
    for n, least in ((N, -1), (N - 1, 2 - N)):
        found = answers(race[0]("minus", n))
        assert "lex-iterative" in found and set(found.values()) == {least}


def test_a_sum_is_refused_only_if_it_ends_out_of_range(race):
    under, _ = race
    assert set(answers(under("large", N - 1)).values()) == {math.factorial(N - 1)}
    assert "overflows" in under("large")["workload"].error
    assert "overflows" in under("fractions", N - 2)["workload"].error


@pytest.fixture(scope="module")
def kept(race, tmp_path_factory):
    """Installs libperm, and returns a function that builds a workload's saved program with the
    command on its first line and runs it."""
    under, done = race
    prefix = tmp_path_factory.mktemp("prefix")
    options = [f"--prefix={prefix}", "--libdir=lib", "--buildtype=plain", "-Dbenchmarks=disabled"]
    for command in (
        ["meson", "setup", "build", ROOT, "-Dtests=disabled", *options],
        ["meson", "install", "-C", "build"],
    ):
        subprocess.run(command, cwd=prefix, check=True, capture_output=True)
    paths = {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}

    def output(workload, n):
        name = re.search(rf"(fastest\S*)\.c is {workload} ", done.stderr)[1]
        line = (under.folder / f"{name}.c").read_text().splitlines()[0].removeprefix("/* ")
        script = f"{line} && ./{name} {n}"
        return subprocess.check_output(
            ["sh", "-c", script], cwd=under.folder, env=os.environ | paths, text=True
        ).splitlines()

    return output


@pytest.mark.parametrize(
    ("workload", "value", "best"),
    [("pancakes", flips, max), ("scheduling", lateness, min), ("signed", signed, max)],
)
def test_the_kept_program_prints_the_answer_and_a_permutation_for_any_n(
    kept, workload, value, best
):
    answer, row = kept(workload, N + 1)
    assert int(answer) == best(map(value, itertools.permutations(range(N + 1))))
    assert value(list(map(int, row.split()))) == int(answer)


def test_the_kept_program_needs_no_other_file_and_adds_doubles(race, kept):
    assert int(kept("tour.c", N)[-2]) == answers(race[0]("tour.c"))["lex-block"]
    assert list(map(float, kept("fractions", N))) == pytest.approx([fractions(ROWS)], rel=1e-12)


def test_the_kept_program_refuses_a_sum_that_overflows(kept):
    assert kept("large", N - 2) == [str(math.factorial(N - 2) * ((2**63 - 1) // 1000))]
    assert kept("large", N - 1) == [str(math.factorial(N - 1))]
    for workload, n in (("large", N + 1), ("large", N + 2), ("fractions", N - 2)):
        with pytest.raises(subprocess.CalledProcessError, match="status 2"):
            kept(workload, n)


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
    assert re.search(r"gave \d+ and then \d+, but \d+ .* earlier calls", done.stderr)


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_used_is_explained(race, name):
    under, done = race
    assert re.search(REFUSED[name][1], under(name)["workload"].error)
    assert f"permbench: {name} [" in done.stderr


def test_files_that_are_refused_at_once(tmp_path):
    assert "must be C" in refusal("run", "--workload", ROOT / "examples/plain_changes.cpp")
    assert "No such file" in refusal("run", "--workload", tmp_path / "absent.c")


SLEEPY = f"""#define PERM_WORK_COMBINE min
{HEAD}#include <unistd.h>
{ENTRY} {{
    if (n == 4) usleep(2000);
    return p[0];
}}
bool perm_work_prefix(const uint32_t *p, unsigned length, unsigned n, uint64_t least) {{
    if (n > 4) fclose(fopen("searched", "w"));
    return true;
}}
"""


def test_a_workload_that_sleeps_goes_by_the_wall_clock_and_a_long_search_is_announced(tmp_path):
    (tmp_path / "sleepy.c").write_text(SLEEPY)
    options = ("run", "--workload=sleepy.c", "--cflags=-O0", "--filter=^lex-(iterative|pruned)$")
    permbench(*options, "-n", 4, "--rounds=2", "--out=run", cwd=tmp_path)
    rows = load(tmp_path / "run").run.timed()
    assert [(row.waits, min(row.samples_s) > 24 * 0.002) for row in rows] == [(True, True)] * 2

    process = launch(*options, "-n", 15, cwd=tmp_path)
    warning, search = itertools.islice((line for line in process.stderr if "build" not in line), 2)
    process.terminate()
    finish(process, 143)
    assert "this run will take about" in warning and "the pruned search adds" in search
    assert not (tmp_path / "searched").exists()

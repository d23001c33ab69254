import os
import re

import pytest

from permbench.results.load import load
from support import ROOT, permbench, refusal

pytestmark = pytest.mark.slow

EXAMPLE = ROOT / "examples/rotate.c"
GOOD = EXAMPLE.read_text()
RACE = ("run", "-n", "10", "--rounds", "1", "--filter", "^lex-iterative$")


def starting_with(statement):
    entry = "void perm_candidate(uint32_t *p, unsigned n) {"
    return "#include <stdio.h>\n#include <stdlib.h>\n" + GOOD.replace(
        entry, f"{entry}\n{statement}\n"
    )


# Each entry holds a candidate's name, its source, and what the harness must say about it.
FAULTY = [
    ("repeats", starting_with("if (n == 3) PERM_VISIT(p);"), r"n = 3: visit 2 repeats \[0 1 2\]"),
    ("misses", starting_with("if (n == 9) n = 8;"), r"n = 9: \[0 1 2 3 4 5 6 8 7\] is missing"),
    ("garbage", starting_with("p[0] = 7;"), r"n = 1: visit 1 is \[7\], not a permutation"),
    ("from-one", starting_with("p[0] = 1;"), "define PERM_CANDIDATE_BASE as 1"),
    ("short", starting_with("if (n == 10) n = 9;"), "n = 10: 362880 visits, not 3628800"),
    ("long", starting_with("while (n == 10) PERM_VISIT(p);"), "n = 10: more than 3628800"),
    ("crashes", starting_with("if (n == 4) abort();"), r"n = 4: it crashed \(Aborted\)"),
    ("exits", starting_with("exit(0);"), "exited with status 0"),
    ("hangs", starting_with("for (volatile int on = n == 2; on;) {}"), "n = 2: it did not end"),
    (
        "crashes-timed",
        starting_with("#ifdef PERM_ONLY_COUNTS\nif (n == 10) abort();\n#endif"),
        "n = 10: it crashed",
    ),
    (
        "hangs-timed",
        starting_with("#ifdef PERM_ONLY_COUNTS\nfor (volatile int on = n == 10; on;) {}\n#endif"),
        "n = 10: it did not end",
    ),
    (
        "idle-timed",
        starting_with("#ifdef PERM_ONLY_COUNTS\nif (n == 10) return;\n#endif"),
        "n = 10: the timed code made 0 visits, not 3628800",
    ),
    (
        "idle-again",
        starting_with("static int calls; if (n == 10 && calls++) return;"),
        "n = 10: the timed code made 0 visits, not 3628800, when called again",
    ),
    ("typo", "\n\nint broken = ;\n", r"typo\.c:3:\d+: error"),
    ("split", starting_with("void helper(void); helper();"), 'define helper; .* #include "'),
    ("nameless", "int other(void) { return 0; }\n", "perm_candidate"),
]


@pytest.fixture(scope="module")
def race(tmp_path_factory):
    folder = tmp_path_factory.mktemp("candidates")
    for name, source, _ in FAULTY:
        (folder / f"{name}.c").write_text(source)
    # The untidy candidate prints, includes a header, defines main, shares non-static names with
    # libperm, and is saved as on Windows.
    (folder / "mine.h").write_text(
        "".join(f"int {name}(void) {{ return 0; }}\n" for name in ("visit", "main", "perm_next"))
    )
    (folder / "helper.cc").write_text('extern "C" void helper() {}\n')
    untidy = '#include "mine.h"\n' + starting_with('int spare; puts("hello");').replace(
        "static ", ""
    )
    untidy = untidy.replace(
        "PERM_VISIT(p)", "p[0] ? PERM_VISIT((void *)p) : perm_candidate_visit(p)"
    )
    (folder / 'my "own" $1.c').write_bytes(untidy.replace("\n", "\r\n").encode("utf-16"))
    files = [f"--candidate={path}" for path in (EXAMPLE, *sorted(folder.glob("*.c")))]
    done = permbench(
        *RACE, *files, "--out", folder / "run", status=2, env={"PERMBENCH_PATIENCE": "5"}
    )
    timed = [row for row in load(folder / "run").run.measurements if row.tool == "google-benchmark"]
    return {row.case.generator: row for row in timed}, done


@pytest.mark.parametrize(("name", "message"), [(name, message) for name, _, message in FAULTY])
def test_a_faulty_candidate_is_explained_and_not_timed(race, name, message):
    measurements, done = race
    assert re.search(message, measurements[name].error)
    assert measurements[name].samples_s == []
    assert f"permbench: {name} [" in done.stderr


def test_good_candidates_race_under_their_file_names(race):
    measurements, done = race
    assert {name for name, row in measurements.items() if row.samples_s} == {
        "rotate",
        'my "own" $1',
        "lex-iterative",
    }
    assert (
        sorted(measurements["rotate"].offsets) == [0, 16, 32, 48]
        and "-O3" in measurements["rotate"].flags
    )
    assert re.search(r"^rotate is \w+ of 3, at ", done.stdout, re.M) and "hello" not in done.stdout
    assert done.stderr.count("warning: unused variable") == 1 and "rotate [" not in done.stderr


def test_a_candidate_runs_every_workload_and_a_changed_header_is_seen(tmp_path):
    header, source = tmp_path / "turns.h", tmp_path / "mine.c"
    source.write_text(
        '#define HEADER "turns.h"\n#include HEADER\n' + GOOD.replace("turn < k", "turn < TURNS")
    )
    header.write_text("#define TURNS k\n")
    workloads = [f"--workload={name}" for name in ("callback", "derangements", "tour")]
    arguments = ("run", "-n", "7", "--rounds=1", "--filter=mine", "--candidate", source, *workloads)
    permbench(*arguments, "--out", tmp_path / "good")
    assert len(load(tmp_path / "good").run.timed()) == 3
    header.write_text("#define TURNS 1\n")
    os.utime(header, (0, 0))
    done = permbench(*arguments, "--out", tmp_path / "bad", status=2)
    assert re.search(r"n = 2: \[(0 1|1 0)\] is missing, with 1 of 2 visited", done.stderr)
    assert load(tmp_path / "bad").run.timed() == []


def test_other_languages_types_bases_and_least_sizes(tmp_path):
    (tmp_path / "bytes.c").write_text(
        GOOD.replace("uint32_t *p, unsigned k", "signed char *p, unsigned k").replace(
            "permute(p, n);",
            "signed char a[20]; for (unsigned j = 0; j < n; j++) a[j] = p[j]; permute(a, n);",
        )
    )
    (tmp_path / "wide.cc").write_text(
        "#define PERM_CANDIDATE_BASE 1\n#define PERM_CANDIDATE_MIN_N 4\n"
        "#include <perm/candidate.h>\n#include <algorithm>\n#include <vector>\n"
        'extern "C" void perm_candidate(uint32_t *p, unsigned n) {\n'
        "    std::vector<long long> a(p, p + n);\n    a.at(3);\n"
        "    do PERM_VISIT(a); while (std::next_permutation(a.begin(), a.end()));\n}\n"
    )
    files = [tmp_path / "bytes.c", tmp_path / "wide.cc", ROOT / "examples/plain_changes.cpp"]
    done = permbench(
        "run", "-n", "3..4", "--rounds=1", "--filter=wide", "--workload=barrier", "--workload=tour",
        *(f"--candidate={file}" for file in files), "--out", tmp_path / "run",
    )  # fmt: skip
    assert "wide is left out below n = 4" in done.stderr
    timed = sorted((row.case.generator, row.case.n) for row in load(tmp_path / "run").run.timed())
    assert timed == sorted(
        2 * [("bytes", 3), ("bytes", 4), ("plain_changes", 3), ("plain_changes", 4), ("wide", 4)]
    )


def test_names_must_not_clash(tmp_path):
    assert "two candidates" in refusal(
        "run", f"--candidate={EXAMPLE}", f"--candidate={EXAMPLE}", cwd=tmp_path
    )
    (tmp_path / "lex-block.c").write_text(GOOD)
    assert "built-in name" in refusal("run", "--candidate=lex-block.c", cwd=tmp_path)


def test_work_on_another_thread_is_charged_to_the_candidate(tmp_path):
    source = tmp_path / "threaded.c"
    source.write_text(
        "#include <pthread.h>\n#include <time.h>\n"
        "static void *burn(void *none) {\n"
        "    for (clock_t start = clock(); clock() - start < CLOCKS_PER_SEC / 50;) {}\n"
        "    return none;\n}\n"
        + starting_with("pthread_t t; pthread_create(&t, 0, burn, 0); pthread_join(t, 0);")
    )
    permbench(
        "run",
        "-n",
        "3",
        "--rounds=1",
        "--filter=threaded",
        "--candidate",
        source,
        "--out",
        tmp_path / "run",
    )
    assert load(tmp_path / "run").run.timed()[0].samples_s[0] >= 0.019


@pytest.mark.parametrize("microseconds", [200_000, 500])
def test_a_candidate_that_sleeps_goes_by_the_wall_clock(tmp_path, microseconds):
    """It sleeps only at the timed n, so no run at a small n gives it away."""
    source = tmp_path / "sleeper.c"
    source.write_text(
        "#include <unistd.h>\n" + starting_with(f"if (n == 10) usleep({microseconds});")
    )
    shown = permbench(*RACE, "--rounds=3", "--candidate", source, "--out", tmp_path / "run").stdout
    ours, sleeper = load(tmp_path / "run").run.timed()
    assert (ours.waits, sleeper.waits, len(sleeper.samples_s)) == (False, True, 3)
    assert min(sleeper.samples_s) > microseconds / 1e6
    assert "The wall clock timed sleeper," in shown

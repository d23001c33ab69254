"""Writes fastest.c: a user's workload and one of libperm's calls, as a program of its own."""

import re
import shlex
from string import Template

from permbench.build.workloads import Inlined
from permbench.results.cases import Case, call_of
from permbench.results.model import MAX_N
from permbench.text import one_line

_FORMATS = {"uint64_t": '"%" PRIu64 "\\n"', "int64_t": '"%" PRId64 "\\n"', "double": '"%.15g\\n"'}
_PROGRAM = Template("""\
/* $compile
 * ./$name $n
 *
 * This is the work in $file, with the call of libperm that permbench chose for it.
 * It prints the answer for n elements$and_permutation.
 * $promise */
#define PERM_WORK_INLINE
$before
$source
/* permbench wrote the rest. */
$after
#include <inttypes.h>
#include <perm/search.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    char *end = NULL;
    const long wanted = argc == 2 ? strtol(argv[1], &end, 10) : $n;
    if (argc > 2 || (end && *end) || wanted < 1 || wanted > PERM_MAX_N) {
        fprintf(stderr, "usage: %s N, where N is a number from 1 to $most\\n", argv[0]);
        return 2;
    }
    const unsigned n = (unsigned)wanted;
$set_up    perm_search search = perm_search_start();
    $call;
$overflow    printf($format, search.value);
$permutation    return fflush(stdout) != 0;
}
""")
_OVERFLOW = Template("""
    if ($condition) {
        fprintf(stderr, "%s: the sum overflows its type at this n\\n", argv[0]);
        return 2;
    }
""")
_PERMUTATION = Template("""
    uint32_t p[PERM_MAX_N];
    perm_search_best(&search, PERM_$order, n, p);
    for (unsigned j = 0; j < n; j++) {
        printf("%" PRIu32 "%c", p[j], j + 1 < n ? ' ' : '\\n');
    }
""")


def _in_comment(text: str) -> str:
    """Makes text safe inside a C comment, by splitting /* and */ with an empty pair of quotes. A
    shell ignores those, so a command can still be pasted."""
    return one_line(text).replace("*/", "*''/").replace("/*", "/''*")


def program(work: Inlined, compiler: list[str], name: str, case: Case, promise: str) -> bytes:
    """Returns the source of the program `name`. `compiler` is the command with its flags, `case` is
    the generator to call, and `promise` is a sentence about its speed for the opening comment."""
    call, order = call_of(case), case.order.upper().replace("-", "_")
    ranks = "n" if call.visitor == "prefix" else f"PERM_{order}, n, perm_all(n)"
    libraries = "$(pkg-config --cflags --libs perm) -lm"
    if re.search(r"^\s*inline\b", work.workload.with_headers, re.MULTILINE):
        # Without this, a C99 inline function may fail to link.
        compiler = [*compiler, "-fgnu89-inline"]
    has_best = work.combine != "sum"
    overflows = "!__builtin_isfinite(search.value)" if work.type == "double" else "search.wraps"
    return _PROGRAM.substitute(
        compile=_in_comment(f"{shlex.join(compiler)} -o {name} {name}.c {libraries}"),
        name=name,
        n=case.n,
        most=MAX_N,
        file=_in_comment(work.workload.path.name),
        and_permutation=", and then a permutation that gives it" * has_best,
        promise=_in_comment(promise),
        before="".join(f"#define {word} work_{word}\n" for word in work.clashes),
        source=work.workload.with_headers,
        after="\n".join([*(f"#undef {word}" for word in work.clashes + work.macros), *work.has()]),
        set_up="    perm_work_setup(n);\n" * ("perm_work_setup" in work.entries),
        call=f"{call.function}({ranks}, perm_search_{call.visitor}, &search)",
        overflow=_OVERFLOW.substitute(condition=overflows) * (not has_best),
        format=_FORMATS[work.type],
        permutation=_PERMUTATION.substitute(order=order) * has_best,
    ).encode(errors="surrogateescape")

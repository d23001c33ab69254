/* The parts of perm-bench, the Google Benchmark binary. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include "contenders/contenders.h"
#include "shim/shim.h"

PERM_BEGIN_DECLS

enum { BENCH_MESSAGE_SIZE = 256, BENCH_ROW_TEXT_SIZE = 3 * PERM_MAX_N + 1 };
typedef char bench_message[BENCH_MESSAGE_SIZE];

/* roster.c lists the contenders: first those that `perm` has too, and then those of this program
 * only. The first two functions return NULL past the last index, or for an unknown name. */
const bench_contender *bench_roster_at(size_t index);
const bench_contender *bench_roster_find(const char *name);
bool bench_load_candidate(const char *pattern, bench_message problem);
bool bench_is_candidate(const bench_contender *contender);

/* Lists the contenders that are the article's listings, and returns NULL past the last index. It is
 * defined in bench/listings or in bench/conditions, whichever is linked. */
const bench_contender *bench_listing_at(size_t index);

/* Converts a listing's array, which holds 1..n, into a permutation of 0..n-1. */
static inline void bench_count_from_zero(const int *elements, unsigned n, uint32_t *p) {
    for (unsigned j = 0; j < n; j++) {
        p[j] = (uint32_t)elements[j] - 1;
    }
}

/* store_limit.c: a speed limit to compare with. It stores n bytes for each permutation, but
 * computes none. */
extern const bench_contender bench_store_limit;

/* One workload over a range of the permutations of n. */
typedef struct bench_enumeration {
    const bench_contender *contender;
    bench_workload workload;
    unsigned n;
    perm_range range;
    unsigned threads;
    bool verify_first;
} bench_enumeration;

/* verify.c. On failure, each of these checks returns false and describes the first problem.
 * bench_verify checks every visit of a contender, for all small n. */
bool bench_verify(const bench_contender *contender, bench_message problem);
/* Does bench_verify's checks for one n. It succeeds at once for an n that bench_verify skips. */
bool bench_verify_size(const bench_contender *contender, unsigned n, bench_message problem);
/* Checks that the timed `barrier` runner makes n! visits. A candidate must have been loaded from
 * its build named `counted`. */
bool bench_verify_timed_count(const bench_contender *contender, unsigned n, bench_message problem);
/* Checks a run's answer and its final array, as far as they can be predicted. */
bool bench_check_outcome(const bench_enumeration *run, const bench_outcome *outcome,
                         bench_message problem);
/* Checks that a contender without a known order makes n! visits. `end` gets its final array. */
bool bench_verify_count(const bench_contender *contender, unsigned n, uint32_t *end,
                        bench_message problem);
/* Writes p into `text` as numbers with spaces between them, and returns `text`. */
const char *bench_row_text(const uint32_t *p, unsigned n, char text[BENCH_ROW_TEXT_SIZE]);

/* enumeration.c registers a benchmark in which each iteration covers the whole range. */
void bench_register_enumeration(const bench_enumeration *enumeration, int64_t iterations);

/* own_work.c supports a user's workload. bench_set_up prepares the contender's copy of the user's
 * variables, and does nothing for other workloads. bench_solve finds the reference answer with a
 * plain perm_visit, and prints it as JSON. */
enum { BENCH_ANSWER_TEXT_SIZE = 32 };
void bench_set_up(const bench_enumeration *run);
bool bench_solve(bench_workload workload, unsigned n, FILE *out, bench_message problem);
const char *bench_answer_text(const bench_own_rules *own, perm_tally answer,
                              char text[BENCH_ANSWER_TEXT_SIZE]);

/* stepping.c finds how many of its first BENCH_WATCHED_ROWS permutations a listing's timed build
 * really writes to its array. The result is negative if the system allows no single-stepping. */
enum { BENCH_WATCHED_ROWS = 120 };
int bench_rows_written(const bench_contender *listing, unsigned n);

/* operations.c has the benchmarks of rank, random, compose and the like. An iteration is one
 * call. */
typedef struct bench_operation_name {
    const char *operation;
    const char *variant; /* whose implementation, or which order */
    unsigned n;
} bench_operation_name;
bool bench_operation_at(size_t index, bench_operation_name *name);
void bench_register_operation(size_t index, int64_t iterations);

/* serve.c: answers permbench's requests until standard input ends. Returns the exit status. */
int bench_serve(void);

PERM_END_DECLS
#endif

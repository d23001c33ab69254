/* The parts of perm-bench, the Google Benchmark binary. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include "contenders/contenders.h"
#include "shim/shim.h"

PERM_BEGIN_DECLS

enum { BENCH_MESSAGE_SIZE = 256, BENCH_ROW_TEXT_SIZE = 3 * PERM_MAX_N + 1 };
typedef char bench_message[BENCH_MESSAGE_SIZE];

/* roster.c: the contenders of `perm`, then those that only this program has. */
const bench_contender *bench_roster_at(size_t index);
const bench_contender *bench_roster_find(const char *name);
bool bench_load_candidate(const char *pattern, bench_message problem);
bool bench_is_candidate(const bench_contender *contender);

/* bench/listings or bench/conditions, whichever is linked. NULL past the last index. */
const bench_contender *bench_listing_at(size_t index);

static inline void bench_count_from_zero(const int *elements, unsigned n, uint32_t *p) {
    for (unsigned j = 0; j < n; j++) {
        p[j] = (uint32_t)elements[j] - 1;
    }
}

/* store_limit.c: plain stores of n bytes a permutation. It writes no permutations. */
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

/* verify.c: each returns false and describes the first problem. */
bool bench_verify(const bench_contender *contender, bench_message problem);
/* The part of that which is about n, if any. */
bool bench_verify_size(const bench_contender *contender, unsigned n, bench_message problem);
/* That its barrier build makes n! visits. A candidate must be loaded in its layout `counted`. */
bool bench_verify_timed_count(const bench_contender *contender, unsigned n, bench_message problem);
bool bench_check_outcome(const bench_enumeration *run, const bench_outcome *outcome,
                         bench_message problem);
/* That a contender without an order makes n! visits; `end` gets the array as it left it. */
bool bench_verify_count(const bench_contender *contender, unsigned n, uint32_t *end,
                        bench_message problem);
const char *bench_row_text(const uint32_t *p, unsigned n, char text[BENCH_ROW_TEXT_SIZE]);

/* enumeration.c: an iteration covers the range. */
void bench_register_enumeration(const bench_enumeration *enumeration, int64_t iterations);

/* own_work.c: a user's workload. bench_set_up prepares the contender's copy of its variables, and
 * does nothing for other workloads. bench_solve prints the answer of a plain run as JSON. */
enum { BENCH_ANSWER_TEXT_SIZE = 32 };
void bench_set_up(const bench_enumeration *run);
bool bench_solve(bench_workload workload, unsigned n, FILE *out, bench_message problem);
const char *bench_answer_text(const bench_own_rules *own, perm_tally answer,
                              char text[BENCH_ANSWER_TEXT_SIZE]);

/* slice.c: the one iteration starts all n! permutations, and a timer ends it. */
void bench_register_slice(const bench_enumeration *enumeration, unsigned microseconds);
/* How many visits come before `row`, if that is fewer than `most`; otherwise 0. */
uint64_t bench_visits_before(const bench_contender *contender, unsigned n, const uint32_t *row,
                             uint64_t most);

/* stepping.c: how many of its first BENCH_WATCHED_ROWS permutations a listing's timed build writes
 * to its array. Negative where the system allows no single-stepping. */
enum { BENCH_WATCHED_ROWS = 120 };
int bench_rows_written(const bench_contender *listing, unsigned n);

/* operations.c: rank, random, compose and the like. An iteration is one call. */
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

/* Defines the bench_workload_rules of a user's workload, and its runner for lex-pruned.
 * own_workload.h includes this last. */

static perm_tally bench_own_combine(perm_tally a, perm_tally b) {
    return bench_own_add(a, bench_own_value(b));
}

static perm_tally bench_own_work(const uint32_t *p, unsigned n) {
    return bench_own_tally(perm_work(p, n));
}

#ifdef PERM_WORK_HAS_PREFIX
static uint64_t bench_own_visited;

/* NOLINTNEXTLINE(readability-non-const-parameter): a perm_runner */
static perm_tally bench_own_pruned(const perm_job *job, uint32_t *p, perm_range range,
                                   perm_tally tally) {
    (void)p;
    if (range.count == 0) {
        bench_own_set_up(job->n);
        return tally;
    }
    perm_search search = perm_search_start();
    perm_visit_prefixes(job->n, perm_search_prefix, &search);
    bench_own_visited = search.visited;
    return bench_own_add(tally, search.value);
}
#endif

#define BENCH_TEXT_(word) #word
#define BENCH_TEXT(word) BENCH_TEXT_(word)

static const bench_own_rules bench_own = {
    .type = PERM_SEARCH_JOIN(BENCH_IN_, PERM_WORK_TYPE),
    .is_type_chosen = BENCH_IS_TYPE_CHOSEN,
    .is_sum = PERM_SEARCH_IS(perm_search_sum),
    .set_up = bench_own_set_up,
    .work = bench_own_work,
#ifdef PERM_WORK_HAS_PREFIX
    .pruned = bench_own_pruned,
    .visited = &bench_own_visited,
#endif
};

/* The bits of PERM_SEARCH_START as a tally. They are spelled out for a double, because C does not
 * let a static initialiser convert through a union. */
#define BENCH_START_uint64_t (perm_tally) PERM_SEARCH_START
#define BENCH_START_int64_t (perm_tally) PERM_SEARCH_START
#define BENCH_START_double                                                                         \
    (PERM_SEARCH_IS(perm_search_min)   ? UINT64_C(0x7ff0) << 48                                    \
     : PERM_SEARCH_IS(perm_search_max) ? UINT64_C(0xfff0) << 48                                    \
                                       : 0)
#define BENCH_START_OF_(type) BENCH_START_##type
#define BENCH_START_OF(type) BENCH_START_OF_(type)

BENCH_WORKLOAD_RULES = {
    .name = BENCH_TEXT(PERM_WORKLOAD),
    .help = "a user's own",
    .start = BENCH_START_OF(PERM_WORK_TYPE),
    .combine = bench_own_combine,
    .own = &bench_own,
};

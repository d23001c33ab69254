#include "libperm/orders/levels.h"

#include "libperm/algebra/arrays.h"

#include <pthread.h>
#include <string.h>

typedef struct level_table {
    /* source[k][i][j] says, for the element at position j at the start of run i, where it was when
     * level k began. Row i = k is the state in which the level ends. */
    uint8_t source[PERM_MAX_N + 1][PERM_MAX_N + 1][PERM_MAX_N];
    /* run_of[k][j] is the run during which position k - 1 holds the element that began at j. */
    uint8_t run_of[PERM_MAX_N + 1][PERM_MAX_N];
} level_table;

/* Written once under `derived`, constant from then on. */
static pthread_once_t derived = PTHREAD_ONCE_INIT;
static level_table tables[PERM_ORDER_COUNT];

static void gather(uint32_t *p, const uint8_t *source, unsigned k) {
    uint32_t before[PERM_MAX_N];
    memcpy(before, p, k * sizeof *p);
    for (unsigned j = 0; j < k; j++) {
        p[j] = before[source[j]];
    }
}

static void record(uint8_t *source, const uint32_t *origins) {
    for (unsigned j = 0; j < PERM_MAX_N; j++) {
        source[j] = (uint8_t)origins[j];
    }
}

/* Fills in level k by simulating it on the identity. Level k - 1 must be filled in already. */
static void derive_level(const perm_order_rules *rules, level_table *table, unsigned k) {
    uint32_t origins[PERM_MAX_N];
    fill_identity(origins, 0, PERM_MAX_N);
    for (unsigned i = 0; i < k; i++) {
        if (rules->before_run) {
            rules->before_run(origins, k, i);
        }
        record(table->source[k][i], origins);
        table->run_of[k][origins[k - 1]] = (uint8_t)i;
        gather(origins, table->source[k - 1][k - 1], k - 1);
        rules->after_run(origins, k, i);
    }
    record(table->source[k][k], origins);
}

static void derive_tables(void) {
    for (int order = 0; order < PERM_ORDER_COUNT; order++) {
        const perm_order_rules *rules = perm_rules_of((perm_order)order);
        for (unsigned k = 1; rules->after_run && k <= PERM_MAX_N; k++) {
            derive_level(rules, &tables[order], k);
        }
    }
}

void perm_levels_derive(void) {
    pthread_once(&derived, derive_tables);
}

static const level_table *table_of(perm_order order) {
    perm_levels_derive();
    return &tables[order];
}

uint64_t perm_levels_rank(perm_order order, const uint32_t *p, unsigned n) {
    const level_table *table = table_of(order);
    uint32_t state[PERM_MAX_N];
    perm_levels_descend(order, n, 0, n, state);
    uint64_t rank = 0;
    for (unsigned k = n; k > 1; k--) {
        unsigned origin = 0;
        while (origin < k - 1 && state[origin] != p[k - 1]) {
            origin++;
        }
        unsigned run = table->run_of[k][origin];
        gather(state, table->source[k][run], k);
        rank = rank * k + run;
    }
    return rank;
}

void perm_levels_descend(perm_order order, unsigned n, uint64_t rank, unsigned level, uint32_t *p) {
    const level_table *table = table_of(order);
    unsigned run[PERM_MAX_N + 1];
    for (unsigned k = 1; k <= n; k++) {
        p[k - 1] = k - 1;
        run[k] = (unsigned)(rank % k);
        rank /= k;
    }
    for (unsigned k = n; k > level; k--) {
        gather(p, table->source[k][run[k]], k);
    }
}

void perm_levels_unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p) {
    perm_levels_descend(order, n, rank, 1, p);
}

void perm_levels_skip(perm_order order, unsigned level, uint32_t *p) {
    gather(p, table_of(order)->source[level][level], level);
}

/* The public functions that list, find and run the generators. */
#include "libperm/core/absent.h"
#include "libperm/generators/job.h"
#include "libperm/generators/table.h"

#include <string.h>

#define DECLARE(id, name, order, form) PERM_MAY_BE_ABSENT PERM_RUNNER(id, callback);
PERM_GENERATORS(DECLARE)

#define DESCRIBE(id, name, order, form) {name, #form, order},
static const perm_generator generators[] = {PERM_GENERATORS(DESCRIBE)};

#define RUNNER(id, name, order, form) PERM_RUNNER_NAME(id, callback),
static const perm_runner runners[] = {PERM_GENERATORS(RUNNER)};

enum { GENERATOR_COUNT = sizeof generators / sizeof generators[0] };

const perm_generator *perm_generator_at(size_t index) {
    return index < GENERATOR_COUNT ? &generators[index] : NULL;
}

const perm_generator *perm_generator_find(const char *name) {
    for (size_t i = 0; name && i < GENERATOR_COUNT; i++) {
        if (strcmp(name, generators[i].name) == 0) {
            return &generators[i];
        }
    }
    return NULL;
}

static int unpack_rows(const uint8_t *rows, size_t count, unsigned n, void *context) {
    const perm_job *job = context;
    uint32_t p[PERM_MAX_N] = {0};
    for (size_t row = 0; row < count; row++) {
        for (unsigned j = 0; j < n; j++) {
            p[j] = rows[row * n + j];
        }
        if (job->visitor(p, n, job->context)) {
            return 1;
        }
    }
    return 0;
}

static int unpack_columns(const perm_columns *block, void *context) {
    const perm_job *job = context;
    uint32_t p[PERM_MAX_N] = {0};
    for (size_t row = 0; row < block->count; row++) {
        for (unsigned j = 0; j < block->n; j++) {
            p[j] = block->column[j][row];
        }
        if (job->visitor(p, block->n, job->context)) {
            return 1;
        }
    }
    return 0;
}

perm_status perm_runner_visit(perm_runner runner, unsigned n, perm_range range,
                              perm_visitor visitor, void *context) {
    perm_status status = visitor ? perm_range_check(n, range) : PERM_ERR_ARGUMENT;
    if (status != PERM_OK) {
        return status;
    }
    perm_job job = {.n = n,
                    .visitor = visitor,
                    .context = context,
                    .block_visitor = unpack_rows,
                    .column_visitor = unpack_columns,
                    .block_context = &job};
    uint32_t p[PERM_MAX_N];
    return runner(&job, p, range, 0) == PERM_TALLY_STOPPED ? PERM_STOPPED : PERM_OK;
}

perm_status perm_generator_visit(const perm_generator *generator, unsigned n, perm_range range,
                                 perm_visitor visitor, void *context) {
    for (size_t i = 0; i < GENERATOR_COUNT; i++) {
        if (generator == &generators[i]) {
            return perm_runner_visit(runners[i], n, range, visitor, context);
        }
    }
    return PERM_ERR_ARGUMENT;
}

/* Visits a range by unranking each permutation, for an order that has no iterative generator. */
static perm_status unrank_each(perm_order order, unsigned n, perm_range range, perm_visitor visitor,
                               void *context) {
    perm_status status =
        visitor && perm_order_name(order) ? perm_range_check(n, range) : PERM_ERR_ARGUMENT;
    for (uint64_t i = 0; status == PERM_OK && i < range.count; i++) {
        uint32_t p[PERM_MAX_N];
        perm_unrank(order, n, range.first + i, p);
        status = visitor(p, n, context) ? PERM_STOPPED : PERM_OK;
    }
    return status;
}

static perm_runner runner_of(perm_order order, const char *form) {
    for (size_t i = 0; i < GENERATOR_COUNT; i++) {
        if (generators[i].order == order && strcmp(generators[i].form, form) == 0) {
            return runners[i];
        }
    }
    return NULL;
}

/* Building the unrolled form's tables costs as much as visiting thousands of rows. So a walk starts
 * with this many rows in the iterative form. One that is short, or that the visitor soon ends,
 * never pays for the tables. */
enum { ROWS_WITHOUT_TABLES = 40320 };

perm_status perm_visit(perm_order order, unsigned n, perm_range range, perm_visitor visitor,
                       void *context) {
    const perm_runner textbook = runner_of(order, "iterative");
    if (!textbook) {
        return unrank_each(order, n, range, visitor, context);
    }
    const bool is_long =
        range.count / 2 >= ROWS_WITHOUT_TABLES && perm_range_check(n, range) == PERM_OK;
    const perm_runner unrolled = is_long ? runner_of(order, "unrolled") : NULL;
    if (!unrolled) {
        return perm_runner_visit(textbook, n, range, visitor, context);
    }
    const perm_range start = {range.first, ROWS_WITHOUT_TABLES};
    const perm_range rest = {range.first + start.count, range.count - start.count};
    const perm_status status = perm_runner_visit(textbook, n, start, visitor, context);
    return status == PERM_OK ? perm_runner_visit(unrolled, n, rest, visitor, context) : status;
}

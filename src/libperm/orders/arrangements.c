#include <perm/arrangements.h>

#include "libperm/algebra/arrays.h"
#include "libperm/orders/lex_step.h"

/* The first index in begin..end-1 of an ascending stretch whose value is above `value`, or end. */
static size_t first_above(const uint32_t *p, size_t begin, size_t end, uint32_t value) {
    while (begin < end) {
        const size_t middle = begin + (end - begin) / 2;
        if (p[middle] > value) {
            end = middle;
        } else {
            begin = middle + 1;
        }
    }
    return begin;
}

bool perm_next_arrangement(uint32_t *p, size_t n, size_t k) {
    if (!p || k == 0 || k > n) {
        return false;
    }
    const size_t larger = first_above(p, k, n, p[k - 1]);
    if (larger < n) {
        exchange(p, k - 1, larger);
        return true;
    }
    /* With the rest descending, p is the last permutation that starts with this arrangement. */
    reverse(p, k, n - 1);
    if (lex_step(p, n, false)) {
        return true;
    }
    reverse(p, k, n - 1);
    return false;
}

/* These saturate at UINT64_MAX, so an overflow matters only if it reaches the final count. */
static uint64_t capped_sum(uint64_t a, uint64_t b) {
    return __builtin_add_overflow(a, b, &a) ? UINT64_MAX : a;
}

static uint64_t capped_product(uint64_t a, uint64_t b) {
    return __builtin_mul_overflow(a, b, &a) ? UINT64_MAX : a;
}

/* How often p[first] occurs from there on, in an ascending p. */
static size_t copies_at(const uint32_t *p, size_t first, size_t n) {
    size_t end = first + 1;
    while (end < n && p[end] == p[first]) {
        end++;
    }
    return end - first;
}

/* Updates the counts for one more distinct value, of which there are `copies`. ways[j] counts the
 * arrangements of length j. The new value can take t of the j places in C(j, t) ways, and the
 * earlier values fill the others. */
static void admit_value(uint64_t *ways, size_t k, size_t copies) {
    uint64_t before[PERM_MAX_TAKEN + 1], binomial[PERM_MAX_TAKEN + 1];
    before[0] = ways[0];
    binomial[0] = 1;
    for (size_t j = 1; j <= k; j++) {
        before[j] = ways[j];
        binomial[j] = 0;
        for (size_t t = copies < j ? copies : j; t > 0; t--) {
            binomial[t] = capped_sum(binomial[t], binomial[t - 1]);
            ways[j] = capped_sum(ways[j], capped_product(binomial[t], before[j - t]));
        }
    }
}

static uint64_t capped_count(const uint32_t *p, size_t n, size_t k) {
    uint64_t ways[PERM_MAX_TAKEN + 1] = {1};
    for (size_t first = 0; first < n && ways[k] < UINT64_MAX;) {
        const size_t copies = copies_at(p, first, n);
        admit_value(ways, k, copies);
        first += copies;
    }
    return ways[k];
}

perm_status perm_count_arrangements(const uint32_t *p, size_t n, size_t k, uint64_t *count) {
    const perm_status status = check_arguments(p, n, count && k <= n);
    if (status != PERM_OK) {
        return status;
    }
    if (k > PERM_MAX_TAKEN) {
        return PERM_ERR_SIZE;
    }
    for (size_t j = 1; j < n; j++) {
        if (p[j - 1] > p[j]) {
            return PERM_ERR_ARGUMENT;
        }
    }
    *count = capped_count(p, n, k);
    return *count < UINT64_MAX ? PERM_OK : PERM_ERR_OVERFLOW;
}

/* Brings to the front of an ascending p the value that starts the arrangement of that rank, and
 * keeps the rest ascending. Returns the rank among the arrangements that start with it. */
static uint64_t choose_first(uint32_t *p, size_t n, size_t k, uint64_t rank) {
    /* Values with the same number of copies start the same number of arrangements, so the count is
     * cached by that number. 0 means that it has not been computed yet. */
    uint64_t started_by[PERM_MAX_TAKEN + 1] = {0};
    for (size_t first = 0;;) {
        const size_t copies = copies_at(p, first, n);
        exchange(p, 0, first);
        uint64_t *started = &started_by[copies < k ? copies : k];
        if (*started == 0) {
            *started = capped_count(p + 1, n - 1, k - 1);
        }
        if (rank < *started) {
            return rank;
        }
        rank -= *started;
        first += copies;
    }
}

perm_status perm_unrank_arrangement(uint32_t *p, size_t n, size_t k, uint64_t rank) {
    uint64_t count = 0;
    const perm_status status = perm_count_arrangements(p, n, k, &count);
    if (status != PERM_OK) {
        return status;
    }
    if (rank >= count) {
        return PERM_ERR_RANK;
    }
    for (size_t place = 0; rank > 0; place++) {
        rank = choose_first(p + place, n - place, k - place, rank);
    }
    return PERM_OK;
}

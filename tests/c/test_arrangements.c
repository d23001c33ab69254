/* Arrangements, against the distinct starts of all permutations and against known counts. */
#include "testing.h"

#include <perm/perm.h>
#include <string.h>

enum { SMALL = 6 };

static void check_against_permutations(const uint32_t *values, size_t n, size_t k) {
    uint32_t whole[SMALL], stepped[SMALL], unranked[SMALL];
    memcpy(whole, values, sizeof whole);
    memcpy(stepped, values, sizeof stepped);
    uint64_t rank = 0, count = 0;
    for (bool more = true; more; rank++) {
        memcpy(unranked, values, sizeof unranked);
        assert_int_equal(perm_unrank_arrangement(unranked, n, k, rank), PERM_OK);
        assert_memory_equal(unranked, whole, sizeof whole);
        assert_memory_equal(stepped, whole, sizeof whole);
        do {
            more = perm_next(whole, n);
        } while (more && memcmp(whole, stepped, k * sizeof *whole) == 0);
        assert_int_equal(perm_next_arrangement(stepped, n, k), more);
    }
    assert_memory_equal(stepped, unranked, sizeof stepped);
    assert_int_equal(perm_count_arrangements(values, n, k, &count), PERM_OK);
    assert_int_equal(count, rank);
    memcpy(unranked, values, sizeof unranked);
    assert_int_equal(perm_unrank_arrangement(unranked, n, k, count), PERM_ERR_RANK);
}

static void every_small_multiset_steps_counts_and_unranks(void **state) {
    (void)state;
    for (unsigned rises = 0; rises < 1u << (SMALL - 1); rises++) {
        uint32_t values[SMALL] = {5};
        for (unsigned j = 1; j < SMALL; j++) {
            values[j] = values[j - 1] + 1000 * (rises >> (j - 1) & 1);
        }
        for (size_t n = 0; n <= SMALL; n++) {
            for (size_t k = 0; k <= n; k++) {
                check_against_permutations(values, n, k);
            }
        }
    }
}

static perm_status count_bit_strings(size_t zeros, size_t ones, size_t k, uint64_t *count) {
    uint32_t p[2 * PERM_MAX_TAKEN];
    for (size_t j = 0; j < zeros + ones; j++) {
        p[j] = j >= zeros;
    }
    return perm_count_arrangements(p, zeros + ones, k, count);
}

static void counts_are_exact_up_to_64_bits(void **state) {
    (void)state;
    uint64_t count = 0;
    assert_int_equal(count_bit_strings(33, 34, 67, &count), PERM_OK);
    assert_int_equal(count, UINT64_C(14226520737620288370));
    assert_int_equal(count_bit_strings(34, 34, 68, &count), PERM_ERR_OVERFLOW);
    assert_int_equal(count_bit_strings(63, 63, 64, &count), PERM_OK);
    assert_int_equal(count, UINT64_MAX - 1);
    assert_int_equal(count_bit_strings(64, 64, 64, &count), PERM_ERR_OVERFLOW);
    /* The binomials on the way overflow, and the answer does not. */
    assert_int_equal(count_bit_strings(2, 254, PERM_MAX_TAKEN, &count), PERM_OK);
    assert_int_equal(count, 256 * 255 / 2);
    assert_int_equal(count_bit_strings(2, 255, PERM_MAX_TAKEN + 1, &count), PERM_ERR_SIZE);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    uint32_t p[] = {0, 2, 1};
    uint64_t count = 0;
    assert_int_equal(perm_unrank_arrangement(p, 3, 2, 0), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_count_arrangements(p, 2, 3, &count), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_count_arrangements(p, 2, 2, NULL), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_count_arrangements(NULL, 2, 2, &count), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_unrank_arrangement(NULL, 0, 0, 0), PERM_OK);
    assert_false(perm_next_arrangement(p, 2, 3));
    assert_false(perm_next_arrangement(NULL, 2, 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_small_multiset_steps_counts_and_unranks),
        cmocka_unit_test(counts_are_exact_up_to_64_bits),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

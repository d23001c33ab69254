#include "testing.h"

#include <perm/algebra.h>
#include <perm/random.h>

#include <string.h>

enum { ROOM = 5000 };

/* Either side of each size at which the scratch space changes. */
static const size_t sizes[] = {0, 1, 2, 3, 7, 20, 63, 64, 65, 128, 1000, 4096, 4159, 4160, ROOM};

/* From digits that count from 1. */
static size_t spell(const char *digits, uint32_t *p) {
    size_t n = strlen(digits);
    for (size_t i = 0; i < n; i++) {
        p[i] = (uint32_t)(digits[i] - '1');
    }
    return n;
}

static void assert_spelled(const uint32_t *p, const char *digits) {
    uint32_t expected[9];
    size_t n = spell(digits, expected);
    assert_memory_equal(p, expected, n * sizeof *p);
}

static uint64_t inversions_of(const uint32_t *p, size_t n) {
    uint64_t count = 0;
    assert_int_equal(perm_inversions(p, n, &count), PERM_OK);
    return count;
}

static int sign_of(const uint32_t *p, size_t n) {
    int sign = 0;
    assert_int_equal(perm_sign(p, n, &sign), PERM_OK);
    return sign;
}

static void worked_products(void **state) {
    (void)state;
    const char *rows[][3] = {
        {"34251", "21534", "43125"}, {"21534", "34251", "53142"}, {"3142", "2341", "1423"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint32_t p[9], q[9], out[9];
        spell(rows[i][0], p);
        assert_int_equal(perm_compose(p, q, spell(rows[i][1], q), out), PERM_OK);
        assert_spelled(out, rows[i][2]);
    }
}

static void worked_cycles(void **state) {
    (void)state;
    const uint32_t expected_lengths[] = {4, 1, 1, 3};
    uint32_t p[9], out[9], lengths[9];
    size_t n = spell("724159368", p), count = 0;
    uint64_t order = 0;
    assert_int_equal(perm_cycles(p, n, out, lengths, &count), PERM_OK);
    assert_int_equal(count, 4);
    assert_spelled(out, "173425698");
    assert_memory_equal(lengths, expected_lengths, sizeof expected_lengths);
    assert_int_equal(perm_fixed_points(p, n, out, &count), PERM_OK);
    assert_int_equal(count, 2);
    assert_spelled(out, "25");
    assert_int_equal(perm_inverse(p, n, out), PERM_OK);
    assert_spelled(out, "427358196");
    assert_int_equal(perm_element_order(p, n, &order), PERM_OK);
    assert_int_equal(order, 12);
    assert_int_equal(sign_of(p, n), -1);
}

static void worked_inversions(void **state) {
    (void)state;
    uint32_t p[9];
    assert_int_equal(inversions_of(p, spell("231", p)), 2);
    assert_int_equal(inversions_of(p, spell("24135", p)), 3);
    assert_int_equal(inversions_of(p, spell("4321", p)), 6);
}

static void apply_moves_items_of_any_size(void **state) {
    (void)state;
    uint32_t p[9];
    char out[16] = "";
    size_t n = spell("42135", p); /* (1 4 3) */
    assert_int_equal(perm_apply(p, n, "BDAEC", 1, out), PERM_OK);
    assert_string_equal(out, "ADEBC");
    assert_int_equal(perm_apply(p, n, "Bb.Dd.Aa.Ee.Cc.", 3, out), PERM_OK);
    assert_string_equal(out, "Aa.Dd.Ee.Bb.Cc.");
}

static void group_laws_hold(void **state) {
    (void)state;
    static uint32_t p[ROOM], q[ROOM], r[ROOM], pq[ROOM], left[ROOM], inverse[ROOM];
    perm_rng rng;
    perm_rng_seed(&rng, 1);
    for (size_t round = 0; round < 20 * COUNT_OF(sizes); round++) {
        size_t n = sizes[round % COUNT_OF(sizes)], fixed = 0;
        perm_random(&rng, p, n);
        perm_random(&rng, q, n);
        perm_random(&rng, r, n);
        perm_compose(p, q, n, pq);
        assert_int_equal(sign_of(pq, n), sign_of(p, n) * sign_of(q, n));
        perm_compose(pq, r, n, left);
        perm_compose(q, r, n, r);
        perm_compose(p, r, n, r);
        assert_memory_equal(left, r, n * sizeof *r);
        perm_inverse(p, n, inverse);
        assert_int_equal(inversions_of(inverse, n), inversions_of(p, n));
        perm_compose(p, inverse, n, left);
        assert_int_equal(perm_fixed_points(left, n, NULL, &fixed), PERM_OK);
        assert_int_equal(fixed, n);
    }
}

static void inversions_match_the_definition(void **state) {
    (void)state;
    static uint32_t p[ROOM];
    perm_rng rng;
    perm_rng_seed(&rng, 2);
    for (size_t s = 0; s < COUNT_OF(sizes); s++) {
        size_t n = sizes[s];
        uint64_t pairs = 0;
        perm_random(&rng, p, n);
        for (size_t j = 0; j < n; j++) {
            for (size_t i = 0; i < j; i++) {
                pairs += p[i] > p[j];
            }
        }
        assert_int_equal(inversions_of(p, n), pairs);
        assert_int_equal(sign_of(p, n), pairs % 2 ? -1 : 1);
    }
}

typedef struct pair_follower {
    const uint32_t *p;
    size_t i, j;
    uint64_t count, stop_at;
} pair_follower;

static bool follow_pair(size_t i, size_t j, void *context) {
    pair_follower *last = context;
    assert_true(i < j && last->p[i] > last->p[j]);
    assert_true(i > last->i || (i == last->i && j > last->j));
    last->i = i;
    last->j = j;
    return ++last->count != last->stop_at;
}

static void each_inversion_comes_once_and_in_order(void **state) {
    (void)state;
    uint32_t p[130];
    perm_rng rng;
    perm_rng_seed(&rng, 3);
    for (size_t n = 0; n <= COUNT_OF(p); n++) {
        perm_random(&rng, p, n);
        pair_follower all = {.p = p};
        assert_int_equal(perm_each_inversion(p, n, follow_pair, &all), PERM_OK);
        assert_int_equal(all.count, inversions_of(p, n));
    }
    pair_follower cut = {.p = p, .stop_at = 100};
    assert_int_equal(perm_each_inversion(p, COUNT_OF(p), follow_pair, &cut), PERM_STOPPED);
    assert_int_equal(cut.count, 100);
    assert_int_equal(perm_each_inversion(p, COUNT_OF(p), NULL, NULL), PERM_ERR_ARGUMENT);
}

/* The product of the primes up to 47 fits in 64 bits, and that up to 53 does not. */
static void an_order_past_64_bits_is_an_error(void **state) {
    (void)state;
    const uint32_t primes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};
    uint32_t p[400], n = 0;
    for (size_t c = 0; c < COUNT_OF(primes); n += primes[c++]) {
        for (uint32_t i = 0; i < primes[c]; i++) {
            p[n + i] = n + (i + 1) % primes[c];
        }
    }
    uint64_t order = 0;
    assert_int_equal(perm_element_order(p, n - 53, &order), PERM_OK);
    assert_int_equal(order, UINT64_C(614889782588491410));
    assert_int_equal(perm_element_order(p, n, &order), PERM_ERR_OVERFLOW);
}

static void what_is_no_permutation_is_refused(void **state) {
    (void)state;
    const uint32_t good[] = {0, 1, 2}, bad[][3] = {{1, 1, 0}, {0, 3, 1}, {0, UINT32_MAX, 1}};
    const perm_status refused = PERM_ERR_NOT_PERMUTATION;
    uint32_t out[3], lengths[3];
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        size_t count = 0;
        uint64_t number = 0;
        int sign = 0;
        assert_int_equal(perm_validate(bad[i], 3, &count), refused);
        assert_int_equal(count, 1);
        assert_int_equal(perm_inversions(bad[i], 3, &number), refused);
        assert_int_equal(perm_each_inversion(bad[i], 3, follow_pair, NULL), refused);
        assert_int_equal(perm_element_order(bad[i], 3, &number), refused);
        assert_int_equal(perm_sign(bad[i], 3, &sign), refused);
        assert_int_equal(perm_cycles(bad[i], 3, out, lengths, &count), refused);
        assert_int_equal(perm_fixed_points(bad[i], 3, out, &count), refused);
        assert_int_equal(perm_apply(bad[i], 3, "abc", 1, out), refused);
        assert_int_equal(perm_inverse(bad[i], 3, out), i ? refused : PERM_OK);
    }
    assert_int_equal(perm_inverse(out, 3, out), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_compose(good, NULL, 3, out), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_inversions(good, 3, NULL), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_compose(NULL, NULL, 0, NULL), PERM_OK);
}

static bool stop_at_once(uint32_t least, size_t length, void *context) {
    *(size_t *)context += least + length;
    return false;
}

static void a_visitor_can_stop_the_cycles(void **state) {
    (void)state;
    const uint32_t p[] = {1, 0, 2};
    size_t seen = 0;
    assert_int_equal(perm_each_cycle(p, 3, stop_at_once, &seen), PERM_STOPPED);
    assert_int_equal(seen, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(worked_products),
        cmocka_unit_test(worked_cycles),
        cmocka_unit_test(worked_inversions),
        cmocka_unit_test(apply_moves_items_of_any_size),
        cmocka_unit_test(group_laws_hold),
        cmocka_unit_test(inversions_match_the_definition),
        cmocka_unit_test(each_inversion_comes_once_and_in_order),
        cmocka_unit_test(an_order_past_64_bits_is_an_error),
        cmocka_unit_test(what_is_no_permutation_is_refused),
        cmocka_unit_test(a_visitor_can_stop_the_cycles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

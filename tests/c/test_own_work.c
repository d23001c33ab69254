/* The reference answer of a user's workload, and how far another answer may be from it. */
#define PERM_WORK_TYPE double
#define PERM_WORK_COMBINE min
#include "harness/harness.h"
#include "testing.h"

#include <perm/work.h>

#include <stdlib.h>
#include <string.h>

double perm_work(const uint32_t *p, unsigned n) {
    return p[0] + 2.0 * p[n - 1] - 1001.5;
}

#define PERM_WORKLOAD mine
#define BENCH_IS_TYPE_CHOSEN true
#define BENCH_WORKLOAD_RULES static const bench_workload_rules rules
#include "contenders/own_workload.h"

/* These stand in for the rest of perm-bench. */
const bench_workload_rules *const bench_workloads[BENCH_WORKLOAD_COUNT] = {&rules};
perm_job bench_job(unsigned n) {
    return (perm_job){.n = n};
}
const char *bench_row_text(const uint32_t *p, unsigned n, char text[BENCH_ROW_TEXT_SIZE]) {
    for (unsigned j = 0; j < n; j++) {
        text[j] = (char)('0' + p[j]);
    }
    text[n] = '\0';
    return text;
}

static void a_minimum_of_doubles_may_be_off_only_in_its_last_digits(void **state) {
    (void)state;
    bench_message problem, reply;
    FILE *out = tmpfile();
    assert_non_null(out);
    assert_true(bench_solve(0, 5, out, problem));
    rewind(out);
    assert_non_null(fgets(reply, sizeof reply, out));
    fclose(out);

    char rounding[32], permutation[32];
    assert_int_equal(sscanf(reply,
                            "{\"answer\": \"-1000.5\", \"rounding\": \"%31[^\"]\", "
                            "\"permutation\": \"%31[^\"]",
                            rounding, permutation),
                     2);
    assert_string_equal(permutation, "12340");
    const double share = strtod(rounding, NULL) / 1000.5;
    assert_true(1e-15 < share && share < 1e-11);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_minimum_of_doubles_may_be_off_only_in_its_last_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "libperm/algebra/arrays.h"
#include "libperm/orders/exchange.h"
#include "libperm/random/xoshiro.h"

/* Returns a random number below j. `second` says whether this is the second step of a pair. */
typedef uint32_t (*step_draw)(void *source, uint32_t j, bool second);

/* Takes two steps in each iteration, so that a source can serve both from one 64-bit word without a
 * branch. */
static ALWAYS_INLINE void fisher_yates(step_draw draw, void *source, uint32_t *p, uint32_t n) {
    uint32_t j = n;
    for (; j > 2; j -= 2) {
        exchange(p, draw(source, j, false), j - 1);
        exchange(p, draw(source, j - 1, true), j - 2);
    }
    if (j == 2) {
        exchange(p, draw(source, 2, false), 1);
    }
}

typedef struct word_source {
    perm_rng rng;
    uint64_t word;
} word_source;

/* The high half of a word serves the first step and the low half the second. */
static inline uint32_t draw_from_word(void *context, uint32_t j, bool second) {
    word_source *source = context;
    if (!second) {
        source->word = next_word(&source->rng);
    }
    return scale_below(&source->rng, (uint32_t)(second ? source->word : source->word >> 32), j);
}

typedef struct caller_source {
    perm_draw draw;
    void *context;
    bool failed;
} caller_source;

/* After a draw that is out of range, the caller's function is not called again, and the remaining
 * elements stay where they are. */
static uint32_t draw_from_caller(void *context, uint32_t j, bool second) {
    (void)second;
    caller_source *source = context;
    uint32_t drawn = source->failed ? j : source->draw(source->context, j);
    source->failed = drawn >= j;
    return source->failed ? j - 1 : drawn;
}

perm_status perm_shuffle(perm_rng *rng, uint32_t *p, size_t n) {
    perm_status status = check_arguments(p, n, rng != NULL);
    if (status == PERM_OK) {
        word_source source = {.rng = *rng};
        fisher_yates(draw_from_word, &source, p, (uint32_t)n);
        *rng = source.rng;
    }
    return status;
}

perm_status perm_random(perm_rng *rng, uint32_t *p, size_t n) {
    perm_status status = check_arguments(p, n, rng != NULL);
    if (status != PERM_OK) {
        return status;
    }
    fill_identity(p, 0, n);
    return perm_shuffle(rng, p, n);
}

perm_status perm_shuffle_with(perm_draw draw, void *context, uint32_t *p, size_t n) {
    perm_status status = check_arguments(p, n, draw != NULL);
    if (status != PERM_OK) {
        return status;
    }
    caller_source source = {draw, context, false};
    fisher_yates(draw_from_caller, &source, p, (uint32_t)n);
    return source.failed ? PERM_ERR_ARGUMENT : PERM_OK;
}

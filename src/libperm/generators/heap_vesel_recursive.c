/* Heap's algorithm as Vesel prints it (Algorithm 4), with an exchange after every recursive call,
 * the last one included. This is the row "Heap" in Vesel's Table 2. */
#include "libperm/generators/generator.h"
#include "libperm/orders/exchange.h"
#include "libperm/orders/levels.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned k, perm_tally tally) {
    if (k <= 1) {
        return visit(job, p, tally);
    }
    for (unsigned i = 0; i < k && !stopped(tally); i++) {
        tally = permute(job, p, k - 1, tally);
        exchange(p, perm_heap_position(k, i), k - 1);
    }
    return tally;
}

PERM_TEXTBOOK_GENERATOR(heap_vesel_recursive, PERM_HEAP_VESEL, permute)

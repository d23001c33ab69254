/* Heap's algorithm (1963), as a case of the general scheme. Level k exchanges its last position
 * with the first position if k is odd, and with each position in turn if k is even. */
#include "libperm/generators/generator.h"
#include "libperm/orders/levels.h"

#define scheme_position(job, k, i) perm_heap_position(k, i)
#include "libperm/generators/scheme_iterative.h"

PERM_TEXTBOOK_GENERATOR(heap_iterative, PERM_HEAP, scheme_iterative)

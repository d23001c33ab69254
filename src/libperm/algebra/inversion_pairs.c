/* Lists the inversions. A segment tree of minima lets the search skip each stretch that holds no
 * smaller element, so a long permutation with few inversions does not cost n^2 steps. */
#include <perm/algebra.h>

#include <stdlib.h>

typedef struct search {
    const uint32_t *p;
    /* The minimum of each stretch of two or more elements, stored at the index of its middle. */
    uint32_t *least;
    perm_inversion_visitor visit;
    void *context;
} search;

static uint32_t find_minima(const search *tree, size_t begin, size_t end) {
    if (end - begin == 1) {
        return tree->p[begin];
    }
    const size_t middle = begin + (end - begin) / 2;
    const uint32_t left = find_minima(tree, begin, middle), right = find_minima(tree, middle, end);
    tree->least[middle] = left < right ? left : right;
    return tree->least[middle];
}

/* Visits the inversions (i, j) with j in begin..end-1. Returns false if the visitor stopped. */
static bool visit_stretch(const search *tree, size_t i, size_t begin, size_t end) {
    const size_t middle = begin + (end - begin) / 2;
    const bool single = end - begin == 1;
    if (end <= i + 1 || (single ? tree->p[begin] : tree->least[middle]) >= tree->p[i]) {
        return true;
    }
    if (single) {
        return tree->visit(i, begin, tree->context);
    }
    return visit_stretch(tree, i, begin, middle) && visit_stretch(tree, i, middle, end);
}

perm_status perm_each_inversion(const uint32_t *p, size_t n, perm_inversion_visitor visit,
                                void *context) {
    perm_status status = visit ? perm_validate(p, n, NULL) : PERM_ERR_ARGUMENT;
    if (status != PERM_OK || n < 2) {
        return status;
    }
    const search tree = {p, calloc(n, sizeof *p), visit, context};
    if (!tree.least) {
        return PERM_ERR_MEMORY;
    }
    find_minima(&tree, 0, n);
    for (size_t i = 0; i < n && status == PERM_OK; i++) {
        status = visit_stretch(&tree, i, 0, n) ? PERM_OK : PERM_STOPPED;
    }
    free(tree.least);
    return status;
}

/* What an order declares about itself. Only its name, rank and unrank are required: an ability
 * that it leaves out, it does not have. */
#ifndef PERM_ORDERS_RULES_H
#define PERM_ORDERS_RULES_H

#include <perm/order.h>

/* The six positions that every aligned run of 720 rows moves in one fixed pattern, if there are
 * any. The pattern is the order's own for n = 6. */
typedef enum perm_window { PERM_NO_WINDOW, PERM_WINDOW_FIRST, PERM_WINDOW_LAST } perm_window;

/* For an order without a window, what its blocks can be made from. */
typedef enum perm_movers {
    PERM_ANY_MOVE,      /* nothing: they are packed row by row */
    PERM_LEAST_MOVE,    /* as blocks/denes_chunks.c says */
    PERM_GREATEST_SWEEP /* as blocks/sweeps.c says */
} perm_movers;

/* What level k does to the array around its run i of level k - 1. */
typedef void (*perm_level_step)(uint32_t *p, unsigned k, unsigned i);

typedef struct perm_order_rules {
    const char *name;
    /* The arguments are already checked. */
    uint64_t (*rank)(perm_order order, const uint32_t *p, unsigned n);
    void (*unrank)(perm_order order, unsigned n, uint64_t rank, uint32_t *p);
    perm_window window;
    perm_movers movers;

    /* For the orders of levels.h, which derives rank and unrank from these. */
    perm_level_step before_run, after_run;

    /* For its textbook generators. Usually the innermost level has 1 run, the next 2, and so on,
     * and a generator leaves the array as it was at its last visit. */
    bool innermost_level_is_widest;
    bool ends_past_last_row;
} perm_order_rules;

#define PERM_DECLARE_RULES(constant, file) extern const perm_order_rules perm_rules_##file;
PERM_ORDERS(PERM_DECLARE_RULES)

/* NULL for a value that is no order. */
const perm_order_rules *perm_rules_of(perm_order order);

#endif

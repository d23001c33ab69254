/* The description that each order gives of itself. Only its name, rank and unrank are required. The
 * other fields declare properties that libperm can use, and zero means that the order lacks one. */
#ifndef PERM_ORDERS_RULES_H
#define PERM_ORDERS_RULES_H

#include <perm/order.h>

/* An order has a window if each chunk of 720 rows (see <perm/chunks.h>) changes only the first six
 * or the last six positions, in the pattern that the order has for n = 6. */
typedef enum perm_window { PERM_NO_WINDOW, PERM_WINDOW_FIRST, PERM_WINDOW_LAST } perm_window;

/* For an order without a window, which elements move from row to row. This selects the method that
 * writes its blocks. */
typedef enum perm_movers {
    PERM_ANY_MOVE,      /* no known structure: blocks are packed row by row */
    PERM_LEAST_MOVE,    /* the six least move: see blocks/denes_chunks.c */
    PERM_GREATEST_SWEEP /* the two greatest sweep: see blocks/sweeps.c */
} perm_movers;

/* What level k does to the array before or after its call number i of level k - 1. */
typedef void (*perm_level_step)(uint32_t *p, unsigned k, unsigned i);

typedef struct perm_order_rules {
    const char *name;
    /* The caller has already checked the arguments of these two. */
    uint64_t (*rank)(perm_order order, const uint32_t *p, unsigned n);
    void (*unrank)(perm_order order, unsigned n, uint64_t rank, uint32_t *p);
    perm_window window;
    perm_movers movers;

    /* For the orders of levels.h, which derives rank and unrank from these. */
    perm_level_step before_run, after_run;

    /* These describe the order's textbook generators. Usually the innermost level loops once, the
     * next one twice, and so on. With the first flag, the innermost loops n times, the next n - 1
     * times, and so on. Usually a generator also leaves the array as it was at its last visit. With
     * the second flag, it goes on exchanging after that. */
    bool innermost_level_is_widest;
    bool ends_past_last_row;
} perm_order_rules;

#define PERM_DECLARE_RULES(constant, file) extern const perm_order_rules perm_rules_##file;
PERM_ORDERS(PERM_DECLARE_RULES)

/* Returns NULL for a value that is not an order. */
const perm_order_rules *perm_rules_of(perm_order order);

#endif

/* A travelling-salesman problem that is small enough to solve exactly. */
#ifndef PERM_TSP_PROBLEM_H
#define PERM_TSP_PROBLEM_H

#include <perm/order.h>

enum { TSP_MAX_CITIES = PERM_MAX_N };

/* Bounds coordinates and weights, so that doubles hold them exactly and no sum overflows. */
#define TSP_LARGEST_NUMBER 1e12

typedef struct tsp_problem {
    unsigned cities;                                  /* 1..TSP_MAX_CITIES */
    int64_t distance[TSP_MAX_CITIES][TSP_MAX_CITIES]; /* [from][to]; the diagonal is 0 */
    bool counts_from_zero;                            /* whether the file numbers cities from 0 */
} tsp_problem;

#endif

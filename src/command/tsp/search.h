/* The exact shortest tour. */
#ifndef PERM_TSP_SEARCH_H
#define PERM_TSP_SEARCH_H

#include "command/tsp/problem.h"

typedef struct tsp_tour {
    int64_t length;
    uint32_t city[TSP_MAX_CITIES]; /* starts at city 0, to which the tour returns */
} tsp_tour;

/* Finds the shortest tour, and among equally short ones the first in lexicographic order. It fails
 * only for lack of memory: 20 cities take 40 MB. */
perm_status tsp_solve(const tsp_problem *problem, tsp_tour *best);

#endif

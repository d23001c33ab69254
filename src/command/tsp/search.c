/* Held and Karp's dynamic programme. For each city and each set of other cities, it finds the
 * shortest way home from that city through that set. */
#include "command/tsp/search.h"

#include <stdlib.h>

/* Bit c stands for city c + 1. City 0 is home. */
typedef uint32_t city_set;

typedef struct ways_home {
    int64_t *length;
    unsigned others; /* the number of cities other than home */
} ways_home;

/* Returns the table's entry for the way from the city with bit `from` through a set. That city is
 * never in the set, so its bit is left out of the index, which halves the table. As the sets count
 * up, each city's part of the table is then read and written in order. */
static int64_t *way_home(const ways_home *ways, unsigned from, city_set through) {
    const city_set below = (1U << from) - 1;
    return ways->length + ((size_t)from << (ways->others - 1)) +
           ((through & below) | (through >> 1 & ~below));
}

/* Fills in the way home through this set, from each city outside it. Its subsets must be done. */
static void fill_set(const tsp_problem *problem, const ways_home *ways, city_set through) {
    unsigned next[TSP_MAX_CITIES] = {0}, count = through == 0;
    int64_t onward[TSP_MAX_CITIES] = {0};
    for (city_set left = through; left; left &= left - 1, count++) {
        const unsigned bit = (unsigned)__builtin_ctz(left);
        next[count] = bit + 1;
        onward[count] = *way_home(ways, bit, through ^ 1U << bit);
    }
    for (city_set left = ~through & ((1U << ways->others) - 1); left; left &= left - 1) {
        const unsigned from = (unsigned)__builtin_ctz(left);
        int64_t shortest = INT64_MAX;
        for (unsigned i = 0; i < count; i++) {
            const int64_t length = problem->distance[from + 1][next[i]] + onward[i];
            shortest = length < shortest ? length : shortest;
        }
        *way_home(ways, from, through) = shortest;
    }
}

/* Reads the shortest tour off the finished table. */
static void follow(const tsp_problem *problem, const ways_home *ways, tsp_tour *tour) {
    city_set left = (1U << ways->others) - 1;
    for (unsigned step = 1; step <= ways->others; step++) {
        int64_t shortest = INT64_MAX;
        for (city_set choices = left; choices; choices &= choices - 1) {
            const unsigned bit = (unsigned)__builtin_ctz(choices);
            const int64_t length = problem->distance[tour->city[step - 1]][bit + 1] +
                                   *way_home(ways, bit, left ^ 1U << bit);
            if (length < shortest) {
                shortest = length;
                tour->city[step] = bit + 1;
            }
        }
        tour->length = step == 1 ? shortest : tour->length;
        left ^= 1U << (tour->city[step] - 1);
    }
}

perm_status tsp_solve(const tsp_problem *problem, tsp_tour *best) {
    *best = (tsp_tour){0};
    if (problem->cities < 2) {
        return PERM_OK;
    }
    const unsigned others = problem->cities - 1;
    const ways_home ways = {calloc((size_t)others << (others - 1), sizeof(int64_t)), others};
    if (!ways.length) {
        return PERM_ERR_MEMORY;
    }
    for (city_set through = 0; through < (1U << others) - 1; through++) {
        fill_set(problem, &ways, through);
    }
    follow(problem, &ways, best);
    free(ways.length);
    return PERM_OK;
}

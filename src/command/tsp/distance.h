/* TSPLIB's distance functions, with its rounding. */
#ifndef PERM_TSP_DISTANCE_H
#define PERM_TSP_DISTANCE_H

typedef struct tsp_point {
    double x, y;
} tsp_point;

typedef struct tsp_metric {
    const char *name; /* as EDGE_WEIGHT_TYPE */
    double (*exact)(tsp_point a, tsp_point b);
    double (*rounded)(double exact);
} tsp_metric;

/* NULL if there is none of that name. */
const tsp_metric *tsp_metric_named(const char *name);

#endif

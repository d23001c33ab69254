#include "command/tsp/distance.h"

#include <math.h>
#include <stddef.h>
#include <strings.h>

static double squared_distance(tsp_point a, tsp_point b) {
    double dx = a.x - b.x, dy = a.y - b.y;
    return dx * dx + dy * dy;
}

static double euclidean(tsp_point a, tsp_point b) {
    return sqrt(squared_distance(a, b));
}

static double pseudo_euclidean(tsp_point a, tsp_point b) {
    return sqrt(squared_distance(a, b) / 10.0);
}

/* Converts from DDD.MM, which is degrees and minutes, with the short pi that TSPLIB prescribes. */
static double radians(double coordinate) {
    double degrees = trunc(coordinate);
    return 3.141592 * (degrees + 5.0 * (coordinate - degrees) / 3.0) / 180.0;
}

/* x is the latitude and y the longitude. */
static double geographical(tsp_point a, tsp_point b) {
    const double earth_radius_km = 6378.388;
    double across = cos(radians(a.y) - radians(b.y));
    double difference = cos(radians(a.x) - radians(b.x));
    double sum = cos(radians(a.x) + radians(b.x));
    double cosine = 0.5 * ((1.0 + across) * difference - (1.0 - across) * sum);
    /* Rounding can push the cosine just past 1, where acos has no value. */
    return earth_radius_km * acos(fmax(-1.0, fmin(1.0, cosine)));
}

static double nearest(double exact) {
    return floor(exact + 0.5);
}

static double next_above(double exact) {
    return floor(exact + 1.0);
}

const tsp_metric *tsp_metric_named(const char *name) {
    static const tsp_metric metrics[] = {{"EUC_2D", euclidean, nearest},
                                         {"CEIL_2D", euclidean, ceil},
                                         {"ATT", pseudo_euclidean, ceil},
                                         {"GEO", geographical, next_above}};
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++) {
        if (strcasecmp(name, metrics[i].name) == 0) {
            return &metrics[i];
        }
    }
    return NULL;
}

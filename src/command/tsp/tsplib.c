#include "command/tsp/tsplib.h"

#include "command/text/lines.h"
#include "command/tsp/distance.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t"

/* Which cells of the matrix an EDGE_WEIGHT_FORMAT lists, row by row. A matrix that is given as a
 * triangle is symmetric, so one triangle by columns is the same as the other triangle by rows. */
typedef struct layout {
    const char *name;
    bool below, diagonal, above;
} layout;

static const layout layouts[] = {
    {"FULL_MATRIX", true, true, true},     {"UPPER_ROW", false, false, true},
    {"LOWER_ROW", true, false, false},     {"UPPER_DIAG_ROW", false, true, true},
    {"LOWER_DIAG_ROW", true, true, false}, {"UPPER_COL", true, false, false},
    {"LOWER_COL", false, false, true},     {"UPPER_DIAG_COL", true, true, false},
    {"LOWER_DIAG_COL", false, true, true},
};

typedef struct reader {
    text_lines lines;
    char *rest; /* the unread part of the line; NULL before the first and after the last */
    char *message;
    tsp_problem *problem;
    const tsp_metric *metric;
    const layout *layout;
    bool is_explicit, says_symmetric, has_points, has_weights;
    tsp_point points[TSP_MAX_CITIES + 1]; /* by their numbers in the file */
} reader;

/* Writes the error message, and returns false. If the file could not be read, that is reported
 * instead, since it caused whatever followed. */
__attribute__((format(printf, 2, 3))) static bool fail(reader *r, const char *format, ...) {
    int used = 0;
    if (r->rest || r->lines.error) {
        used = snprintf(r->message, TSP_MESSAGE_SIZE, "line %zu: ", r->lines.number);
    }
    size_t room = TSP_MESSAGE_SIZE - (size_t)used;
    if (r->lines.error) {
        snprintf(r->message + used, room, "%s", r->lines.error);
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(r->message + used, room, format, arguments);
    va_end(arguments);
    return false;
}

static bool line_has_more(reader *r) {
    if (r->rest) {
        r->rest += strspn(r->rest, BLANKS);
    }
    return r->rest && *r->rest;
}

/* Moves to the next word, on this line or a later one. */
static bool file_has_more(reader *r) {
    if (!line_has_more(r)) {
        r->rest = text_next_line(&r->lines) ? r->lines.line : NULL;
    }
    return line_has_more(r);
}

static bool data_follows(reader *r) {
    return file_has_more(r) && !isalpha((unsigned char)*r->rest);
}

/* Cuts the next word out of the line. */
static const char *take_word(reader *r, const char *delimiters) {
    char *word = r->rest;
    r->rest += strcspn(word, delimiters);
    if (*r->rest) {
        *r->rest++ = '\0';
        r->rest += strspn(r->rest, delimiters);
    }
    return word;
}

static bool read_number(reader *r, const char *what, bool whole, double *number) {
    if (!line_has_more(r)) {
        return fail(r, "%s is missing", what);
    }
    const char *word = take_word(r, BLANKS);
    char *end = NULL;
    *number = strtod(word, &end);
    if (*end || word[strspn(word, "0123456789+-.eE")] || (whole && *number != floor(*number))) {
        return fail(r, "%s must be a %snumber, not '%.40s'", what, whole ? "whole " : "", word);
    }
    if (fabs(*number) > TSP_LARGEST_NUMBER) {
        return fail(r, "%s is %.40s, past the limit of %g", what, word, TSP_LARGEST_NUMBER);
    }
    return true;
}

static bool read_type(reader *r) {
    const char *type = take_word(r, BLANKS);
    r->says_symmetric = strcasecmp(type, "TSP") == 0;
    return r->says_symmetric || strcasecmp(type, "ATSP") == 0 ||
           fail(r, "TYPE '%.40s' is not supported; known: TSP, ATSP", type);
}

static bool read_dimension(reader *r) {
    double cities = 0;
    if (r->problem->cities) {
        return fail(r, "DIMENSION is given twice");
    }
    if (!read_number(r, "DIMENSION", true, &cities)) {
        return false;
    }
    if (cities < 1) {
        return fail(r, "DIMENSION must be at least 1");
    }
    if (cities > TSP_MAX_CITIES) {
        return fail(r,
                    "%.0f cities are too many: each one doubles the time and the memory, so the "
                    "limit is %d",
                    cities, TSP_MAX_CITIES);
    }
    r->problem->cities = (unsigned)cities;
    return true;
}

static bool read_weight_type(reader *r) {
    const char *name = take_word(r, BLANKS);
    r->metric = tsp_metric_named(name);
    r->is_explicit = strcasecmp(name, "EXPLICIT") == 0;
    return r->metric || r->is_explicit ||
           fail(r,
                "EDGE_WEIGHT_TYPE '%.40s' is not supported; known: EUC_2D, CEIL_2D, GEO, ATT, "
                "EXPLICIT",
                name);
}

static bool read_weight_format(reader *r) {
    const char *name = take_word(r, BLANKS);
    for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++) {
        if (strcasecmp(name, layouts[i].name) == 0) {
            r->layout = &layouts[i];
            return true;
        }
    }
    return strcasecmp(name, "FUNCTION") == 0 || fail(r, "unknown EDGE_WEIGHT_FORMAT '%.40s'", name);
}

/* Cities count from 1, as TSPLIB has it, or from 0, as many programs write them. */
static bool read_point(reader *r, bool *listed) {
    double number = 0;
    if (!read_number(r, "a city's number", true, &number)) {
        return false;
    }
    const unsigned n = r->problem->cities;
    const unsigned least = listed[n] ? 1 : 0, most = listed[0] ? n - 1 : n;
    if (number < least || number > most) {
        return fail(r, "city %.0f is outside %u..%u", number, listed[0] ? 0 : 1, most);
    }
    unsigned city = (unsigned)number;
    if (listed[city]) {
        return fail(r, "city %u is listed twice", city);
    }
    listed[city] = true;
    return read_number(r, "the first coordinate", false, &r->points[city].x) &&
           read_number(r, "the second coordinate", false, &r->points[city].y) &&
           (!line_has_more(r) || fail(r, "unexpected '%.40s' after two coordinates", r->rest));
}

static bool read_points(reader *r) {
    bool listed[TSP_MAX_CITIES + 1] = {false};
    if (!r->problem->cities) {
        return fail(r, "DIMENSION must come before NODE_COORD_SECTION");
    }
    for (unsigned count = 0; count < r->problem->cities; count++) {
        if (!data_follows(r)) {
            return fail(r, "NODE_COORD_SECTION ends after %u of %u cities", count,
                        r->problem->cities);
        }
        if (!read_point(r, listed)) {
            return false;
        }
    }
    r->has_points = true;
    r->problem->counts_from_zero = listed[0];
    return !data_follows(r) ||
           fail(r, "NODE_COORD_SECTION has more than DIMENSION's %u cities", r->problem->cities);
}

static bool read_weights(reader *r) {
    unsigned n = r->problem->cities;
    const layout *cells = r->layout;
    if (!n || !cells) {
        return fail(r, "%s must come before EDGE_WEIGHT_SECTION",
                    n ? "a matrix layout in EDGE_WEIGHT_FORMAT" : "DIMENSION");
    }
    for (unsigned cell = 0; cell < n * n; cell++) {
        unsigned from = cell / n, to = cell % n;
        if (!(to < from ? cells->below : to > from ? cells->above : cells->diagonal)) {
            continue;
        }
        double weight = 0;
        if (!data_follows(r)) {
            return fail(r, "too few weights for %s with %u cities", cells->name, n);
        }
        if (!read_number(r, "a weight", true, &weight)) {
            return false;
        }
        r->problem->distance[from][to] = from == to ? 0 : (int64_t)weight;
        if (cells->below != cells->above) {
            r->problem->distance[to][from] = r->problem->distance[from][to];
        }
    }
    r->has_weights = true;
    return !data_follows(r) || fail(r, "too many weights for %s with %u cities", cells->name, n);
}

static bool skip_section(reader *r) {
    while (data_follows(r)) {
        r->rest += strlen(r->rest);
    }
    return true;
}

static const struct {
    const char *name;
    bool (*read)(reader *r); /* NULL when the value has no bearing on the tour */
    bool is_section;
} keywords[] = {
    {"NAME", NULL, false},
    {"COMMENT", NULL, false},
    {"CAPACITY", NULL, false},
    {"EDGE_DATA_FORMAT", NULL, false},
    {"NODE_COORD_TYPE", NULL, false},
    {"DISPLAY_DATA_TYPE", NULL, false},
    {"TYPE", read_type, false},
    {"DIMENSION", read_dimension, false},
    {"EDGE_WEIGHT_TYPE", read_weight_type, false},
    {"EDGE_WEIGHT_FORMAT", read_weight_format, false},
    {"NODE_COORD_SECTION", read_points, true},
    {"EDGE_WEIGHT_SECTION", read_weights, true},
    {"DISPLAY_DATA_SECTION", skip_section, true},
};

static bool read_entry(reader *r, const char *keyword) {
    for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++) {
        if (strcasecmp(keyword, keywords[i].name) == 0) {
            bool succeeded = !keywords[i].read || keywords[i].read(r);
            if (!keywords[i].is_section) {
                r->rest += strlen(r->rest); /* real files put remarks after a value */
            }
            return succeeded;
        }
    }
    return fail(r, "'%.40s' is not a supported TSPLIB keyword", keyword);
}

static bool check_symmetry(reader *r) {
    for (unsigned a = 0; r->says_symmetric && a < r->problem->cities; a++) {
        for (unsigned b = 0; b < a; b++) {
            if (r->problem->distance[a][b] != r->problem->distance[b][a]) {
                return fail(r, "cities %u and %u have two distances; that needs TYPE: ATSP", b + 1,
                            a + 1);
            }
        }
    }
    return true;
}

static bool has_decimal_degrees(const tsp_point *points, unsigned n) {
    double most = 0;
    for (unsigned a = 0; a < n; a++) {
        most = fmax(most, fmax(fmod(fabs(points[a].x), 1), fmod(fabs(points[a].y), 1)));
    }
    return most > 0.6001;
}

/* Computes the distances from the coordinates. It warns if TSPLIB's rules give other distances than
 * the file's author is likely to have meant. */
static void measure_distances(reader *r) {
    const double harmless_change = 0.05;
    const unsigned n = r->problem->cities;
    const tsp_point *points = r->points + !r->problem->counts_from_zero;
    double total = 0, change = 0;
    for (unsigned a = 0; a < n; a++) {
        for (unsigned b = 0; b < a; b++) {
            const double exact = r->metric->exact(points[a], points[b]);
            const double rounded = r->metric->rounded(exact);
            r->problem->distance[a][b] = r->problem->distance[b][a] = (int64_t)rounded;
            total += exact;
            change += fabs(rounded - exact);
        }
    }
    const bool is_on_earth = strcmp(r->metric->name, "GEO") == 0;
    if (is_on_earth && has_decimal_degrees(points, n)) {
        snprintf(r->message, TSP_MESSAGE_SIZE,
                 "GEO takes degrees and minutes, as DDD.MM, but a coordinate has over 60 minutes; "
                 "convert decimal degrees first");
    } else if (total > 0 && change > harmless_change * total) {
        snprintf(r->message, TSP_MESSAGE_SIZE,
                 "%s rounds distances to whole numbers, which changes these by %.0f%%; %s",
                 r->metric->name, 100 * change / total,
                 is_on_earth ? "give them in metres, as EXPLICIT weights"
                             : "scale the coordinates up, by 1000 or more");
    }
}

static bool finish(reader *r) {
    unsigned n = r->problem->cities;
    r->rest = NULL;
    if (r->lines.error || !n) {
        return fail(r, "DIMENSION is missing; is this a TSPLIB file?");
    }
    if (r->is_explicit) {
        return r->has_weights ? check_symmetry(r) : fail(r, "EDGE_WEIGHT_SECTION is missing");
    }
    if (!r->metric || !r->has_points) {
        return fail(r, "%s is missing", r->metric ? "NODE_COORD_SECTION" : "EDGE_WEIGHT_TYPE");
    }
    measure_distances(r);
    return true;
}

bool tsp_read(FILE *file, tsp_problem *problem, char message[TSP_MESSAGE_SIZE]) {
    reader r = {.lines = {.file = file}, .message = message, .problem = problem};
    *problem = (tsp_problem){0};
    message[0] = '\0';
    bool good = true;
    while (good && file_has_more(&r)) {
        const char *keyword = take_word(&r, BLANKS ":");
        if (strcasecmp(keyword, "EOF") == 0) {
            break;
        }
        good = read_entry(&r, keyword);
    }
    good = good && finish(&r);
    text_lines_free(&r.lines);
    return good;
}

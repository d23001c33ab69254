/* The reader of TSPLIB files. */
#ifndef PERM_TSP_TSPLIB_H
#define PERM_TSP_TSPLIB_H

#include "command/tsp/problem.h"

#include <stdio.h>

enum { TSP_MESSAGE_SIZE = 256 };

/* Reads a problem. On failure it returns false, with one line in `message` that names the cause. On
 * success `message` is a warning, or empty. */
bool tsp_read(FILE *file, tsp_problem *problem, char message[TSP_MESSAGE_SIZE]);

#endif

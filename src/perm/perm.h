/* Includes all of libperm. A permutation is an array of uint32_t that holds each of 0..n-1 once. No
 * function prints or exits, and all are re-entrant. */
#ifndef PERM_PERM_H
#define PERM_PERM_H

#include <perm/algebra.h>
#include <perm/arrangements.h>
#include <perm/blocks.h>
#include <perm/columns.h>
#include <perm/generate.h>
#include <perm/notation.h>
#include <perm/order.h>
#include <perm/prefixes.h>
#include <perm/random.h>
#include <perm/range.h>
#include <perm/status.h>
#include <perm/unrolled.h>

#endif

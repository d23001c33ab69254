/* The permutation network: the general scheme, with f(k, i) from the table of orders/network.c. */
#include "libperm/generators/generator.h"
#include "libperm/orders/levels.h"

#define scheme_position(job, k, i) ((job)->scheme->position[k][i])
#include "libperm/generators/scheme_recursive.h"

PERM_GENERATOR(network_recursive) {
    perm_job with_table = *job;
    with_table.scheme = perm_network_table();
    return perm_walk(PERM_NETWORK, scheme_recursive, stopped, &with_table, p, range, tally);
}

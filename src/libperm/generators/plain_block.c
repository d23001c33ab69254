#include "libperm/generators/tuned.h"

PERM_BLOCK_GENERATOR(plain_block, PERM_PLAIN)

#include "libperm/generators/tuned.h"

PERM_BLOCK_GENERATOR(denes_block, PERM_DENES)

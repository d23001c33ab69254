#include "libperm/generators/tuned.h"

PERM_COLUMN_GENERATOR(denes_columns, PERM_DENES)

#include "libperm/generators/tuned.h"

PERM_COLUMN_GENERATOR(plain_columns, PERM_PLAIN)

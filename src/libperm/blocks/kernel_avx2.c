#include "libperm/blocks/vector_avx2.h"

#include "libperm/blocks/column_kernel.h"
#include "libperm/blocks/row_kernel.h"
#include "libperm/blocks/table_kernel.h"

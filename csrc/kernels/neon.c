#include "isa.h"

#ifdef QF_HAS_NEON
#include "vector_neon.h"

#define QF_TABLE qf_kernels_neon
#define QF_TABLE_NAME "neon"
#include "table.inc"
#endif

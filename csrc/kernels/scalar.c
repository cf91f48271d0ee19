#include "isa.h"

#define QF_TABLE qf_kernels_scalar
#define QF_TABLE_NAME "scalar"
#include "table.inc"

#include "isa.h"

#ifdef QF_HAS_AVX2
#include <immintrin.h>
#include <math.h>
#include <string.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma,popcnt"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma,popcnt")
#endif

#include "vector_avx2.h"

#define QF_TABLE qf_kernels_avx2
#define QF_TABLE_NAME "avx2"
#include "table.inc"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif

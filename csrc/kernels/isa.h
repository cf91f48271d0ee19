/* Which vector instruction set the target architecture may have. */
#ifndef QF_ISA_H
#define QF_ISA_H

#include "kernels.h"

#if defined(__aarch64__) || defined(_M_ARM64)
#define QF_HAS_NEON
#elif defined(__x86_64__) || defined(_M_X64)
#define QF_HAS_AVX2
#endif

extern const qf_kernels qf_kernels_scalar, qf_kernels_avx2, qf_kernels_avx512, qf_kernels_neon;

#endif

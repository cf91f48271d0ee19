#include "isa.h"

#ifdef QF_HAS_AVX2
#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

static void cpuid(unsigned leaf, unsigned r[4])
{
#ifdef _MSC_VER
    __cpuidex((int *)r, (int)leaf, 0);
#else
    __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]);
#endif
}

static bool system_saves_ymm(void)
{
#ifdef _MSC_VER
    return (_xgetbv(0) & 6) == 6;
#else
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (low & 6) == 6;
#endif
}

static bool has_avx2(void)
{
    const unsigned fma_popcnt_osxsave_avx = 1u << 12 | 1u << 23 | 1u << 27 | 1u << 28, avx2 = 1u << 5;
    unsigned r[4];
    cpuid(0, r);
    if (r[0] < 7) return false;
    cpuid(1, r);
    if ((r[2] & fma_popcnt_osxsave_avx) != fma_popcnt_osxsave_avx || !system_saves_ymm()) return false;
    cpuid(7, r);
    return (r[1] & avx2) != 0;
}
#endif

const qf_kernels *qf_kernels_available(int index)
{
    if (index == 0) return &qf_kernels_scalar;
#if defined(QF_HAS_AVX2)
    if (index == 1 && has_avx2()) return &qf_kernels_avx2;
#elif defined(QF_HAS_NEON)
    if (index == 1) return &qf_kernels_neon;
#endif
    return NULL;
}

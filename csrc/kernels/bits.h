#ifndef QF_BITS_H
#define QF_BITS_H

#ifdef _MSC_VER
#include <intrin.h>
#endif

/* The index of the lowest set bit; bits must not be zero. */
static inline int qf_lowest_bit(unsigned bits)
{
#ifdef _MSC_VER
    unsigned long index;
    _BitScanForward(&index, bits);
    return (int)index;
#else
    return __builtin_ctz(bits);
#endif
}

#endif

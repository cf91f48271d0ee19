#ifndef QF_BITS_H
#define QF_BITS_H

#include <stdint.h>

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

static inline int qf_highest_bit(unsigned bits)
{
#ifdef _MSC_VER
    unsigned long index;
    _BitScanReverse(&index, bits);
    return (int)index;
#else
    return 31 - __builtin_clz(bits);
#endif
}

static inline int qf_lowest_bit64(uint64_t bits)
{
#ifdef _MSC_VER
    return (unsigned)bits ? qf_lowest_bit((unsigned)bits) : 32 + qf_lowest_bit((unsigned)(bits >> 32));
#else
    return __builtin_ctzll(bits);
#endif
}

static inline int qf_count_bits(uint64_t bits)
{
#ifndef _MSC_VER
    return __builtin_popcountll(bits);
#elif defined(QF_VECTOR) && defined(_M_X64)
    return (int)__popcnt64(bits);
#else
    bits -= bits >> 1 & 0x5555555555555555u;
    bits = (bits & 0x3333333333333333u) + (bits >> 2 & 0x3333333333333333u);
    return (int)(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
#endif
}

#endif

#include "unpack.h"

#include <math.h>
#include <string.h>

#include "pairs.h"

/* Samples are gathered into a small contiguous buffer, so that the compiler vectorises the scaling.
 * There they are left-aligned in 16 bits, which makes a gap the bare sign bit in either format. */
enum { CHUNK = 1024, SIGN = 0x8000, SIGN_212 = 0x800, VALUES = 1 << 12 };

static int fits(size_t size, const qf_packing *packing, size_t count)
{
    if ((packing->format != 212 && packing->format != 16) || packing->stride == 0) return 0;
    const size_t held = packing->format == 16 ? size / 2 : size / 3 * 2 + size % 3 / 2;
    return count == 0 ||
           (packing->first < held && count - 1 <= (held - 1 - packing->first) / packing->stride);
}

static uint16_t word(const uint8_t *p)
{
    return (uint16_t)(p[0] | p[1] << 8);
}

/* The same in one load, where the processor is little-endian. */
static uint16_t native_word(const uint8_t *p)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return word(p);
#else
    uint16_t value;
    memcpy(&value, p, sizeof value);
    return value;
#endif
}

/* The sample in a word that starts at the byte of its pair that `odd` says. */
static uint16_t aligned_212(unsigned bits, size_t odd)
{
    return (uint16_t)(odd ? (bits & 0xF0) << 8 | bits >> 8 << 4 : bits << 4);
}

#define UNROLLED(count, statement)                                                                           \
    do {                                                                                                     \
        size_t from = 0;                                                                                     \
        for (; from + 8 <= (count); from += 8)                                                               \
            for (size_t i = from; i < from + 8; i++) statement;                                              \
        for (size_t i = from; i < (count); i++) statement;                                                   \
    } while (0)

static inline void gather_212(const uint8_t *bytes, size_t first, size_t step, uint16_t *restrict out,
                              size_t out_step, size_t count)
{
    const uint8_t *p = bytes + first / 2 * 3 + first % 2;
    UNROLLED(count, out[i * out_step] = word(p + i * step));
    for (size_t i = 0; i < count * out_step; i += out_step) out[i] = aligned_212(out[i], first % 2);
}

/* With a constant stride the compiler moves whole vectors. */
static void gather_16(const uint8_t *restrict bytes, size_t stride, uint16_t *restrict out, size_t count)
{
    if (stride == 1) {
        for (size_t i = 0; i < count; i++) out[i] = native_word(bytes + 2 * i);
    } else if (stride == 2) {
        for (size_t i = 0; i < count; i++) out[i] = native_word(bytes + 4 * i);
    } else {
        UNROLLED(count, out[i] = word(bytes + 2 * i * stride));
    }
}

static void gather(const uint8_t *bytes, const qf_packing *packing, size_t done, uint16_t *restrict out,
                   size_t count)
{
    const size_t stride = packing->stride, first = packing->first + done * stride;
    if (packing->format == 16) {
        gather_16(bytes + 2 * first, stride, out, count);
    } else if (stride % 2 == 0) {
        gather_212(bytes, first, stride / 2 * 3, out, 1, count);
    } else { /* the signal alternates between the halves of a pair */
        gather_212(bytes, first, stride * 3, out, 2, (count + 1) / 2);
        if (count > 1) gather_212(bytes, first + stride, stride * 3, out + 1, 2, count / 2);
    }
}

/* Modulo 65,536. */
static uint16_t sum_of(const uint16_t *aligned, size_t n, int format)
{
    uint16_t sum = 0;
    if (format == 16) {
        for (size_t i = 0; i < n; i++) sum = (uint16_t)(sum + aligned[i]);
        return sum;
    }
    for (size_t i = 0; i < n; i++) sum = (uint16_t)(sum + ((aligned[i] ^ SIGN) >> 4));
    return (uint16_t)(sum - n * SIGN_212);
}

#define REAL float
#define NAME(function) function##_f32
#include "unpack.inc"
#undef REAL
#undef NAME

#define REAL double
#define NAME(function) function##_f64
#include "unpack.inc"

long qf_unpack_f32(const uint8_t *bytes, size_t size, const qf_packing *packing, float *out, size_t count)
{
    if (!fits(size, packing, count)) return -1;
    uint16_t sum = 0;
    const size_t done = qf_unpack_pairs(bytes, packing, out, count, &sum);
    qf_packing rest = *packing;
    rest.first += done * packing->stride;
    return (uint16_t)(sum + unpack_f32(bytes, &rest, out + done, count - done));
}

long qf_unpack_f64(const uint8_t *bytes, size_t size, const qf_packing *packing, double *out, size_t count)
{
    return fits(size, packing, count) ? unpack_f64(bytes, packing, out, count) : -1;
}

long qf_unpack_i16(const uint8_t *bytes, size_t size, const qf_packing *packing, int16_t *out, size_t count)
{
    if (!fits(size, packing, count)) return -1;
    qf_tally tally = {0};
    size_t done = qf_unpack_stored_pairs(bytes, packing, out, count, &tally);
    uint16_t sum = tally.sum;
    int16_t lowest = tally.lowest;
    for (; done < count; done += CHUNK) {
        const size_t n = count - done < CHUNK ? count - done : CHUNK;
        int16_t *chunk = out + done;
        gather(bytes, packing, done, (uint16_t *)chunk, n);
        if (packing->format == 212)
            for (size_t i = 0; i < n; i++) chunk[i] = (int16_t)(chunk[i] / 16);
        for (size_t i = 0; i < n; i++) {
            sum = (uint16_t)(sum + chunk[i]);
            lowest = chunk[i] < lowest ? chunk[i] : lowest;
        }
    }
    const int gap = packing->format == 212 ? -SIGN_212 : -SIGN;
    return lowest == gap ? QF_UNPACK_GAP : sum;
}

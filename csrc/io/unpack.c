#include "unpack.h"

#include <math.h>

/* Samples are gathered into a small contiguous buffer, so that the compiler vectorises the scaling.
 * There they are left-aligned in 16 bits, which makes a gap the bare sign bit in either format. */
enum { CHUNK = 1024, SIGN = 0x8000 };

static int fits(size_t size, const qf_packing *packing, size_t count) {
    if ((packing->format != 212 && packing->format != 16) || packing->stride == 0) return 0;
    const size_t held = packing->format == 16 ? size / 2 : size / 3 * 2 + size % 3 / 2;
    return count == 0 || (packing->first < held && count - 1 <= (held - 1 - packing->first) / packing->stride);
}

static uint16_t word(const uint8_t *p) { return (uint16_t)(p[0] | p[1] << 8); }

/* Only this step is not vectorised, so it does nothing but copy. */
static inline void copy_words(const uint8_t *p, size_t step, uint16_t *restrict out, size_t out_step, size_t count) {
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        for (size_t j = i; j < i + 8; j++) out[j * out_step] = word(p + j * step);
    for (; i < count; i++) out[i * out_step] = word(p + i * step);
}

static inline void gather_212(const uint8_t *bytes, size_t first, size_t step, uint16_t *restrict out,
                              size_t out_step, size_t count) {
    copy_words(bytes + first / 2 * 3 + first % 2, step, out, out_step, count);
    if (first % 2)
        for (size_t i = 0; i < count * out_step; i += out_step) out[i] = (uint16_t)((out[i] & 0xF0) << 8 | out[i] >> 8 << 4);
    else
        for (size_t i = 0; i < count * out_step; i += out_step) out[i] = (uint16_t)(out[i] << 4);
}

static void gather(const uint8_t *bytes, const qf_packing *packing, size_t done, uint16_t *restrict out,
                   size_t count) {
    const size_t stride = packing->stride, first = packing->first + done * stride;
    if (packing->format == 16) {
        copy_words(bytes + 2 * first, 2 * stride, out, 1, count);
    } else if (stride % 2 == 0) {
        gather_212(bytes, first, stride / 2 * 3, out, 1, count);
    } else { /* the signal alternates between the halves of a pair */
        gather_212(bytes, first, stride * 3, out, 2, (count + 1) / 2);
        if (count > 1) gather_212(bytes, first + stride, stride * 3, out + 1, 2, count / 2);
    }
}

#define DEFINE_UNPACK(name, real)                                                                     \
    int name(const uint8_t *bytes, size_t size, const qf_packing *packing, real *out, size_t count) { \
        if (!fits(size, packing, count)) return -1;                                                   \
        const double alignment = packing->format == 212 ? 16 : 1;                                     \
        const real baseline = (real)(packing->baseline * alignment + (int)SIGN);                      \
        const real gain = (real)(packing->gain * alignment);                                          \
        uint16_t digital[CHUNK];                                                                      \
        for (size_t done = 0; done < count; done += CHUNK) {                                          \
            const size_t n = count - done < CHUNK ? count - done : CHUNK;                             \
            uint16_t gaps = 0;                                                                        \
            gather(bytes, packing, done, digital, n);                                                 \
            for (size_t i = 0; i < n; i++) {                                                          \
                out[done + i] = ((real)(digital[i] ^ SIGN) - baseline) / gain;                        \
                gaps |= digital[i] == SIGN;                                                           \
            }                                                                                         \
            for (size_t i = 0; gaps && i < n; i++)                                                    \
                if (digital[i] == SIGN) out[done + i] = (real)NAN;                                    \
        }                                                                                             \
        return 0;                                                                                     \
    }

DEFINE_UNPACK(qf_unpack_f32, float)
DEFINE_UNPACK(qf_unpack_f64, double)

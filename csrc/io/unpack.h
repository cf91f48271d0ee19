/* One signal of an interleaved file, from packed integers to physical units. */
#ifndef QF_UNPACK_H
#define QF_UNPACK_H

#include "packing.h"

/* Write `count` samples to `out`; the format's most negative value marks a gap and becomes NaN.
 * Return the sum of the stored values modulo 65,536, which WFDB headers state as a checksum, or -1 with
 * nothing written if the packing is invalid or reaches beyond `size` bytes. */
long qf_unpack_f32(const uint8_t *bytes, size_t size, const qf_packing *packing, float *out, size_t count);
long qf_unpack_f64(const uint8_t *bytes, size_t size, const qf_packing *packing, double *out, size_t count);

enum { QF_UNPACK_GAP = -2 };

/* The same with the values as they are stored, whatever the baseline and gain. Returns QF_UNPACK_GAP in place
 * of the sum if one of them marks a gap. */
long qf_unpack_i16(const uint8_t *bytes, size_t size, const qf_packing *packing, int16_t *out, size_t count);

#endif

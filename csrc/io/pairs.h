/* Two signals in format 212, as most Holter databases have them, unpacked a vector at a time. */
#ifndef QF_PAIRS_H
#define QF_PAIRS_H

#include "packing.h"

/* Fills the start of `out` with the very values of qf_unpack_f32, and adds the stored samples to `sum`.
 * Returns how many it has filled: none for another packing, or without AVX2. The samples must exist. */
size_t qf_unpack_pairs(const uint8_t *bytes, const qf_packing *packing, float *out, size_t count,
                       uint16_t *sum);

typedef struct {
    uint16_t sum;
    int16_t lowest;
} qf_tally;

/* The same for qf_unpack_i16. */
size_t qf_unpack_stored_pairs(const uint8_t *bytes, const qf_packing *packing, int16_t *out, size_t count,
                              qf_tally *tally);

#endif

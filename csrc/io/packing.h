/* Where one signal's samples lie in an interleaved file, and what they stand for. */
#ifndef QF_PACKING_H
#define QF_PACKING_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int format;      /* WFDB format: 212 (two 12-bit samples in 3 bytes) or 16 (little-endian int16) */
    size_t first;    /* index of the first wanted sample, counting those of all signals */
    size_t stride;   /* samples from one wanted sample to the next */
    double baseline; /* physical = (digital - baseline) / gain */
    double gain;
} qf_packing;

#endif

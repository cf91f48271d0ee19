/* Compiled once for each instruction set. A vector header defines QF_VECTOR; without one, each
 * kernel file gives its reference. */
#include <math.h>
#include <string.h>

#include "bits.h"
#include "vector_wide.h"

#ifndef QF_VECTOR
/* Adding and subtracting 1.5 * 2^23 rounds to the nearest integer, ties to even. */
static inline int16_t nearest_int16(float x)
{
    const float shifted = x + 12582912.0f;
    return (int16_t)(shifted - 12582912.0f);
}
#endif

#include "bank.inc"
#include "bends.inc"
#include "chain.inc"
#include "convert.inc"
#include "dense.inc"
#include "dense_integer.inc"
#include "envelope.inc"
#include "extrema.inc"
#include "fir.inc"
#include "combs.inc"
#include "masks.inc"
#include "match.inc"
#include "peaks.inc"
#include "pulses.inc"
#include "resample.inc"
#include "summits.inc"

#include "broad_peaks.inc"

const qf_kernels QF_TABLE = {
    .name = QF_TABLE_NAME,
    .convert = convert,
    .polyphase = polyphase,
    .bank = bank,
    .analyse = analyse,
    .unfold = unfold,
    .range = range,
    .to_counts = to_counts,
    .halve = halve,
    .resample = resample,
    .decimate = decimate,
    .band_powers = band_powers,
    .slope_sums = slope_sums,
    .envelope = envelope,
    .mix = mix,
    .profile = profile,
    .bends = bends,
    .dense = dense,
    .dense_integer = dense_integer,
    .match = match,
    .exceeding = exceeding,
    .crests = crests,
    .peaks = peaks,
    .broad_peaks = broad_peaks,
    .extrema = extrema,
    .summits = summits,
    .fir = fir,
    .combs = combs,
    .pulses = pulses,
    .chain_encode = chain_encode,
    .chain_score = chain_score,
};

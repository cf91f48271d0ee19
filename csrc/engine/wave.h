/* The wave: an ECG low-passed below mains hum and resampled to four samples a frame, about 90 Hz at any
 * rate. Pulses that are far too brief for a heart are left out of it (needles.h).
 *
 * It is made in pieces that lie at fixed places. Each is rounded to 16 bits on a scale of its own, so that
 * neither the unit nor the chunks matter. */
#ifndef QF_WAVE_H
#define QF_WAVE_H

#include "analysis.h"

#define PHASES 4
#define QF_WAVE_PIECE 64 /* frames */

typedef struct {
    qf_analysis bank; /* the filters in floats, for a piece that 16 bits would spoil */
    int halvings;     /* of the rate, before the filters in 16 bits */
    int16_t *taps;    /* as the resample kernel takes them */
    int16_t decimating_taps[QF_DECIMATING_TAPS];
    int16_t *counts;   /* of a piece */
    void *memory;      /* of both */
    float *usual_span; /* of each lead's pieces, from the lowest sample to the highest */
} qf_resampler;

bool qf_resampler_init(qf_resampler *resampler, const qf_stream *stream);
void qf_resampler_free(qf_resampler *resampler);
/* It fetches (fetch.h) three quarters as many samples as it takes. A lead's next piece: an even number of
 * frames, up to QF_WAVE_PIECE. `wave` needs 2 * QF_PAD spare floats.
 */
void qf_resample(qf_resampler *resampler, const qf_stream *stream, int lead, int64_t frame, int count,
                 float *wave);

/* The input sample at a place in the wave of a stream. */
static inline double qf_wave_sample(int hop, double at)
{
    return (at - 5.5) * hop / PHASES - 0.5;
}

#endif

/* A stimulator's pulse or a glitch is as wide as a QRS in the wave. Only the input shows how brief it was. */
#ifndef QF_CASCADE_NEEDLE_H
#define QF_CASCADE_NEEDLE_H

#include "engine/wave.h"

#define NEEDLE_REACH_S 0.003

/* In samples: a needle stands out from the samples this far to both sides. */
static inline int needle_reach(double fs)
{
    return QF_MAX((int)(NEEDLE_REACH_S * fs + 0.5), 1);
}

/* The height of the tallest needle within a frame and a half of a place in the wave, above what hum and noise
 * give there. */
float qf_cascade_needle(const qf_stream *stream, int lead, int hop, int64_t place);

#endif

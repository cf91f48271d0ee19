/* Small arithmetic that the cascade's steps share. */
#ifndef QF_CASCADE_NUMBERS_H
#define QF_CASCADE_NUMBERS_H

#include <math.h>
#include <string.h>

#include "kernels/kernels.h"

/* Before any frame or place in the wave. */
#define LONG_AGO (-1000000)

static inline float clamp(float x, float low, float high)
{
    x = x > low ? x : low;
    return x < high ? x : high;
}

/* Maps a ratio from (0, infinity) to (-2, 2), like its logarithm near 1. */
static inline float ratio(float a, float b)
{
    return 2 * (a - b) / (a + b);
}

static inline float probability(float logit)
{
    return 1 / (1 + expf(-clamp(logit, -30, 30)));
}

#endif

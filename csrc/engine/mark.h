/* Places a beat's mark on R: the largest high-passed deflection near a rough position.
 * Where R and S are of similar size the mark keeps to the polarity it has been using, and starts on
 * the earlier of the two. Inverting the signal changes nothing. */
#ifndef QF_MARK_H
#define QF_MARK_H

#include "method.h"

typedef struct {
    const qf_kernels *kernels;
    int radius, tap;
    float habit;    /* from -1 for downward to 1 for upward */
    float polarity; /* of the last mark: -1 or 1 */
    float height;   /* of the last mark, above its surroundings */
} qf_marker;

typedef struct {
    float distance; /* from x[0] in samples, interpolated */
    float height;   /* above its surroundings; 0 if there is only a slope */
} qf_deflection;

/* For a signal sampled at rate_hz, searching within radius_s. It reads 0.14 s further to either side. */
qf_marker qf_marker_for(const qf_kernels *kernels, double rate_hz, double radius_s);
/* The mark's distance from x[0] in samples, interpolated. */
float qf_mark(qf_marker *marker, const float *x);
/* The mark for a rough position in a stream's first lead. */
int64_t qf_mark_sample(qf_marker *marker, const qf_stream *stream, int64_t rough);

static inline float qf_high_passed(const float *x, ptrdiff_t tap)
{
    return 3 * x[0] - (0.85f * (x[-tap] + x[tap]) + 0.5f * (x[-2 * tap] + x[2 * tap]) +
                       0.15f * (x[-3 * tap] + x[3 * tap]));
}

static inline float qf_baseline_slope(const float *x, ptrdiff_t tap)
{
    return ((x[3 * tap] + x[4 * tap]) - (x[-3 * tap] + x[-4 * tap])) * (1 / (float)(14 * tap));
}

/* The top of the parabola through x[i] and its neighbours. */
static inline float qf_interpolated(const float *x, int i, float slope)
{
    const float bend = 2 * x[i] - (x[i - 1] + x[i + 1]);
    const float tilt = x[i + 1] - x[i - 1] - 2 * slope;
    return (float)i + (fabsf(tilt) < fabsf(bend) ? 0.5f * tilt / bend : 0);
}

/* The peak (polarity 1) or trough (-1) within a sample of x[expected], or else the slope towards it. */
static inline qf_deflection qf_deflection_near(const qf_marker *marker, const float *x, int expected,
                                               float polarity)
{
    const float slope = qf_baseline_slope(x, marker->tap);
    const float *near = x + expected;
    const int later = polarity * (near[1] - near[0] - slope) > 0;
    const int earlier = polarity * (near[0] - near[-1] - slope) < 0;
    const int at = expected + later - earlier;
    const bool turns =
        (polarity * (x[at] - x[at - 1] - slope) >= 0) & (polarity * (x[at + 1] - x[at] - slope) <= 0);
    return (qf_deflection){qf_interpolated(x, at, slope),
                           turns ? polarity * qf_high_passed(x + at, marker->tap) : 0};
}

/* Rounds a short distance, without a call. */
static inline int qf_nearest(float distance)
{
    return (int)(distance + 4096.5f) - 4096;
}

#endif

/* Arithmetic on the short vectors of a beat. Lengths are multiples of 4, and sums run in four lanes, so that
 * any compiler can vectorise them without changing a result. */
#ifndef QF_VECTORS_H
#define QF_VECTORS_H

#include <math.h>
#include <string.h>

#include "kernels.h"

/* Keeps a ratio of energies finite, in any unit. */
#define QF_NO_ENERGY 1e-30f

static inline float qf_lane_sum(const float x[4])
{
    return (x[0] + x[2]) + (x[1] + x[3]);
}

static inline float qf_dot(const float *a, const float *b, int n)
{
    float lanes[4] = {0};
    for (int i = 0; i < n; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++) lanes[j] += a[i + j] * b[i + j];
    }
    return qf_lane_sum(lanes);
}

static inline float qf_mean(const float *x, int n)
{
    float lanes[4] = {0};
    for (int i = 0; i < n; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++) lanes[j] += x[i + j];
    }
    return qf_lane_sum(lanes) / (float)n;
}

static inline void qf_centre(const float *restrict x, int n, float *restrict out)
{
    const float mean = qf_mean(x, n);
    for (int i = 0; i < n; i++) out[i] = x[i] - mean;
}

/* x less the straight line that fits it best. */
static inline void qf_detrend(const float *restrict x, int n, float *restrict out)
{
    const float middle = 0.5f * (float)(n - 1);
    for (int i = 0; i < n; i++) out[i] = (float)i - middle;
    const float slope = qf_dot(x, out, n) * 12 / (float)(n * (n * n - 1));
    const float mean = qf_mean(x, n);
    for (int i = 0; i < n; i++) out[i] = x[i] - mean - slope * out[i];
}

/* Reads n + 1 values. */
static inline void qf_slopes(const float *restrict x, int n, float *restrict out)
{
    for (int i = 0; i < n; i++) out[i] = x[i + 1] - x[i];
}

static inline float qf_limit(float x, float low, float high)
{
    x = x > low ? x : low;
    return x < high ? x : high;
}

/* The natural logarithm of a positive number, within 0.006, at a fraction of the cost of logf. */
static inline float qf_rough_log(float x)
{
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(bits & 0x7fffff) / 0x800000;
    return 0.693147f * ((float)((bits >> 23) - 127) + fraction * (1.346607f - 0.346607f * fraction));
}

/* The log of the ratio of two amplitudes, given as energies. It stays within 5.8 of zero. */
static inline float qf_log_ratio(float energy, float to)
{
    return 0.5f * qf_rough_log((energy + 1e-5f * to + QF_NO_ENERGY) / (to + 1e-5f * energy + QF_NO_ENERGY));
}

static inline float qf_correlation(float product, float energy, float other_energy)
{
    return product / (sqrtf(energy) * sqrtf(other_energy) + QF_NO_ENERGY);
}

#endif

/* Arithmetic that compares a beat with those around it. */
#ifndef QF_HOLTER_ATRIA_AROUND_H
#define QF_HOLTER_ATRIA_AROUND_H

#include "kernels/vectors.h"
#include "row.h"

/* From -1 to 1, and half way there at `scale`. */
static inline float qf_squash(float x, float scale)
{
    return x / (fabsf(x) + scale);
}

/* From 0 to 1 as x goes from one value to the other. */
static inline float qf_ramp(float x, float zero_at, float one_at)
{
    return qf_limit((x - zero_at) / (one_at - zero_at), 0, 1);
}

/* For a few dozen values. */
static inline void qf_sort(float *x, int count)
{
    for (int i = 1; i < count; i++) {
        const float value = x[i];
        int at = i;
        for (; at > 0 && x[at - 1] > value; at--) x[at] = x[at - 1];
        x[at] = value;
    }
}

static inline float qf_median_of_5(const float *x)
{
    const float low_a = QF_MIN(x[0], x[1]);
    const float high_a = QF_MAX(x[0], x[1]);
    const float low_b = QF_MIN(x[2], x[3]);
    const float high_b = QF_MAX(x[2], x[3]);
    const float second = QF_MAX(low_a, low_b);
    const float third = QF_MIN(high_a, high_b);
    return qf_limit(x[4], QF_MIN(second, third), QF_MAX(second, third));
}

#define QF_MOST_SUMMED (QF_P_PART_LENGTH * QF_P_PARTS)

/* For each row of x[count][channels], the weighted mean of the other rows. A weight falls by a factor of e
 * over `reach` rows. `prior` is added to the sum of the weights. `totals` is scratch, a float a row. */
static inline void qf_mean_around(const float *restrict x, const float *restrict weight, int count,
                                  int channels, float reach, float prior, float *restrict totals,
                                  float *restrict out)
{
    const float kept = 1 - 1 / reach;
    float sum[QF_MOST_SUMMED] = {0};
    float total = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        for (int c = 0; c < channels; c++) {
            out[i * channels + c] = sum[c];
            sum[c] = kept * sum[c] + weight[i] * x[i * channels + c];
        }
        totals[i] = total;
        total = kept * total + weight[i];
    }
    for (int c = 0; c < channels; c++) sum[c] = 0;
    total = 0;
    for (ptrdiff_t i = count - 1; i >= 0; i--) {
        const float gain = 1 / (totals[i] + total + prior);
        for (int c = 0; c < channels; c++) {
            out[i * channels + c] = gain * (out[i * channels + c] + sum[c]);
            sum[c] = kept * sum[c] + weight[i] * x[i * channels + c];
        }
        total = kept * total + weight[i];
    }
}

/* Weights are kept above this, so that no fading sum becomes a slow subnormal number. */
#define QF_LEAST_WEIGHT 1e-3f

/* From 0 for a beat that is on time to 1 for one that is 10% early. */
static inline float qf_earliness(float over_nearby)
{
    return qf_limit(-10 * over_nearby, 0, 1);
}

#endif

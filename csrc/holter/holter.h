/* The per-beat work of the Holter analysis. A shape is a beat in one lead, as QF_SHAPE samples of the wave
 * (engine/wave.h) with the mark at QF_SHAPE_MARK. */
#ifndef QF_HOLTER_H
#define QF_HOLTER_H

#include "kernels/kernels.h"

#define QF_SHAPE 64
#define QF_SHAPE_MARK 26
#define QF_QRS_START (QF_SHAPE_MARK - 9)
#define QF_QRS_LENGTH 20
/* Beats are grouped and measured in this many leads. */
#define QF_SHAPE_LEADS 2
#define QF_MEASURES 19

/* Cuts out[i * out_stride ..] from n samples of a lead, at each of count peaks. A missing sample, or one
 * outside the lead, repeats its neighbour. Returns false if memory runs out. */
bool qf_cut_shapes(const qf_kernels *kernels, qf_column lead, int64_t n, double fs, const int64_t *peaks, int count,
                   float *out, ptrdiff_t out_stride);

/* Gives each of count beats, [count][QF_SHAPE_LEADS][QF_SHAPE], the number of a group of like ones, from 0
 * up, and shifts it into line with that group. Leads count by their size. Beats are alike up to a distance
 * of `tolerance`, on a scale where unrelated shapes are 1 apart. Returns false if memory runs out. */
bool qf_group_shapes(const qf_kernels *kernels, float *shapes, int count, float tolerance, int32_t *groups);

/* Measures shape i by itself, against references[which[i]], and against its neighbours in the list, into
 * out[count][QF_SHAPE_LEADS][QF_MEASURES]. measures.c names the measures. */
void qf_measure_shapes(const float *shapes, int count, const float *references, const int32_t *which, float *out);

/* Adds row i of values[count][width] to row groups[i] of sums, unless that is negative. */
void qf_sum_groups(const float *values, int count, int width, const int32_t *groups, float *sums);

/* Row i of out[count][width] is x[i .. i + width) in rising order. x is finite. */
#define QF_WIDEST_WINDOW 65
void qf_sort_windows(const float *x, int count, int width, float *out);

static inline float qf_lane_sum(const float x[4]) { return (x[0] + x[2]) + (x[1] + x[3]); }

/* n is a multiple of 4. */
static inline float qf_dot(const float *a, const float *b, int n)
{
    float lanes[4] = {0};
    for (int i = 0; i < n; i += 4)
        QF_SHORT for (int j = 0; j < 4; j++) lanes[j] += a[i + j] * b[i + j];
    return qf_lane_sum(lanes);
}

/* x less its mean and, if detrend is set, less its slope. */
static inline void qf_centre(const float *restrict x, int n, bool detrend, float *restrict out)
{
    float sums[4] = {0}, moments[4] = {0};
    const float middle = 0.5f * (float)(n - 1);
    for (int i = 0; i < n; i += 4)
        QF_SHORT for (int j = 0; j < 4; j++) sums[j] += x[i + j], moments[j] += x[i + j] * ((float)(i + j) - middle);
    const float mean = qf_lane_sum(sums) / (float)n;
    const float slope = detrend ? qf_lane_sum(moments) * 12 / (float)(n * (n * n - 1)) : 0;
    for (int i = 0; i < n; i++) out[i] = x[i] - mean - slope * ((float)i - middle);
}

#endif

/* The steps of qf_rhythm_decide, and the little that they share. */
#ifndef QF_HOLTER_RHYTHM_STEPS_H
#define QF_HOLTER_RHYTHM_STEPS_H

#include "inputs.h"
#include "nn/network.h"
#include "holter/decide/rhythm.h"

#define QF_FEWEST_BEATS 4
/* The detector's confidence in a beat that is beyond doubt. */
#define QF_SURE 0.9f
/* Whatever the network says, a strip with such a pause or V run is not called sinus rhythm. */
#define QF_PAUSE_S 3.0f
#define QF_RUN_BEATS 3

/* What is kept of each beat between the steps. */
typedef struct {
    float interval_s; /* 0 for the first beat, and for the first after unreadable signal */
    float af;         /* the probability that it lies in AF */
    float ectopic;    /* the probability that it is S, if it does not */
    qf_packed p_likeness[QF_P_HALVES];
    qf_packed activity;
    bool in_af;
} qf_rhythm_beat;

/* Consecutive beats, from `first` to just before `after`. */
typedef struct {
    size_t first, after;
} qf_beat_range;

/* Both fill their part of inputs[0 .. after - first), the timing first. `scratch` holds so many floats for
 * each beat. */
#define QF_RHYTHM_SCRATCH 160
void qf_rhythm_timing(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats, qf_beat_range range,
                      float *scratch, qf_beat_rhythm_inputs *inputs);
void qf_rhythm_waves(const qf_rhythm_evidence *evidence, qf_beat_range range, float *scratch,
                     qf_beat_rhythm_inputs *inputs);

/* How plainly each beat shows the textbook signs of AF, from 0 to 1. */
void qf_rhythm_plain_af(const qf_beat_rhythm_inputs *inputs, int count, float *scratch, float *out);

/* Runs the beat network, and fills in all but `interval_s` and `in_af`. False if memory runs out. */
bool qf_rhythm_weigh_beats(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                           qf_rhythm_beat *beats);

/* The rhythm of the beats in `range`, which are those of `strip`. */
qf_rhythm qf_rhythm_of_strip(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                             const qf_rhythm_beat *beats, qf_beat_range range, qf_time_span strip);

/* Carries S labels through tachycardias that are longer than the beat network sees, and takes them
 * from the edges of a lasting change of rate that is no such tachycardia. */
void qf_rhythm_follow_paroxysms(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats);

static inline double qf_beat_time_s(const qf_rhythm_evidence *evidence, size_t beat)
{
    return (double)evidence->sample[beat] / evidence->fs;
}

/* From -1 to 1, and half way there at `scale`. */
static inline float qf_squash(float x, float scale)
{
    return x / (fabsf(x) + scale);
}

static inline float qf_clamp(float x, float least, float most)
{
    const float raised = QF_MAX(x, least);
    return QF_MIN(raised, most);
}

static inline float qf_median_of_5(const float *x)
{
    const float low_a = QF_MIN(x[0], x[1]);
    const float high_a = QF_MAX(x[0], x[1]);
    const float low_b = QF_MIN(x[2], x[3]);
    const float high_b = QF_MAX(x[2], x[3]);
    const float second = QF_MAX(low_a, low_b);
    const float third = QF_MIN(high_a, high_b);
    return qf_clamp(x[4], QF_MIN(second, third), QF_MAX(second, third));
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
    return qf_clamp(-10 * over_nearby, 0, 1);
}

#endif

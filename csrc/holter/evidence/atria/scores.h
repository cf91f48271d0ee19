/* The beats whose atrial rhythm is to be judged, and what the beat network says of each. */
#ifndef QF_HOLTER_ATRIA_SCORES_H
#define QF_HOLTER_ATRIA_SCORES_H

#include "kernels/kernels.h"
#include "row.h"

/* The readable beats of a recording. */
typedef struct {
    double fs;
    size_t count;
    const int64_t *sample;
    const char *label;         /* N, V or Q */
    const float *confidence;   /* with `rows`, or NULL */
    const qf_atrial_row *rows; /* NULL to judge by intervals alone */
} qf_atrial_beats;

typedef struct {
    float interval_s; /* 0 for the first beat, and for the first after unreadable signal */
    float af;         /* the probability that it lies in AF */
    float ectopic;    /* the probability that it is S, if it does not */
    qf_packed p_likeness[QF_P_HALVES];
    qf_packed activity;
    bool reused; /* it is steady, and has the scores of the beat before it */
} qf_beat_scores;

/* Consecutive beats, from `first` to just before `after`. */
typedef struct {
    size_t first, after;
} qf_beat_range;

static inline double qf_beat_time_s(const qf_atrial_beats *beats, size_t beat)
{
    return (double)beats->sample[beat] / beats->fs;
}

#endif

/* What is kept of a beat's shape until the end of the recording, when decide/labels.c reads it. */
#ifndef QF_HOLTER_SHAPE_ROW_H
#define QF_HOLTER_SHAPE_ROW_H

#include "kernels/vectors.h"

/* Log-odds against the patient's own beat. */
typedef int8_t qf_score;
#define QF_SCORE_STEPS 12.0f
#define QF_LARGEST_SCORE 10.0f
/* The root of a distance between shapes. */
typedef int8_t qf_root_distance;
#define QF_ROOT_DISTANCE_STEPS 80.0f

typedef struct {
    /* Of the beat against the dominant one. They are zero unless it was `compared`. */
    qf_score ventricular, no_beat, paced, fusion;
    /* Of its kin by themselves. */
    qf_score kin_ventricular, kin_paced;
    qf_root_distance to_dominant;
    qf_root_distance to_previous; /* 0 if both are plainly the dominant beat */
    bool compared;                /* it is not plainly the dominant beat, and there is one */
    bool vacant;                  /* no beat in sight could be the patient's own */
    bool in_tachycardia;          /* by the detector's watch */
} qf_shape_row;

static inline qf_score qf_pack_score(float log_odds)
{
    return (qf_score)(QF_SCORE_STEPS * qf_limit(log_odds, -QF_LARGEST_SCORE, QF_LARGEST_SCORE));
}

static inline qf_root_distance qf_pack_distance(float distance)
{
    return (qf_root_distance)(QF_ROOT_DISTANCE_STEPS * sqrtf(qf_limit(distance, 0, 2)));
}

#endif

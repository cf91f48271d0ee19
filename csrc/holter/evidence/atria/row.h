/* Reduces each beat to the small row that the rhythm model needs of it. */
#ifndef QF_HOLTER_ATRIAL_H
#define QF_HOLTER_ATRIAL_H

#include <math.h>

#include "holter/evidence/shapes/beat.h"

/* The P stretch is the 360 ms before the QRS, at half the wave's rate and filtered to about 4 to 18 Hz. Its
 * near half holds a P wave at a normal PR interval. Its far half holds a long PR, or a T wave when the rate
 * is high. A part is one half in one lead; the parts lie side by side, so that a vector takes all four. */
#define QF_P_PART_LENGTH 8
#define QF_P_PARTS 4
#define QF_P_HALVES 2
enum { QF_P_FAR, QF_P_NEAR };
#define QF_P_PART(half, lead) ((half) * QF_SHAPE_LEADS + (lead))

/* A value from -1 to 1, stored as its square root so that small ones keep their precision. */
typedef int8_t qf_packed;

/* Sizes are in units of the dominant QRS. */
typedef struct {
    qf_packed stretch[QF_P_PART_LENGTH * QF_P_PARTS];
    qf_packed noise[QF_SHAPE_LEADS]; /* above the P wave's band */
    qf_packed first_lead_weight;
    qf_packed ventricular; /* the probability */
    qf_packed qrs_change;  /* against the dominant beat */
    qf_packed t_change;    /* likewise; an early P wave bends the T wave before it */
    qf_packed qrs_width_s; /* of the dominant beat */
    bool new_dominant;
    bool reused; /* the beat is steady, and has the measures of the one before it */
} qf_atrial_row;

/* Starts as zeros. */
typedef struct {
    int qrs_onset;
    int beats;    /* counted up to the first that may reuse measures */
    int steady;   /* beats in a row */
    int reused;   /* likewise */
    int measured; /* since the dominant beat's width was */
    qf_atrial_row last;
} qf_atrial;

/* Takes the beats in order. */
void qf_atrial_measure(qf_atrial *state, const qf_judged_beat *beat, qf_atrial_row *row);

static inline qf_packed qf_pack(float value)
{
    const float size = fabsf(value);
    const float root = sqrtf(size < 1 ? size : 1);
    return (qf_packed)copysignf(root * INT8_MAX + 0.5f, value);
}

static inline float qf_unpack(qf_packed value)
{
    const float root = (float)value * (1.0f / INT8_MAX);
    return root * fabsf(root);
}

#endif

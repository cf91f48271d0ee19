/* How does a shape differ from another, in one lead? No measure depends on polarity or unit. */
#ifndef QF_HOLTER_MEASURES_H
#define QF_HOLTER_MEASURES_H

#include "shapes.h"

#define QF_T_LENGTH 24
#define QF_P_LENGTH 16

/* Of a shape by itself. Sizes are logs of a ratio to the QRS. */
typedef struct {
    float spread;     /* how far its slopes lie from their centre: a width */
    float breadth;    /* its area over its height: another */
    float steepness;  /* log of its slopes' norm over its own */
    float jaggedness; /* log of its curvature's norm over its slopes' */
    float skew;       /* where its steepest part lies; late in a beat that starts in the muscle */
    float overhang;   /* the size of the slopes just outside the 220 ms of the QRS */
    float t_size;
    float p_size;
    float noise; /* the size of the curvature outside the QRS */
} qf_form;

/* Of a shape against the dominant one. Matches are correlations. */
typedef struct {
    qf_form change;
    float size; /* log */
    float qrs_match;
    float slope_match;
    float qrs_distance;
    float early_distance; /* of the first 40 ms of the QRS, which aberrant conduction leaves as they are */
    float late_distance;  /* of the 90 ms after the mark */
    float t_match;
    float t_distance;
    float p_match;
    float p_distance;
} qf_contrast;

/* What the measures need of a shape. */
typedef struct {
    const float *samples;
    int qrs_onset;
    float slopes[QF_SHAPE];
    float t[QF_T_LENGTH];
    float p[QF_P_LENGTH];
    float qrs_energy;
    float slope_energy;
    float t_energy;
    float p_energy;
    qf_form form;
} qf_anatomy;

/* The sample at which the QRS begins in either lead. */
int qf_qrs_onset(const qf_shape *shape, const float *weight);
/* The stretch before that onset, less its trend. */
void qf_p_stretch(const float *samples, int qrs_onset, float *out);
/* The samples must outlive the result. */
void qf_dissect(const float *samples, int qrs_onset, qf_anatomy *out);
void qf_contrast_with(const qf_anatomy *own, const qf_anatomy *dominant, qf_contrast *out);

#endif

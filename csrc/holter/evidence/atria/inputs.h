/* The inputs of the beat network, and the steps that fill them. */
#ifndef QF_HOLTER_ATRIA_INPUTS_H
#define QF_HOLTER_ATRIA_INPUTS_H

#include "scores.h"

/* Intervals are compared by the logarithm of their ratio. "The interval" is the one before the beat. */
typedef struct {
    float interval;
    float unknown;          /* the beat is the first after unreadable signal */
    float change;           /* from the interval before */
    float unlike[3];        /* the size of the change from one, two and three intervals before */
    float over_before;      /* against the median of the five intervals before */
    float over_after;       /* and of the five after the next */
    float pair_over_before; /* the mean of this interval and the next: 0 if a pause makes up for it */
    float over_nearby;      /* against the mean of some 16 intervals between own beats */
    float over_late;        /* against the mean of some 60 that are not early */
    float jitter;           /* the usual change nearby that is no part of a pattern */
    float change_in_jitters;
    float ventricular_label;
    float artefact_label;
} qf_timing_inputs;

/* One half of the P stretch. Likeness is 1 for equal waves and about 0 for unrelated ones. Averages leave
 * out the beat itself. */
typedef struct {
    float like_late;    /* the average of the nearby beats that are not early */
    float like_lasting; /* the same over about a minute */
    float like_early;   /* the average of the early beats */
    float like_previous;
    float like_second;     /* the beat before the previous one */
    float early_like_late; /* the two averages, in which noise has cancelled */
    float size;
    float late_size;
    float misfit; /* the distance from the late average, over that of the neighbours */
} qf_p_inputs;

/* All zero where there are only intervals. */
typedef struct {
    float present;
    qf_p_inputs half[QF_P_HALVES];
    float edge_share; /* of the lasting average, in its last value, where a wide QRS may have begun */
    float activity;   /* the neighbours' distance: fibrillation waves, or noise */
    float noise;
    float qrs_change;
    float t_change;
    float ventricular;
    float doubt; /* the detector's */
    float new_dominant;
} qf_wave_inputs;

typedef struct {
    qf_timing_inputs timing;
    qf_wave_inputs waves;
} qf_beat_rhythm_inputs;

/* The beats that the network sees at once: a stretch of the recording, less those that reuse scores. */
typedef struct {
    const qf_atrial_beats *beats;
    const qf_beat_scores *scores;
    const size_t *number; /* of each among all beats */
    int count;
} qf_beat_block;

/* Both fill their part of the inputs, the timing first. `scratch` holds so many floats for each beat. */
#define QF_RHYTHM_SCRATCH 160
void qf_compare_intervals(const qf_beat_block *block, float *scratch, qf_beat_rhythm_inputs *inputs);
void qf_compare_p_waves(const qf_beat_block *block, float *scratch, qf_beat_rhythm_inputs *inputs);

/* How plainly each beat shows the textbook signs of AF, from 0 to 1. */
void qf_plain_af(const qf_beat_rhythm_inputs *inputs, int count, float *scratch, float *out);

#endif

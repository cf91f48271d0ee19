/* What one lead shows between its QRS complexes over some ten seconds: does it repeat as flutter does? */
#ifndef QF_HOLTER_ATRIA_PERIODICITY_H
#define QF_HOLTER_ATRIA_PERIODICITY_H

#include "holter/evidence/shapes/shapes.h"

/* A window spans so many samples of the wave at most, from its first beat to its last. */
#define QF_LONGEST_WINDOW 1088
#define QF_FEWEST_WINDOW_BEATS 4
#define QF_MOST_WINDOW_BEATS 64
/* Lags are counted at half the wave's rate, and reach 1.4 s. */
#define QF_LAGS 64
#define QF_CYCLES 64
#define QF_PROFILE 12

typedef struct {
    int64_t start; /* the first beat's place in the wave */
    int count;
    int at[QF_MOST_WINDOW_BEATS]; /* each beat, from there */
} qf_window_beats;

/* For each cycle that the atria may have, how much each lag speaks for it. */
typedef struct {
    float wave_hz;
    float weights[QF_LAGS][QF_CYCLES];
} qf_cycle_combs;

/* Of the slopes in one view of the lead, at the cycle that fits them best. Likeness is autocorrelation. */
typedef struct {
    float fit;
    float cycle;          /* its logarithm, from that of 290 a minute */
    float like_after[5];  /* half a cycle, one, one and a half, two and three */
    float like_far;       /* after four cycles and more: fibrillation has lost its phase by then */
    float overlap;        /* the share of the time that can be compared one cycle later */
    float whole_cycles;   /* 1 if every interval is a whole number of cycles */
    float cycles_a_beat;  /* a logarithm */
    float like_next_beat; /* after the median interval */
    float smoothness;     /* the likeness at the shortest lag, which noise lacks */
    float evenness;       /* the mean size over the RMS: high for a sawtooth, low for waves on a flat line */
    float size;           /* a logarithm, against the QRS */
} qf_view_inputs;

typedef struct {
    float interval; /* the logarithm of the median */
    float median_change;
    float steady_share; /* of the intervals that equal the one before */
    float spread;
} qf_window_timing;

typedef struct {
    qf_view_inputs whole;     /* all but the QRS */
    qf_view_inputs residue;   /* the same, less the average T wave */
    qf_view_inputs diastole;  /* after the T wave */
    float like_after_part[3]; /* of the whole, after a half, a third and a quarter of the median interval */
    float p_repeats;          /* the share of the energy before a QRS that the average beat holds */
    float qrs_width;
    float before_qrs[QF_PROFILE]; /* the average beat's slopes, outwards from the QRS */
    float after_qrs[QF_PROFILE];
    qf_window_timing timing;
} qf_lead_inputs;

void qf_cycle_combs_init(qf_cycle_combs *combs, float wave_hz);

/* Returns false for a lead that is constant. */
bool qf_measure_periodicity(const qf_kernels *kernels, const qf_cycle_combs *combs, const qf_wave_ring *wave,
                            const qf_window_beats *beats, qf_lead_inputs *out);

#endif

/* The inputs of the two rhythm networks. */
#ifndef QF_HOLTER_RHYTHM_INPUTS_H
#define QF_HOLTER_RHYTHM_INPUTS_H

#include "row.h"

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

/* A strip of about 30 s. Means are over its beats, and counts are compressed by a logarithm. */
typedef struct {
    float af;          /* the mean probability */
    float af_log_odds; /* of that */
    float least_af;
    float s_count; /* the sum of the probabilities */
    float likeliest_s;
    float v_count;
    float likeliest_v;
    float clean_v_count; /* each weighs by the detector's confidence in it and its neighbours */
    float artefact_share;
    float beat_count;

    float interval; /* the logarithm of the median */
    float slow;     /* how far that lies beyond 50 bpm, and 100 bpm, softly */
    float fast;
    float mean_interval; /* these five are relative to the median */
    float shortest;
    float short_decile;
    float long_decile;
    float longest;
    float median_change; /* between successive intervals */
    float large_change;  /* the upper decile */
    float largest_clean_change;

    float p_likeness[QF_P_HALVES];
    float p_profile[QF_P_HALVES * QF_P_PART_LENGTH]; /* the size of the average P stretch along its time */
    float activity;
    float qrs_width;
    float qrs_change;
    float qrs_changed_share;
    float t_change;
    float noise;

    float doubt; /* the detector's, in the beats */
    float doubted_share;
    float unreadable_share;
    float quality;
    float least_quality;
    float background; /* the detector's noise, in its stretches */
    float least_background;
    float most_background;
    float background_doubt;
    float proven_share; /* of the time, in which shapes repeat as a heart's do */
} qf_strip_inputs;

#endif

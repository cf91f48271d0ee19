/* Is a beat the patient's own, ventricular, or no beat at all? One that is plainly the dominant beat is
 * settled at once; a network judges the others. docs/labels.md describes the steps. */
#ifndef QF_HOLTER_LABELS_H
#define QF_HOLTER_LABELS_H

#include "dominant.h"

#define QF_REMEMBERED_KIN 32

/* Logs of intervals over `usual`, the mean of the eight around the beat. */
typedef struct {
    float usual; /* in seconds */
    float before[2];
    float own;
    float after[2];
    float own_and_next; /* their mean: the sinus interval after a full compensatory pause */
    float earlier;      /* the mean of the eight before its own */
    float later;
    float far;          /* the mean of 64 around it */
    float sinus;        /* the recent ones between two typical beats */
    float irregularity; /* root of the usual change between those */
    float surprise;     /* its own interval's departure from the sinus one, in units of that change */
} qf_timing_inputs;

typedef struct {
    float distance[4];   /* root, from the dominant beat: two beats before and two after */
    float is_kin[2];     /* the beat before and the beat after */
    float confidence[2]; /* likewise */
    float run;           /* log of the number of unfamiliar beats in a row that it is among */
    float strangers;     /* their share among the last 32 or so */
    float scatter;       /* root of the usual distance of the beats labelled own */
} qf_neighbour_inputs;

typedef struct {
    qf_contrast beat[QF_SHAPE_LEADS]; /* the better lead first */
    qf_contrast kin[QF_SHAPE_LEADS];
    qf_form dominant[QF_SHAPE_LEADS];
    qf_kin_habits habits;
    qf_timing_inputs timing;
    qf_neighbour_inputs neighbours;
    float second_weight;
    float confidence;
    float distance;             /* root, from the dominant beat, in both leads */
    float predecessor_distance; /* likewise from the beat that was dominant before it */
    float in_dominant_group;
} qf_label_inputs;

/* What is known of a group around the beats that are being judged. */
typedef struct {
    int32_t group;
    int32_t reign; /* 0 for an empty place */
    int64_t valid_until;
    qf_kin kin;
    bool contrasted;
    int order[QF_SHAPE_LEADS];
    qf_contrast contrast[QF_SHAPE_LEADS];
    float paced;    /* the probability, smoothed over time */
    float log_odds; /* of V, the mean of its recent beats */
    int judged;
} qf_kin_memory;

typedef struct {
    const qf_kernels *kernels;
    double fs;
    float wave_hz;
    qf_dominant dominant;
    int32_t reported_reign;
    qf_kin_memory dominant_memory;
    qf_kin_memory memories[QF_REMEMBERED_KIN];

    bool last_typical;
    float sinus_interval_s;
    float last_sinus_interval_s;
    float sinus_change;
    float strangers;
    float scatter;
} qf_labeller;

typedef void (*qf_beat_listener)(void *context, const qf_judged_beat *beat, int32_t group);

void qf_labeller_init(qf_labeller *labeller, const qf_kernels *kernels, double fs, float wave_hz);
/* Judges some beats from `first` on and hands each to the listener. Returns how many: 1 to QF_BATCH. */
int qf_label_beats(qf_labeller *labeller, qf_window *window, int64_t first, qf_beat_listener listener,
                   void *context);

#endif

/* What the label network is told of a beat that is not plainly the dominant one. */
#ifndef QF_HOLTER_LABEL_INPUTS_H
#define QF_HOLTER_LABEL_INPUTS_H

#include "memory.h"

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
    float is_missing[2]; /* likewise: the recording may cut this beat short */
    float run;           /* log of the number of unfamiliar beats in a row that it is among */
    float strangers;     /* their share among the last 32 or so */
    float scatter;       /* root of the usual distance of the beats labelled own */
} qf_neighbour_inputs;

typedef struct {
    qf_spike spike;
    float kin;      /* the probability that they are paced */
    float dominant; /* likewise */
    float lately;   /* the highest of recent beats' kin, fading */
    float early;    /* root of how much shorter its interval is than those kin's, times `lately` */
} qf_pacing_inputs;

typedef struct {
    qf_contrast beat[QF_SHAPE_LEADS]; /* the better lead first */
    qf_contrast kin[QF_SHAPE_LEADS];
    qf_form dominant[QF_SHAPE_LEADS];
    qf_kin_habits habits;
    qf_timing_inputs timing;
    qf_neighbour_inputs neighbours;
    qf_pacing_inputs pacing;
    float second_weight;
    float confidence;
    float distance;             /* root, from the dominant beat, in both leads */
    float predecessor_distance; /* likewise from the beat that was dominant before it */
    float in_dominant_group;
    float kin_ventricular; /* the probability */
} qf_label_inputs;

/* Running averages over the beats that have been scored. */
typedef struct {
    bool last_typical;
    float sinus_interval_s; /* 0 until there has been one */
    float last_sinus_interval_s;
    float sinus_change;
    float strangers;
    float scatter;
    float paced_lately;
    float paced_log_interval;
} qf_recent_habits;

/* The dominant beat, as it stands during a batch. */
typedef struct {
    const qf_dominant *dominant;
    float weight[QF_SHAPE_LEADS];
    int qrs_onset;
    float paced; /* the probability */
    bool dissected;
    qf_anatomy anatomy[QF_SHAPE_LEADS];
} qf_reference;

void qf_habits_init(qf_recent_habits *habits);
/* `distance` is the beat's from the dominant one. */
void qf_habits_follow(qf_recent_habits *habits, const qf_recent_beat *beat, float distance, bool typical);
void qf_habits_follow_pacing(qf_recent_habits *habits, const qf_kin *kin);

void qf_gather_label_inputs(const qf_recent_habits *habits, qf_reference *against, qf_kin_memory *memory,
                            qf_window *window, int64_t number, float distance, qf_label_inputs *out);

#endif

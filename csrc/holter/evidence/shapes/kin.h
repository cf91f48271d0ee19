/* What kind of beat is this, by itself? A beat's kin are the beats of its group nearby. From their mean
 * shape, their timing and their spikes, and with no dominant beat to compare them with, a network tells
 * conducted from ventricular and paced beats. */
#ifndef QF_HOLTER_KIN_H
#define QF_HOLTER_KIN_H

#include "measures.h"
#include "window.h"

/* Kin whose scores are below this are plainly conducted. */
#define QF_PLAIN_KIN_SCORE (-2.0f)

/* Intervals are logs, and all but `members` are means over the kin. */
typedef struct {
    float members;        /* one over the root of their number */
    float density;        /* log of their share of the beats between the first and the last */
    float interval;       /* before them, in seconds */
    float lateness;       /* of them */
    float next_lateness;  /* of the beats after them */
    float interval_step;  /* root of the change in that interval from one to the next */
    float like_intervals; /* the share of those changes under 2% */
    float confidence;
    float p_repeats; /* how well the stretch before the QRS correlates with its mean in the others */
} qf_kin_habits;

typedef struct {
    float measured; /* 0 if no spike was looked for */
    float salience;
    float narrowness;
    float height;
    float time_s;
    float time_step; /* root of the change in that time from one to the next */
    float rate;      /* log of the sampling rate over 250 Hz */
} qf_kin_spikes;

typedef struct {
    qf_form form[QF_SHAPE_LEADS]; /* the better lead first */
    float second_weight;
    float qrs_onset; /* in samples before the mark, over 10 */
    qf_kin_habits habits;
    qf_kin_spikes spikes;
} qf_kin_inputs;

typedef struct {
    int members;
    qf_shape mean;
    float weight[QF_SHAPE_LEADS];
    qf_kin_inputs inputs;
    float interval_s;     /* before them or around them, whichever is shorter */
    float in_tachycardia; /* the share that the detector's watch marked */
    float ventricular;    /* probabilities */
    float paced;
    float ventricular_score; /* log-odds against conducted beats */
    float paced_score;
} qf_kin;

/* The leads in the order in which the networks see them. A lead that hardly counts gives way to the other. */
static inline void qf_order_leads(const float *weight, int *order)
{
    order[0] = weight[1] > weight[0];
    order[1] = weight[!order[0]] < 0.03f ? order[0] : !order[0];
}

/* Describes a beat and the next of its group, up to QF_MOST_KIN in all, that come before beat `end`. */
void qf_describe_kin(qf_window *window, int64_t first, int64_t end, qf_kin *out);

#endif

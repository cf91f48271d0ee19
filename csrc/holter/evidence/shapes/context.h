/* A beat among the others, once all have been scored: its neighbours, the run that it is in, and the beats
 * of its shape over the half hour or so around it. */
#ifndef QF_HOLTER_CONTEXT_H
#define QF_HOLTER_CONTEXT_H

#include "catalogue.h"
#include "kin.h"
#include "row.h"

typedef struct {
    double fs;
    size_t count;
    const int64_t *sample;
    const float *confidence;
    const int32_t *group; /* serials, all filed in the catalogue */
    const qf_shape_row *rows;
    const qf_catalogue *catalogue;
} qf_scored_beats;

/* Of a beat, or means over some. Scores are log-odds; a plain beat has a fixed, low one. */
typedef struct {
    float ventricular;
    float no_beat;
    float paced; /* or fusion, whichever is higher */
    float kin_ventricular;
    float kin_paced;
    float to_dominant;
    float compared;
    float vacant;
    float in_tachycardia;
    float interval; /* log, in seconds */
} qf_beat_summary;

typedef struct {
    float settled;       /* it can only be the patient's own */
    float after_settled; /* or the first beat */
    qf_beat_summary beat;
    qf_beat_summary before;
    qf_beat_summary after;
    qf_beat_summary run;   /* the beats in a row that are compared, or are not, as this one */
    qf_beat_summary shape; /* those of its shape; itself, if that hardly recurs */
    float fusion;
    float confidence;
    float to_previous;
    float to_next;
    float usual_interval; /* log of the mean of 16 around */
    float run_length;     /* log */
    float shape_count;    /* log */
    float shape_share;    /* root */
    float shape_slow;     /* the share of them that come late enough for the patient's own beat at rest */
    float paced_share;    /* root, of all beats */
} qf_step_inputs;

static inline bool qf_is_settled(const qf_shape_row *row)
{
    const float highest = (float)QF_MAX(row->kin_ventricular, row->kin_paced);
    return !row->compared && !row->vacant && !row->in_tachycardia &&
           highest < QF_PLAIN_KIN_SCORE * QF_SCORE_STEPS;
}

typedef struct qf_context qf_context;

/* NULL if memory runs out. */
qf_context *qf_context_create(const qf_scored_beats *beats);
void qf_context_destroy(qf_context *context);
/* Beats are asked for in order. */
void qf_context_at(qf_context *context, size_t beat, qf_step_inputs *out);

#endif

/* Decides S beats, atrial fibrillation and the rhythm of a recording; docs/rhythm.md describes it. */
#ifndef QF_HOLTER_RHYTHM_H
#define QF_HOLTER_RHYTHM_H

#include "holter/evidence/atria/row.h"
#include "holter/quality.h"

typedef enum { QF_RHYTHM_SINUS, QF_RHYTHM_AF, QF_RHYTHM_OTHER, QF_RHYTHM_UNREADABLE, QF_RHYTHMS } qf_rhythm;

/* The readable beats of a recording, and what else is known of it. */
typedef struct {
    double fs;
    double duration_s;
    size_t count;
    const int64_t *sample;
    char *label;                 /* N, V or Q */
    const float *confidence;     /* with `atrial`, or NULL */
    const bool *paced;           /* likewise */
    const qf_atrial_row *atrial; /* NULL to judge by intervals alone */
    const qf_assessment *assessment;
    const qf_stretch *stretches;
    size_t stretch_count;
    qf_span_list proven; /* where shapes repeat as a heart's do */
} qf_rhythm_evidence;

/* Turns the labels of supraventricular ectopic beats from N to S, and adds the spans of AF to an empty
 * list. Returns false if memory runs out. */
bool qf_rhythm_decide(const qf_kernels *kernels, const qf_rhythm_evidence *evidence, qf_span_list *af,
                      qf_rhythm *rhythm);

/* For a recording whose rhythm is unreadable: if it is one strip, makes all of it unreadable but its clean
 * parts, V runs and pauses. `assessment` is that of the evidence. Returns false if memory runs out. */
bool qf_rhythm_widen_unreadable(const qf_rhythm_evidence *evidence, qf_assessment *assessment);

#endif

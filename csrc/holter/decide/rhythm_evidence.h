/* What the rhythm is decided from. */
#ifndef QF_HOLTER_DECIDE_RHYTHM_EVIDENCE_H
#define QF_HOLTER_DECIDE_RHYTHM_EVIDENCE_H

#include "holter/evidence/atria/flutter.h"
#include "holter/evidence/atria/scores.h"
#include "holter/verdicts.h"

/* A recording up to this long is judged as a whole. */
#define QF_SUMMARISED_WHOLE_S 65.0
#define QF_FEWEST_BEATS 4

typedef enum { QF_RHYTHM_SINUS, QF_RHYTHM_AF, QF_RHYTHM_OTHER, QF_RHYTHM_UNREADABLE } qf_rhythm;

typedef struct {
    double duration_s;
    qf_atrial_beats beats;
    qf_window_scores windows;

    /* The verdicts of the earlier steps. */
    qf_span_list unreadable;
    qf_span_list vf;
    const bool *paced; /* with the beats' rows, or NULL */
    qf_conduction conduction;
} qf_rhythm_evidence;

#endif

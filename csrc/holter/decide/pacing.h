/* What does the pacemaker do? Finds the spans of paced rhythm with their chambers, and failure to capture. */
#ifndef QF_HOLTER_DECIDE_PACING_H
#define QF_HOLTER_DECIDE_PACING_H

#include "holter/evidence/pacing/drive.h"
#include "holter/verdicts.h"

/* Where a missing QRS cannot be told. */
typedef struct {
    const qf_span_list *unreadable;
    const qf_span_list *silent; /* unreadable, but perhaps for want of a QRS */
    const qf_span_list *vf;
    double end_s; /* of the recording */
} qf_blind_spans;

/* `paced` may be that of the beats. It is set for those whose atria are paced, and otherwise left. Returns
 * false if memory runs out. */
bool qf_decide_pacing(const qf_pulsed_beats *beats, const qf_blind_spans *blind, bool *paced, qf_pacing *out);

#endif

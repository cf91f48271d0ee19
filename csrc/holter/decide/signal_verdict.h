/* What can be read of a recording, and what lies where there are no beats. */
#ifndef QF_HOLTER_DECIDE_SIGNAL_VERDICT_H
#define QF_HOLTER_DECIDE_SIGNAL_VERDICT_H

#include "holter/spans.h"

/* Beats inside `unreadable`, `fibrillation` or `standstill` do not count. No interval crosses the first two.
 */
typedef struct {
    qf_span_list unreadable;
    qf_span_list silent;       /* unreadable spans, or parts of them, that may be asystole */
    qf_span_list doubtful;     /* parts of unreadable spans that may be fibrillation */
    qf_span_list fibrillation; /* of the ventricles, with flutter */
    qf_span_list standstill;   /* blocks without a QRS, in a pause or in possible asystole */
    float *quality;            /* from 0 to 1, for each second begun */
    size_t seconds;
} qf_assessment;

#endif

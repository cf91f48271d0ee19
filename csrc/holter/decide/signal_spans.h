/* From the states of blocks to spans whose edges lie at beats. */
#ifndef QF_HOLTER_DECIDE_SIGNAL_SPANS_H
#define QF_HOLTER_DECIDE_SIGNAL_SPANS_H

#include "holter/evidence/signal/evidence.h"
#include "signal_verdict.h"

/* Each path has a qf_signal_state for each block. Fills the empty span lists of `out`, and returns false if
 * memory runs out. */
bool qf_find_signal_spans(const qf_signal_evidence *evidence, const uint8_t *likeliest, const uint8_t *wary,
                          qf_assessment *out);

#endif

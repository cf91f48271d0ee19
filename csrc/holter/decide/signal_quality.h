/* The quality of each second. */
#ifndef QF_HOLTER_DECIDE_SIGNAL_QUALITY_H
#define QF_HOLTER_DECIDE_SIGNAL_QUALITY_H

#include "holter/evidence/signal/evidence.h"
#include "signal_verdict.h"

/* `states` has a qf_signal_state for each block, and `out` its spans. Returns false if memory runs out. */
bool qf_rate_seconds(const qf_signal_evidence *evidence, const uint8_t *states, qf_assessment *out);

#endif

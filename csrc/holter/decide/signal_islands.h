/* What passes for readable between spans of noise may be more of the same noise. The decoder alone cannot
 * tell: motion that keeps time is plain for minutes on end, and was learned from one recording. */
#ifndef QF_HOLTER_DECIDE_SIGNAL_ISLANDS_H
#define QF_HOLTER_DECIDE_SIGNAL_ISLANDS_H

#include "holter/evidence/signal/evidence.h"

/* Joins to the unreadable spans each short span between them that is far from any proven heartbeat, lies in
 * much noise, and holds no ventricular rhythm. `states` has a qf_signal_state for each block. Returns false
 * if memory runs out. */
bool qf_sink_islands(const qf_signal_evidence *evidence, const uint8_t *states, qf_span_list *unreadable);

#endif

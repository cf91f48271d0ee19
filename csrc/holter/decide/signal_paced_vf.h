/* A pacemaker may fire on through fibrillation. Where its spikes are large and blurred, the watch comes to
 * take them for slow beats, though nothing in the signal has changed. */
#ifndef QF_HOLTER_DECIDE_SIGNAL_PACED_VF_H
#define QF_HOLTER_DECIDE_SIGNAL_PACED_VF_H

#include "holter/evidence/signal/blocks.h"

/* Extends lasting fibrillation that had steep events in it, for as long as those and its waves go on as
 * before. `states` has a qf_signal_state for each block. */
void qf_carry_vf_under_spikes(const qf_results *found, const qf_signal_block *blocks, uint8_t *states);

#endif

#ifndef QF_WATCH_GATE_H
#define QF_WATCH_GATE_H

#include "pulse.h"

/* Whether the best lead surely shows ordinary beats in a block, so that the network need not see it. */
bool qf_is_plain(const pulse *beats, const trace *lead, int64_t block);

#endif

/* Decides AV block, and which P waves were blocked; docs/block.md describes it. */
#ifndef QF_DECIDE_BLOCK_H
#define QF_DECIDE_BLOCK_H

#include "holter/evidence/conduction/follower.h"
#include "holter/findings.h"

/* Fills the findings' `conduction`, once their signal, labels and pacing are final. Returns false if memory
 * runs out. */
bool qf_decide_block(const qf_follower *follower, double fs, int64_t length, qf_findings *findings);

#endif

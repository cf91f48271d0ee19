/* The verdict on the signal: for each block, whether it is readable, noise, a lead that is off, ventricular
 * fibrillation or a standstill. Nothing changes it later. docs/quality.md describes it. */
#ifndef QF_HOLTER_DECIDE_SIGNAL_H
#define QF_HOLTER_DECIDE_SIGNAL_H

#include "holter/evidence/signal/evidence.h"
#include "signal_verdict.h"

/* Returns false if memory runs out; the assessment must be freed either way. */
bool qf_decide_signal(const qf_kernels *kernels, const qf_signal_evidence *evidence, qf_assessment *out);

#endif

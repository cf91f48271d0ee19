/* Is a beat the patient's own, ventricular, paced, or no beat at all? Decided for the whole recording, by
 * the cheapest path through the beats. Which of the patient's own beats are S is decided later. */
#ifndef QF_HOLTER_DECIDE_LABELS_H
#define QF_HOLTER_DECIDE_LABELS_H

#include "holter/evidence/shapes/context.h"

/* Writes N, V or Q for each beat, whether its ventricles were paced, and whether the paced wave fused with
 * the patient's own. Returns false if memory runs out. */
bool qf_decide_labels(const qf_kernels *kernels, const qf_scored_beats *beats, char *label, bool *paced,
                      bool *fusion);

#endif

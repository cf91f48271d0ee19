/* Decides each beat's atrial rhythm, the S beats and the rhythm of a recording; see docs/rhythm.md. */
#ifndef QF_HOLTER_DECIDE_RHYTHM_H
#define QF_HOLTER_DECIDE_RHYTHM_H

#include "rhythm_evidence.h"

/* Turns the labels of supraventricular ectopic beats from N to S, and adds the spans of AF and of flutter
 * to empty lists. `label` is that of the evidence. Returns false if memory runs out. */
bool qf_rhythm_decide(const qf_kernels *kernels, const qf_rhythm_evidence *evidence, char *label,
                      qf_span_list *af, qf_span_list *flutter, qf_rhythm *rhythm);

#endif

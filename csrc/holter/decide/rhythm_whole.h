/* The one rhythm of a recording, from those of its beats. */
#ifndef QF_HOLTER_DECIDE_RHYTHM_WHOLE_H
#define QF_HOLTER_DECIDE_RHYTHM_WHOLE_H

#include "holter/evidence/atria/summary.h"
#include "rhythm_evidence.h"
#include "rhythm_path.h"

/* A beat's rhythm is its atrial state, or one of these, which the earlier steps have decided. */
enum { QF_IN_BLOCK = QF_ATRIAL_STATES, QF_IN_VT, QF_IN_PACING, QF_BEAT_RHYTHMS };

/* False for a recording with too few beats, and for a short one that is noise. */
bool qf_can_judge_atria(const qf_rhythm_evidence *evidence);

/* `summary` is read for a short recording only. */
qf_rhythm qf_rhythm_of_recording(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                                 const qf_beat_scores *scores, const uint8_t *rhythms,
                                 const qf_summary_scores *summary);

#endif

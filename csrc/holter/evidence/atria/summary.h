/* The summary network: the rhythm of up to a minute, from a summary of its beats. */
#ifndef QF_HOLTER_ATRIA_SUMMARY_H
#define QF_HOLTER_ATRIA_SUMMARY_H

#include "flutter.h"
#include "scores.h"

/* Probabilities. */
typedef struct {
    float sinus, af, other;
    float af_by_beats;   /* the beat network's mean */
    float af_by_windows; /* the window network's; that mean if there is no window */
} qf_summary_scores;

/* The range holds two beats or more. */
qf_summary_scores qf_score_summary(const qf_kernels *kernels, const qf_atrial_beats *beats,
                                   const qf_beat_scores *scores, const qf_window_scores *windows,
                                   qf_beat_range range);

#endif

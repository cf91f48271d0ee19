/* The beat network: for each beat, the probabilities of AF and of S. */
#ifndef QF_HOLTER_ATRIA_BEATS_H
#define QF_HOLTER_ATRIA_BEATS_H

#include "scores.h"

/* Takes the scores' intervals, and fills in the rest. False if memory runs out. */
bool qf_score_atria(const qf_kernels *kernels, const qf_atrial_beats *beats, qf_beat_scores *scores);

#endif

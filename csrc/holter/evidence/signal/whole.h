/* Whether a short recording as a whole is too noisy to tell its rhythm, even where its beats can be found. */
#ifndef QF_HOLTER_SIGNAL_WHOLE_H
#define QF_HOLTER_SIGNAL_WHOLE_H

#include "scores.h"

typedef struct {
    block_measures mean;
    block_measures best;     /* the mean over the 7 s that are least noisy and doubtful */
    qf_beat_changes changes; /* means over the beats */
    float clean_share;
    float length;
} whole_inputs;

/* The log-odds that it is. The recording must have a block, and last at most QF_LONGEST_SHORT_S. */
float qf_score_whole(const qf_signal_scorer *scorer);

#endif

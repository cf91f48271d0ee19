/* The signal network: the log-odds of each state of a block, from its measures and those around it. */
#ifndef QF_HOLTER_SIGNAL_SCORES_H
#define QF_HOLTER_SIGNAL_SCORES_H

#include "blocks.h"

typedef enum {
    QF_SIGNAL_READABLE, /* its beats are right, be they those of a tachycardia */
    QF_SIGNAL_NOISE,
    QF_SIGNAL_LEAD_OFF,
    QF_SIGNAL_VF,
    QF_SIGNAL_STANDSTILL,
    QF_SIGNAL_STATES
} qf_signal_state;

/* The lull is the run of blocks without a sure beat in which a block lies. All is zero outside one. */
typedef struct {
    float length;
    float opens, ends;                   /* the recording: 1 or 0 */
    float largest_jump;                  /* at its edges too */
    float jump, roughness;               /* this and the next four are means over it */
    float vf, standstill, artefact;      /* by the watch */
    float peak;                          /* P waves are small, but not nothing */
    float jump_before, roughness_before; /* likewise, over the blocks before it */
    float vf_before;
} lull_inputs;

typedef struct {
    block_measures near[3];       /* the block before, its own, and the block after */
    block_measures before, after; /* means over 10 s */
    block_measures around;        /* and over a minute to either side */
    lull_inputs lull;
    float since_proof, until_proof;
    float since_start, until_end;
    float vf_since_proof; /* how much fibrillation the watch has seen since the last proven beats */
    float several_leads;
    float called_vf; /* the watch's verdict on the block: 1 or 0 */
} signal_inputs;

/* Scores blocks in rising order. */
typedef struct {
    const qf_kernels *kernels;
    const qf_signal_evidence *evidence;
    const qf_signal_block *blocks;
    size_t lull_end; /* the first block after the last lull that was measured */
    lull_inputs lull;
    size_t summed; /* the blocks that `vf_blocks` has taken in */
    float vf_blocks;
} qf_signal_scorer;

void qf_score_block(qf_signal_scorer *scorer, size_t block, float log_odds[QF_SIGNAL_STATES]);

/* The means of the measures of every `step`-th block from `first` to before `after`, which are cut to the
 * recording. They are zero where that leaves none. */
block_measures qf_mean_measures(const qf_signal_scorer *scorer, ptrdiff_t first, ptrdiff_t after, int step);

#endif

/* The measures of each block. The blocks are the detector's stretches, of 1.4 s. */
#ifndef QF_HOLTER_SIGNAL_BLOCKS_H
#define QF_HOLTER_SIGNAL_BLOCKS_H

#include "evidence.h"

/* Each lies between 0 and 1. */
typedef struct {
    float tachycardia, vf, standstill, artefact; /* the roots of the watch's probabilities */
    float called_tachycardia, called_beatless;   /* its verdict: 1 or 0 */
    float doubt, noise, peak;                    /* the cascade's */
    float lost;                                  /* the share that is missing or constant in every lead */
    float missing;                               /* the share that is missing */
    float beats;
    float least_confidence;   /* among them, stretched near 1 */
    float longest_interval;   /* that touches the block */
    float irregularity;       /* the largest change of interval */
    float proven;             /* 1 where the beats repeat their shape */
    float slope_over_earlier; /* its steepest slope against that of the QRS before it */
    float slope_over_later;
    float fill;            /* its mean slope against its steepest */
    float jump, roughness; /* of the contact, against the QRS before it */
    float mean_over_later; /* its mean slope against that of the later blocks with a QRS */
} block_measures;

#define QF_BLOCK_MEASURES ((int)(sizeof(block_measures) / sizeof(float)))
#define QF_MEASURE(name) (offsetof(block_measures, name) / sizeof(float))

/* The measures in 255ths, so that two weeks of them are small. */
typedef struct {
    uint8_t measures[QF_BLOCK_MEASURES];
    bool plain; /* sure, proven beats without a pause: readable, whatever lies around it */
    bool clean; /* proven beats on a quiet baseline */
} qf_signal_block;

/* A block for each stretch, for the caller to free; NULL if memory runs out. */
qf_signal_block *qf_measure_blocks(const qf_signal_evidence *evidence);

/* Maps a size to [0, 1), and its scale to a half. */
static inline float qf_squashed(float size, float scale)
{
    return size / (size + scale + QF_NO_ENERGY);
}

#endif

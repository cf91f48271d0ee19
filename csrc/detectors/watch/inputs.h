/* What the watch's large network sees of a block, through one lead. */
#ifndef QF_WATCH_INPUTS_H
#define QF_WATCH_INPUTS_H

#include "glance.h"
#include "texture.h"

#define SHOWN_LAGS 18

typedef struct {
    texture_shape shape;
    float size;           /* against the remembered QRS; zero if there is none */
    float against_middle; /* its mean slope against that of the block that is judged */
} block_inputs;

typedef struct {
    glance_inputs glance;
    block_inputs blocks[SEEN_BLOCKS];
    float correlations[SHOWN_LAGS];  /* of the middle three blocks */
    repetition near, far, of_slopes; /* of the middle three, of all, and of the middle three's slopes */
    float beat_against_peak;         /* the last beats' size: a spike beside them is steeper */
    float beat_likeness;             /* of the last beats to each other */
    float beat_sharpness, beat_size; /* of their mean */
    float after_beats;               /* the size of that mean's ST-T against its QRS */
    float interval_against_period;
} watch_inputs;

/* Fills all but `glance`. */
void qf_describe_lead(const qf_kernels *kernels, const trace *lead, texture ring[TEXTURE_RING],
                      const pulse *beats, int64_t block, watch_inputs *out);

#endif

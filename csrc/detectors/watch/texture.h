/* What a block of one lead looks like, whatever beats the cascade sees in it. Nothing depends on polarity. */
#ifndef QF_WATCH_TEXTURE_H
#define QF_WATCH_TEXTURE_H

#include "trace.h"

#define LAGS 64
#define TEXTURE_RING 8

/* How the values of a signal are spread. Each is from 0 to 1. */
typedef struct {
    float fill;     /* the mean magnitude over the root mean square */
    float flatness; /* the root mean square over the peak */
    float lopsided; /* the sum of cubes over that of their magnitudes */
} spread;

/* The strongest repetition at 90 to 600 a minute. */
typedef struct {
    float period;   /* in LAGS */
    float strength; /* the correlation at that lag */
    float trough;   /* the lowest at a shorter one */
    float echo;     /* the highest at twice that lag or more */
} repetition;

typedef struct {
    float live; /* the share outside gaps */
    spread wave, slopes, bends;
    float steepness,
        sharpness;   /* the size of the slopes over the wave's, and of the bends over the slopes' */
    float stillness; /* the share with hardly a slope */
    float wander;    /* the baseline's travel against the wave's size */
    repetition repeats;
} texture_shape;

typedef struct {
    int64_t number; /* of its block, plus TEXTURE_RING so that zero means none */
    texture_shape shape;
    float size, mean_slope; /* in the input's unit */
    float correlations[LAGS];
} texture;

/* The texture of a block, from a lead's ring of them; it is measured if it is not there. */
const texture *qf_texture(const qf_kernels *kernels, const trace *lead, texture ring[TEXTURE_RING],
                          int64_t block);
repetition qf_repetition(const float correlations[LAGS]);

#endif

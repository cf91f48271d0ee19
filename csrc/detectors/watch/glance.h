/* A first look at a block that the gate has stopped, from what is measured of every block anyway. A small
 * network then passes most such blocks, and spares them their textures and the large network. */
#ifndef QF_WATCH_GLANCE_H
#define QF_WATCH_GLANCE_H

#include "pulse.h"

/* A block is judged among this many to either side. */
#define WATCH_RADIUS 2
#define SEEN_BLOCKS (2 * WATCH_RADIUS + 1)

typedef struct {
    float peak, mean; /* against the remembered QRS; zero if there is none */
    float fill, sharpness, needle;
} slope_inputs;

typedef struct {
    pulse_trend block, recent, lasting;
    float age;          /* of the recording, up to a minute */
    float since_sure;   /* the time since the last sure beat */
    float intervals[4]; /* the open one, and the three before it */
    float irregularity;
    float usual_interval, interval_against_usual;
    float confidence; /* the mean of the last beats */
} pulse_inputs;

/* The block's least steep proposal, which may be a P wave at the edge of a standstill. Zero if it has none.
 */
typedef struct {
    float place; /* how far before the horizon, in blocks */
    float slope; /* against the remembered QRS */
    float sharpness;
    float confidence;
} faintest_inputs;

typedef struct {
    slope_inputs slopes[SEEN_BLOCKS];
    float memory_age, memory_fill, memory_sharpness, memory_needle;
    float several_leads;
    faintest_inputs faintest;
    pulse_inputs pulse;
} glance_inputs;

void qf_describe_pulse(const pulse *beats, pulse_inputs *out);
/* Fills all but `pulse` and `several_leads`. `faintest` may be NULL. */
void qf_describe_slopes(const trace *lead, const pulse *beats, const proposal *faintest, int64_t block,
                        glance_inputs *out);
/* Whether the block is surely ordinary. */
bool qf_glance_passes(const qf_kernels *kernels, int64_t block, const glance_inputs *inputs);

#endif

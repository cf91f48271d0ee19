/* One lead as the watch holds it. Places are indices into the wave (engine/wave.h). */
#ifndef QF_WATCH_TRACE_H
#define QF_WATCH_TRACE_H

#include <math.h>

#include "engine/lead.h"
#include "kernels/vectors.h"

#define WATCH_BLOCK 128    /* places */
#define WATCH_SECOND 90.0f /* places, roughly */
#define TRACE_BLOCKS 64
/* How far the high-pass filter reads to either side. */
#define HIGH_PASS_REACH 28
#define LONGEST_HIGH_PASS 448

/* Of the differences between neighbouring samples in a block. All are zero in a gap. */
typedef struct {
    float peak, mean; /* of their magnitudes */
    float fill;       /* the mean magnitude over the root mean square: 0.9 for a sine, 0.4 for an ECG */
    float sharpness;  /* the root mean square of their own differences over theirs: 0.3 for a P wave */
    float needle; /* how much steeper the input is than the wave at the peak: about 1 but in a pacing spike */
} block_slopes;

/* Likewise, of the tenth of a second around a beat. */
typedef struct {
    float peak, sharpness;
} beat_slopes;

/* The beats that the lead has lately shown. It outlasts any time without them. */
typedef struct {
    block_slopes slopes;
    int blocks; /* that it has learned from */
} qrs_memory;

typedef struct {
    const float *wave; /* the cascade's, at `place` */
    int64_t place;
    block_slopes blocks[TRACE_BLOCKS];
    int64_t measured;    /* blocks */
    block_slopes slopes; /* of the block that is being judged */
    qrs_memory memory;
} trace;

/* `samples` is the input from which the wave was made with this hop. */
void qf_trace_append(const qf_kernels *kernels, trace *lead, const qf_lead *samples, int hop, int64_t place,
                     const float *wave, int count);
/* The wave without what is slower than 1.4 Hz. Places before the start are zero. */
void qf_trace_high_pass(const qf_kernels *kernels, const trace *lead, int64_t place, int count, float *out);
beat_slopes qf_slopes_at(const trace *lead, int64_t place);
/* Takes in a block that has a sure beat, unless that looks like a P wave, a pacing spike or a tachycardia. */
void qf_remember_qrs(qrs_memory *memory, block_slopes slopes);

#define SPIKE_NEEDLE 2.3f

/* The wave is readable from a block before the start. */
static inline const float *trace_at(const trace *lead, int64_t place)
{
    return lead->wave + (place - lead->place);
}

static inline const block_slopes *slopes_of_block(const trace *lead, int64_t block)
{
    return lead->blocks + (uint64_t)block % TRACE_BLOCKS;
}

static inline float lane_largest(const float lanes[4])
{
    return QF_MAX(QF_MAX(lanes[0], lanes[2]), QF_MAX(lanes[1], lanes[3]));
}

/* Maps the ratio of two magnitudes to (-1, 1), like a quarter of its logarithm. */
static inline float compare_sizes(float a, float b)
{
    const float root_a = sqrtf(a);
    const float root_b = sqrtf(b);
    return root_a + root_b > 0 ? (root_a - root_b) / (root_a + root_b) : 0;
}

#endif

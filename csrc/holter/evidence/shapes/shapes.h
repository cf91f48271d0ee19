/* What does a beat look like? Keeps each lead's recent wave, cuts shapes from it, and compares them. */
#ifndef QF_HOLTER_SHAPES_H
#define QF_HOLTER_SHAPES_H

#include "beat.h"
#include "kernels/vectors.h"

/* About 3 minutes: what the pass feeds at a time, the detector's delay, and the search for P waves. */
#define QF_WAVE_RING 16384
/* This many samples can be read on from any place. */
#define QF_WAVE_SPAN 256
/* Shapes are compared at shifts of up to this many samples, some 20 ms. */
#define QF_LARGEST_SHIFT 2

typedef struct {
    float samples[QF_WAVE_RING + QF_WAVE_SPAN];
} qf_wave_ring;

/* A QRS to compare others with. */
typedef struct {
    float qrs[QF_SHAPE_LEADS][QF_QRS_LENGTH];
    float slope[QF_SHAPE_LEADS][QF_QRS_LENGTH];
    float energy[QF_SHAPE_LEADS];
    float slope_energy[QF_SHAPE_LEADS];
} qf_pattern;

typedef struct {
    float distance; /* 0 for the same QRS, 1 for an unrelated one, 2 for its mirror image */
    float lag;      /* how many samples later than the pattern the shape lies */
} qf_likeness;

void qf_wave_ring_init(qf_wave_ring *ring);
void qf_wave_ring_add(qf_wave_ring *ring, int64_t place, const float *wave, int count);

static inline const float *qf_wave_ring_at(const qf_wave_ring *ring, int64_t place)
{
    return ring->samples + (place & (QF_WAVE_RING - 1));
}

/* Cuts one lead of a shape with its mark at a fractional place. Where the lead is constant the result is
 * all zeros, and false is returned. */
bool qf_cut_shape(const qf_kernels *kernels, const qf_wave_ring *ring, double place, float *out);

void qf_pattern_from(const qf_shape *shape, qf_pattern *out);
/* Compares at a whole shift, which it refines by up to a sample. Each lead counts by its weight. */
qf_likeness qf_compare(const qf_pattern *pattern, const qf_shape *shape, const float *weight, int shift);
/* The same at the best shift. */
qf_likeness qf_compare_shifted(const qf_pattern *pattern, const qf_shape *shape, const float *weight);

/* Moves a running mean towards a shape, in the leads that have weight. */
void qf_blend_shape(qf_shape *mean, const qf_shape *shape, const float *weight, float gain);

#endif

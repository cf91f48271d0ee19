/* How sharp is the signal? A pacing spike is far sharper than any QRS. */
#ifndef QF_HOLTER_SHARPNESS_H
#define QF_HOLTER_SHARPNESS_H

#include "held.h"

/* The longest stretch that can be measured at once. */
#define QF_LONGEST_SHARP_S 0.5

/* A stretch of one lead. */
typedef struct {
    const qf_held_samples *held;
    float *samples; /* with a margin to either side */
    float *sharpness;
    int length;
} qf_sharp_stretch;

/* The sharpest event of a stretch. */
typedef struct {
    int at;
    float sharpness;
    float range; /* of the samples within 12 ms */
    float step;  /* between the first and the last of those */
} qf_sharp_event;

bool qf_sharp_init(qf_sharp_stretch *stretch, const qf_held_samples *held);
void qf_sharp_free(qf_sharp_stretch *stretch);
/* The length is a multiple of 4. Returns whether all samples are there. */
bool qf_sharp_measure(qf_sharp_stretch *stretch, int lead, int64_t start, int length);
qf_sharp_event qf_sharpest(const qf_sharp_stretch *stretch);
/* The highest less the lowest of n values, a multiple of 4. */
float qf_peak_to_peak(const float *x, int n);

#endif

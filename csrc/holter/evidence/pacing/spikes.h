/* How much like a pacing spike is the sharpest event at the start of a beat? The networks are told. */
#ifndef QF_HOLTER_SPIKES_H
#define QF_HOLTER_SPIKES_H

#include "sharpness.h"

/* A ventricular spike lies within this of its beat's mark. */
#define QF_SPIKE_BEFORE_S 0.2
#define QF_SPIKE_AFTER_S 0.04

/* In the lead where the event stands out most. */
typedef struct {
    float measured;   /* 0 if it was not looked for */
    float salience;   /* log of its sharpness over the mean there */
    float narrowness; /* log of its sharpness over the signal's range within 12 ms */
    float height;     /* log of its sharpness over the beat's range */
    float time_s;     /* from the mark */
} qf_spike;

qf_spike qf_find_spike(qf_sharp_stretch *stretch, int64_t mark);

#endif

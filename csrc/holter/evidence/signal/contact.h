/* Do the electrodes touch the skin? The detector's wave cannot tell: it has lost the mains hum, and the step
 * to a rail. So a few of the input's own samples are probed in each block. */
#ifndef QF_HOLTER_CONTACT_H
#define QF_HOLTER_CONTACT_H

#include "kernels/kernels.h"

#define QF_PROBES 3
#define QF_PROBE_SAMPLES 4

/* In the input's unit. Of the lead with the best contact, since one is enough; a constant lead has none. */
typedef struct {
    float jump;      /* of the baseline, since the block before */
    float roughness; /* the size of second differences between the waves: hum, or muscle */
} qf_contact;

typedef struct {
    double samples[QF_PROBES * QF_PROBE_SAMPLES];
    double baseline;
} qf_probed_lead;

typedef struct {
    int leads;
    int64_t block_length, spacing; /* in samples */
    int64_t length;                /* of the stream so far */
    int taken;                     /* samples of the open block */
    qf_probed_lead *probed;
    qf_contact *blocks;
    size_t count, capacity;
} qf_contact_meter;

/* The first two return false if memory runs out. */
bool qf_contact_init(qf_contact_meter *meter, double fs, int leads, int64_t block_length);
bool qf_contact_push(qf_contact_meter *meter, qf_column first, ptrdiff_t lead_stride, int64_t n);
void qf_contact_free(qf_contact_meter *meter);

#endif

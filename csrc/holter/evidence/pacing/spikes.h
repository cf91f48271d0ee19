/* Is there a pacing spike before a beat? The wave is too smooth to tell, so this looks at the samples. */
#ifndef QF_HOLTER_SPIKES_H
#define QF_HOLTER_SPIKES_H

#include "kernels/kernels.h"

/* Spikes are sought in the recording's first leads. */
#define QF_SPIKE_LEADS 3

/* The sharpest event from 280 ms before a mark to 40 ms after, in the lead where it stands out most. */
typedef struct {
    bool measured;
    float salience;   /* log of its sharpness over the mean there */
    float narrowness; /* log of its sharpness over the signal's range within 12 ms */
    float height;     /* log of its sharpness over the beat's range */
    float time_s;     /* from the mark */
} qf_spike;

/* Beats are reported late, so the end of each chunk is held until the next ones have been pushed. */
typedef struct {
    const qf_kernels *kernels;
    double fs;
    int leads;
    double offset[QF_SPIKE_LEADS];
    float *held; /* a ring for each lead */
    int held_length;
    float *scratch;

    int64_t chunk_start;
    int64_t chunk_length;
    qf_column chunk;
    ptrdiff_t lead_stride;
} qf_spike_finder;

bool qf_spikes_init(qf_spike_finder *finder, const qf_kernels *kernels, double fs, int leads);
void qf_spikes_free(qf_spike_finder *finder);
/* The chunk must stay valid until qf_spikes_leave_chunk. */
void qf_spikes_enter_chunk(qf_spike_finder *finder, qf_column first, ptrdiff_t lead_stride, int64_t n);
void qf_spikes_leave_chunk(qf_spike_finder *finder);
qf_spike qf_find_spike(const qf_spike_finder *finder, int64_t mark);

#endif

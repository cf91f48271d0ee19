/* The recent samples of the first leads. The wave is too smooth to show a pacing spike, and beats are
 * reported late, so the end of each chunk is held until the next ones have been pushed. */
#ifndef QF_HOLTER_HELD_H
#define QF_HOLTER_HELD_H

#include "kernels/kernels.h"

#define QF_HELD_LEADS 3
/* Every beat has been reported by this long after it. The samples are held for some seconds more. */
#define QF_LONGEST_DELAY_S 24.0

typedef struct {
    const qf_kernels *kernels;
    double fs;
    int leads;
    double offset[QF_HELD_LEADS];
    float *rings; /* one a lead */
    int ring_length;

    int64_t chunk_start;
    int64_t chunk_length;
    qf_column chunk;
    ptrdiff_t lead_stride;
} qf_held_samples;

bool qf_held_init(qf_held_samples *held, const qf_kernels *kernels, double fs, int leads);
void qf_held_free(qf_held_samples *held);
/* The chunk must stay valid until qf_held_leave_chunk. */
void qf_held_enter_chunk(qf_held_samples *held, qf_column first, ptrdiff_t lead_stride, int64_t n);
void qf_held_leave_chunk(qf_held_samples *held);
/* Returns whether all samples are there. */
bool qf_held_read(const qf_held_samples *held, int lead, int64_t start, int count, float *out);

/* At least 1. */
static inline int qf_samples_in(const qf_held_samples *held, double seconds)
{
    return QF_MAX((int)(seconds * held->fs + 0.5), 1);
}

#endif

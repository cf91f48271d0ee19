#include "held.h"

#include <math.h>
#include <stdlib.h>

#define HELD_S (QF_LONGEST_DELAY_S + 4)

bool qf_held_init(qf_held_samples *held, const qf_kernels *kernels, double fs, int leads)
{
    *held = (qf_held_samples){.kernels = kernels, .fs = fs, .leads = QF_MIN(leads, QF_HELD_LEADS)};
    held->ring_length = qf_samples_in(held, HELD_S);
    held->rings = malloc((size_t)(held->leads * held->ring_length) * sizeof(float));
    return held->rings != NULL;
}

void qf_held_free(qf_held_samples *held)
{
    free(held->rings);
}

static qf_column chunk_from(const qf_held_samples *held, int lead, int64_t position)
{
    qf_column column = held->chunk;
    column.data += (position - held->chunk_start) * column.stride + lead * held->lead_stride;
    return column;
}

void qf_held_enter_chunk(qf_held_samples *held, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    held->chunk = first;
    held->lead_stride = lead_stride;
    held->chunk_length = n;
    for (int l = 0; l < held->leads && n > 0 && held->chunk_start == 0; l++) {
        const double value = qf_column_at(chunk_from(held, l, 0), 0);
        held->offset[l] = fabs(value) < QF_LARGEST_SAMPLE ? value : 0;
    }
}

void qf_held_leave_chunk(qf_held_samples *held)
{
    const int64_t end = held->chunk_start + held->chunk_length;
    for (int64_t position = QF_MAX(held->chunk_start, end - held->ring_length); position < end;) {
        const int at = (int)(position % held->ring_length);
        const int count = (int)QF_MIN(end - position, held->ring_length - at);
        for (int l = 0; l < held->leads; l++)
            held->kernels->convert(chunk_from(held, l, position), count, held->offset[l],
                                   held->rings + l * held->ring_length + at);
        position += count;
    }
    held->chunk_start = end;
    held->chunk_length = 0;
}

bool qf_held_read(const qf_held_samples *held, int lead, int64_t start, int count, float *out)
{
    const int64_t oldest = QF_MAX(held->chunk_start - held->ring_length, 0);
    if (start < oldest || start + count > held->chunk_start + held->chunk_length) return false;
    const int from_ring = (int)QF_MAX(0, QF_MIN(held->chunk_start - start, count));
    const float *ring = held->rings + lead * held->ring_length;
    int at = from_ring ? (int)(start % held->ring_length) : 0;
    for (int i = 0; i < from_ring; i++) {
        out[i] = ring[at];
        if (!(fabsf(out[i]) < QF_LARGEST_SAMPLE)) return false;
        at = at + 1 < held->ring_length ? at + 1 : 0;
    }
    if (from_ring == count) return true;
    return held->kernels->convert(chunk_from(held, lead, start + from_ring), count - from_ring,
                                  held->offset[lead], out + from_ring);
}

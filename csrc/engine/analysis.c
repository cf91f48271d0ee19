#include "analysis.h"

#include <stdlib.h>

#include "aligned.h"

bool qf_analysis_init(qf_analysis *a, int hop)
{
    a->hop = hop;
    a->batch = QF_MIN(QF_ANALYSIS_FRAMES, QF_ROUND_UP(QF_BLOCK / hop, 16));
    a->stride = a->batch + 16;
    a->taps = calloc((size_t)(8 * hop), sizeof(float));
    a->memory = calloc((size_t)(QF_ROUND_UP(hop, 4) * a->stride + 16), sizeof(float));
    a->rows = qf_aligned(a->memory);
    return a->taps && a->memory;
}

void qf_analysis_free(qf_analysis *a)
{
    free(a->taps);
    free(a->memory);
}

int qf_analysis_ready(const qf_analysis *a, const qf_stream *stream, int64_t frame)
{
    return (int)QF_MIN(stream->end / a->hop - frame, a->batch);
}

void qf_analysis_run(qf_analysis *a, const qf_stream *stream, int lead, int64_t frame, int count,
                     float *const out[4])
{
    const float *x = qf_lead_at(stream->lead + lead, (frame - 3) * a->hop);
    qf_upcoming *upcoming = &stream->lead[lead].upcoming;
    stream->kernels->analyse(x, a->hop, count, a->taps, a->rows, *upcoming, out);
    upcoming->address += (uintptr_t)(count * a->hop * upcoming->bytes_per_sample);
}

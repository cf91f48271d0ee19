#include "needle.h"

/* The largest bend of hum or noise is less than so many times the mean one. */
#define USUAL_CREST 3.0f

float qf_cascade_needle(const qf_stream *stream, int lead, int hop, int64_t place)
{
    const int n = QF_ROUND_UP(3 * hop, 8);
    const int64_t first = (int64_t)qf_wave_sample(hop, (double)place) - n / 2;
    const qf_bends bends =
        stream->kernels->bends(qf_lead_at(stream->lead + lead, first), n, needle_reach(stream->fs));
    return QF_MAX(bends.peak - USUAL_CREST * bends.sum / (float)n, 0);
}

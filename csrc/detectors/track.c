#include "track.h"

#include <stdlib.h>
#include <string.h>

/* Not a power of two, at which the phases would compete for the same cache sets. */
#define PHASE_STRIDE (QF_TRACK_BATCH + 48)

bool qf_track_init(qf_track *t, const qf_stream *stream, double least_rate_hz, double null_hz, double kept_s)
{
    const int hop = QF_MAX((int)(stream->fs / least_rate_hz), 1);
    const double half_width = stream->fs / null_hz;
    *t = (qf_track){.kernels = stream->kernels, .hop = hop, .rate_hz = stream->fs / hop, .reach = (int)ceil(half_width) - 1};
    t->kept = qf_track_positions(t, kept_s);
    t->capacity = t->kept + QF_TRACK_BATCH;
    t->origin = -t->kept;
    t->rows = calloc((size_t)(QF_TRACK_ROWS * (t->capacity + QF_PAD)), sizeof(float));
    t->taps = calloc((size_t)(2 * t->reach + 1), sizeof(qf_tap));
    t->phases = calloc((size_t)(QF_ROUND_UP(hop, 4) * PHASE_STRIDE), sizeof(float));
    if (!t->rows || !t->taps || !t->phases) return false;
    const double area = (2 * t->reach + 1) * half_width - t->reach * (t->reach + 1.0);
    for (int k = 0; k <= 2 * t->reach; k++)
        t->taps[k] = (qf_tap){k % hop * PHASE_STRIDE + k / hop, (float)((half_width - abs(k - t->reach)) / area)};
    return true;
}

void qf_track_free(qf_track *t) { free(t->rows), free(t->taps), free(t->phases); }

bool qf_track_step(qf_track *t, const qf_stream *stream)
{
    t->start += t->count;
    const int64_t ready = (stream->end - t->reach + t->hop - 1) / t->hop - t->start;
    t->count = (int)QF_MAX(QF_MIN(ready, QF_TRACK_BATCH), 0);
    if (!t->count) return false;
    if (t->start + t->count - t->origin > t->capacity) {
        for (int row = 0; row < QF_TRACK_ROWS; row++)
            memmove(qf_track_at(t, row, t->origin), qf_track_at(t, row, t->start - t->kept), (size_t)t->kept * sizeof(float));
        t->origin = t->start - t->kept;
    }
    const float *x = qf_lead_at(stream->lead, t->start * t->hop - t->reach);
    if (t->hop > 1) t->kernels->polyphase(x, t->hop, t->count + 2 * t->reach / t->hop, t->phases, PHASE_STRIDE);
    t->kernels->fir(t->hop > 1 ? t->phases : x, t->taps, 2 * t->reach + 1, t->count, qf_track_at(t, 0, t->start));
    return true;
}

float *qf_track_filter(qf_track *t, const qf_filter *filter, int from, int to)
{
    t->lag[to] = t->lag[from] + filter->reach;
    float *out = qf_track_at(t, to, t->start - t->lag[to]);
    t->kernels->fir(qf_track_at(t, from, t->start - t->lag[to]), filter->taps, filter->count, t->count, out);
    return out;
}

void qf_filter_add_mean(qf_filter *filter, double from, double to, double gain)
{
    for (int k = (int)floor(from + 0.5); k - 0.5 < to; k++) {
        int i = 0;
        while (i < filter->count && filter->taps[i].offset != k) i++;
        filter->count = QF_MAX(filter->count, i + 1);
        filter->reach = QF_MAX(filter->reach, k);
        filter->taps[i].offset = k;
        filter->taps[i].weight += (float)(gain * (fmin(to, k + 0.5) - fmax(from, k - 0.5)) / (to - from));
    }
}

#include <stdlib.h>

#include "method.h"

/* Kernels may read this far past a lead's end: eight frames of the slowest bank. */
#define SLACK_S 0.5
/* A mark this near a gap or an end is where the signal was cut, not a peak. */
#define EDGE_S 0.012

struct qf_detector {
    qf_stream stream;
    const qf_method *method;
    void *state;
    qf_status status;
    int64_t length, last_beat, edge;
    qf_results results;
    size_t beat_capacity, stretch_capacity;
    qf_wave_listener listener;
    void *listener_context;
};

qf_status qf_detector_create(const char *name, double fs, int leads, const qf_kernels *kernels,
                             qf_detector **out)
{
    const qf_method *method = qf_method_named(name);
    *out = NULL;
    if (!method || !(fs >= QF_LOWEST_RATE_HZ && fs <= QF_HIGHEST_RATE_HZ) || leads < 1 ||
        leads > QF_MOST_LEADS)
        return QF_BAD_ARGUMENT;
    qf_detector *d = calloc(1, sizeof *d);
    if (!d) return QF_NO_MEMORY;
    qf_stream *stream = &d->stream;
    *stream =
        (qf_stream){.fs = fs, .leads = method->multilead ? leads : 1, .kernels = kernels, .detector = d};
    d->method = method;
    d->last_beat = -1;
    d->edge = qf_samples(stream, EDGE_S);
    stream->lead = calloc((size_t)stream->leads, sizeof(qf_lead));
    bool ready = stream->lead != NULL;
    for (int l = 0; ready && l < stream->leads; l++)
        ready = qf_lead_init(stream->lead + l, fs, qf_samples(stream, method->history_s), QF_BLOCK,
                             qf_samples(stream, SLACK_S) + 2 * QF_PAD);
    if (!ready || !(d->state = method->create(stream))) {
        qf_detector_destroy(d);
        return QF_NO_MEMORY;
    }
    *out = d;
    return QF_OK;
}

void qf_detector_destroy(qf_detector *d)
{
    if (!d) return;
    if (d->state) d->method->destroy(d->state);
    for (int l = 0; d->stream.lead && l < d->stream.leads; l++) qf_lead_free(d->stream.lead + l);
    free(d->stream.lead);
    free(d->results.beats);
    free(d->results.stretches);
    free(d);
}

/* Interleaved leads share out the next block's memory in equal parts. */
static qf_upcoming upcoming_of(qf_column first, ptrdiff_t lead_stride, int lead, int64_t start)
{
    const int size = first.type == QF_INT16 ? 2 : first.type == QF_FLOAT32 ? 4 : 8;
    const ptrdiff_t step = lead_stride == size && first.stride > size ? size * QF_BLOCK : lead_stride;
    return (qf_upcoming){(uintptr_t)first.data + (uintptr_t)(start * first.stride + lead * step), size};
}

static void feed(qf_detector *d, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    qf_stream *stream = &d->stream;
    for (int64_t done = 0; done < n && d->status == QF_OK;) {
        const int count = (int)QF_MIN(n - done, QF_BLOCK);
        int64_t settled = INT64_MAX;
        for (int l = 0; l < stream->leads; l++) {
            const qf_column column = {first.data + done * first.stride + l * lead_stride, first.type,
                                      first.stride};
            qf_lead_append(stream->lead + l, stream->kernels, column, count);
            stream->lead[l].upcoming = done + count < n && first.stride
                                           ? upcoming_of(first, lead_stride, l, done + count)
                                           : (qf_upcoming){0};
            settled = QF_MIN(settled, qf_lead_settled(stream->lead + l));
        }
        done += count;
        while (stream->end < settled || (done == n && !stream->idle)) {
            stream->end = QF_MAX(stream->end, QF_MIN(settled, stream->end + QF_BLOCK));
            stream->idle = done == n && stream->end >= settled;
            d->method->process(d->state, stream);
        }
    }
}

qf_status qf_detector_push(qf_detector *d, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    if (d->status == QF_OK) d->length += n;
    feed(d, first, lead_stride, n);
    return d->status;
}

qf_status qf_detector_flush(qf_detector *d)
{
    const double missing = NAN;
    feed(d, (qf_column){(const char *)&missing, QF_FLOAT64, 0}, 0, qf_samples(&d->stream, d->method->tail_s));
    if (d->status == QF_NO_MEMORY) return d->status;
    d->status = QF_FINISHED;
    return QF_OK;
}

qf_results *qf_detector_results(qf_detector *d)
{
    return &d->results;
}

void qf_detector_listen(qf_detector *d, qf_wave_listener listener, void *context)
{
    d->listener = listener;
    d->listener_context = context;
}

void qf_emit_wave(const qf_stream *stream, int lead, int64_t place, const float *wave, int count)
{
    const qf_detector *d = stream->detector;
    if (d->listener) d->listener(d->listener_context, lead, place, wave, count);
}

/* The array, with room for one more item unless memory has run out. */
static void *reserve(qf_detector *d, void *items, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity) return items;
    const size_t wanted = 2 * count + 256;
    void *larger = realloc(items, wanted * size);
    if (larger)
        *capacity = wanted;
    else
        d->status = QF_NO_MEMORY;
    return larger ? larger : items;
}

void qf_emit(const qf_stream *stream, qf_beat beat)
{
    qf_detector *d = stream->detector;
    qf_results *r = &d->results;
    if (beat.sample <= d->last_beat || beat.sample >= d->length) return;
    const qf_lead *lead = stream->lead + beat.lead;
    const bool at_gap =
        !qf_lead_whole_since(lead, beat.sample - d->edge) &&
        (qf_lead_in_gap(lead, beat.sample - d->edge) || qf_lead_in_gap(lead, beat.sample + d->edge));
    /* A recorder may leave out the crests of a tachycardia that reaches its rails. */
    if (at_gap && !beat.ventricular) return;
    r->beats = reserve(d, r->beats, r->beat_count, &d->beat_capacity, sizeof beat);
    if (d->status == QF_OK) r->beats[r->beat_count++] = beat;
    d->last_beat = beat.sample;
}

void qf_emit_stretch(const qf_stream *stream, const qf_stretch *stretch)
{
    qf_detector *d = stream->detector;
    qf_results *r = &d->results;
    if (stretch->start >= d->length) return;
    r->stretches = reserve(d, r->stretches, r->stretch_count, &d->stretch_capacity, sizeof *stretch);
    if (d->status == QF_OK) r->stretches[r->stretch_count++] = *stretch;
}

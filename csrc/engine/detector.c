#include "detector.h"

#include <stdlib.h>

#include "method.h"

/* Kernels may read this far past a lead's end: eight frames of the slowest bank. */
#define SLACK_S 0.5
#define EDGE_S 0.012

struct qf_detector {
    qf_stream stream;
    const qf_method *method;
    void *state;
    qf_output output;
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
    *stream = (qf_stream){
        .fs = fs, .leads = method->multilead ? leads : 1, .kernels = kernels, .output = &d->output};
    d->method = method;
    d->output.last_beat = -1;
    d->output.edge = qf_samples(stream, EDGE_S);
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
    free(d->output.results.beats);
    free(d->output.results.stretches);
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
    for (int64_t done = 0; done < n && d->output.status == QF_OK;) {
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
    if (d->output.status == QF_OK) d->output.length += n;
    feed(d, first, lead_stride, n);
    return d->output.status;
}

qf_status qf_detector_flush(qf_detector *d)
{
    const double missing = NAN;
    feed(d, (qf_column){(const char *)&missing, QF_FLOAT64, 0}, 0, qf_samples(&d->stream, d->method->tail_s));
    if (d->output.status == QF_NO_MEMORY) return d->output.status;
    d->output.status = QF_FINISHED;
    return QF_OK;
}

qf_results *qf_detector_results(qf_detector *d)
{
    return &d->output.results;
}

void qf_detector_listen(qf_detector *d, qf_wave_listener listener, void *context)
{
    d->output.listener = listener;
    d->output.listener_context = context;
}

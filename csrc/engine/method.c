#include "method.h"

#include <stdlib.h>

void qf_emit_wave(const qf_stream *stream, int lead, int64_t place, const float *wave, int count)
{
    const qf_output *out = stream->output;
    if (out->listener) out->listener(out->listener_context, lead, place, wave, count);
}

/* The array, with room for one more item unless memory has run out. */
static void *reserve(qf_output *out, void *items, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity) return items;
    const size_t wanted = 2 * count + 256;
    void *larger = realloc(items, wanted * size);
    if (larger)
        *capacity = wanted;
    else
        out->status = QF_NO_MEMORY;
    return larger ? larger : items;
}

void qf_emit(const qf_stream *stream, qf_beat beat)
{
    qf_output *out = stream->output;
    qf_results *r = &out->results;
    if (beat.sample <= out->last_beat || beat.sample >= out->length) return;
    const qf_lead *lead = stream->lead + beat.lead;
    const bool at_gap =
        !qf_lead_whole_since(lead, beat.sample - out->edge) &&
        (qf_lead_in_gap(lead, beat.sample - out->edge) || qf_lead_in_gap(lead, beat.sample + out->edge));
    /* A recorder may leave out the crests of a tachycardia that reaches its rails. */
    if (at_gap && !beat.ventricular) return;
    r->beats = reserve(out, r->beats, r->beat_count, &out->beat_capacity, sizeof beat);
    if (out->status == QF_OK) r->beats[r->beat_count++] = beat;
    out->last_beat = beat.sample;
}

void qf_emit_stretch(const qf_stream *stream, const qf_stretch *stretch)
{
    qf_output *out = stream->output;
    qf_results *r = &out->results;
    if (stretch->start >= out->length) return;
    r->stretches = reserve(out, r->stretches, r->stretch_count, &out->stretch_capacity, sizeof *stretch);
    if (out->status == QF_OK) r->stretches[r->stretch_count++] = *stretch;
}

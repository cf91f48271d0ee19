#include "front.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/lot.h"

/* Frames of silence before the start, for the first candidates to look back on. */
#define PRELUDE_FRAMES 32
#define BATCH_FRAMES (4 * QF_WAVE_PIECE)
#define ROW (BATCH_FRAMES + QF_PAD)
#define PHASE_ROW (ROW + 16)

/* The bank takes even and odd functions in turn. The bands are 5.6 Hz wide. */
static const int BANDS[4] = {2, 1, 4, 3};
static const float BAND_WEIGHTS[4] = {1, 0.3f, 2, 2}; /* of their powers */

bool qf_cascade_front_init(front_end *front, const qf_stream *stream)
{
    front->lead = calloc((size_t)stream->leads, sizeof *front->lead);
    if (!front->lead || !qf_resampler_init(&front->resampler, stream)) return false;
    front->hop = qf_frame_hop(stream->fs);
    float basis[2 * PHASES][5];
    qf_lot_basis(2 * PHASES, 5, basis[0]);
    for (int t = 0; t < 2 * PHASES; t++)
        for (int b = 0; b < 4; b++) front->lot_taps[4 * t + b] = sqrtf(BAND_WEIGHTS[b]) * basis[t][BANDS[b]];
    front->wave_hz = (float)(PHASES * stream->fs / front->hop);
    front->origin = -PRELUDE_FRAMES;
    return true;
}

void qf_cascade_front_free(front_end *front)
{
    qf_resampler_free(&front->resampler);
    free(front->lead);
}

static void forget_old_frames(front_end *front, int leads)
{
    const ptrdiff_t old = (ptrdiff_t)(front->frames - front->origin) - KEPT_FRAMES;
    for (lead_rows *rows = front->lead; rows < front->lead + leads; rows++) {
        memmove(rows->wave, rows->wave + PHASES * old, PHASES * KEPT_FRAMES * sizeof(float));
        memmove(rows->broad, rows->broad + old, KEPT_FRAMES * sizeof(float));
        memmove(rows->sharp, rows->sharp + old, KEPT_FRAMES * sizeof(float));
    }
    front->origin += old;
}

/* The new powers start at power[2], after room for the last two. */
static void envelope(const qf_kernels *kernels, float *power, int count, float tail[2], float *out)
{
    memcpy(power, tail, 2 * sizeof(float));
    kernels->envelope(power, count, out);
    memcpy(tail, power + count, 2 * sizeof(float));
}

/* Pieces end where they complete the envelopes of a block, so the first is a short one. */
static int64_t piece_end(int64_t frame)
{
    return QF_ROUND_UP(frame + 1 - ENVELOPE_LAG + QF_WAVE_PIECE, QF_WAVE_PIECE) - QF_WAVE_PIECE +
           ENVELOPE_LAG;
}

/* How many frames of whole pieces make the next batch. */
static int frames_ready(const front_end *front, const qf_stream *stream)
{
    const int64_t limit = QF_MIN(stream->end / front->hop, front->frames + BATCH_FRAMES);
    int64_t end = front->frames;
    while (piece_end(end) <= limit) end = piece_end(end);
    return (int)(end - front->frames);
}

static void advance_lead(front_end *front, const qf_stream *stream, int lead, int count)
{
    const qf_kernels *kernels = stream->kernels;
    lead_rows *rows = front->lead + lead;
    const ptrdiff_t at = (ptrdiff_t)(front->frames - front->origin);
    for (int64_t frame = front->frames; frame < front->frames + count; frame = piece_end(frame))
        qf_resample(&front->resampler, stream, lead, frame, (int)(piece_end(frame) - frame),
                    rows->wave + PHASES * (frame - front->origin));
    _Alignas(64) float phases[PHASES][PHASE_ROW];
    kernels->polyphase(rows->wave + PHASES * (at - 3), PHASES, QF_ROUND_UP(count, 16) + 3, phases[0],
                       PHASE_ROW);
    float broad[2 + ROW];
    float sharp[2 + ROW];
    kernels->band_powers((const float *)phases, PHASE_ROW, count, front->lot_taps, broad + 2, sharp + 2);
    envelope(kernels, broad, count, rows->broad_tail, rows->broad + at - ENVELOPE_LAG);
    envelope(kernels, sharp, count, rows->sharp_tail, rows->sharp + at - ENVELOPE_LAG);
}

bool qf_cascade_front_advance(front_end *front, const qf_stream *stream, qf_watch *watch)
{
    const int count = frames_ready(front, stream);
    if (!count) return false;
    if (front->frames - front->origin + count > HELD_FRAMES) forget_old_frames(front, stream->leads);
    const int64_t place = PHASES * front->frames;
    for (int lead = 0; lead < stream->leads; lead++) {
        advance_lead(front, stream, lead, count);
        qf_watch_wave(watch, lead, place, wave_at(front, lead, place), PHASES * count);
    }
    front->frames += count;
    return true;
}

/* The default detector; docs/cascade.md describes it. Its steps, each a file with its own state:
 *
 *   front       samples -> a 90 Hz wave -> envelopes, at 22.5 frames a second
 *   blocks      32 frames -> a level, and the leads to look through
 *   candidates  the peaks of the fused envelope
 *   steady      settles those of steady rhythm, as masks of bits; the others become candidates
 *   shape       two networks judge each candidate by itself
 *   context     a third judges the doubtful among their neighbours, with rhythm and templates
 *   select      the best sequence
 *   marks       a beat for each of its candidates
 *   quality     a stretch for each block
 *
 * Beats and stretches then pass through the watch (detectors/watch).
 *
 * Each step stays a fixed number of frames behind the one before, and looks no further ahead than that, so
 * results do not depend on how the samples arrive.
 */
#include <stdlib.h>

#include "context.h"
#include "engine/fetch.h"
#include "gaps.h"
#include "marks.h"
#include "quality.h"
#include "select.h"
#include "shape.h"
#include "steady.h"

/* After this long without one sure beat there is probably no ECG, and a beat needs better odds. */
#define PATIENCE_FRAMES 1350 /* a minute */
#define SURE_LOGIT 5.0f
#define LEAST_LOGIT_WITHOUT_ECG 2.5f
#define LEAST_LOGIT_ON_FLAT_LINE (-4.0f)

/* A block's needles are measured once it is levelled. That takes over five blocks, of up to 1.7 s. */
#define HISTORY_S 9.5

typedef struct {
    scene signal;
    candidate_finder finder;
    steady_rhythm steady;
    context_step context;
    selector selection;
    lead_marks *marks;
    quality_meter quality;
    qf_watch *watch;
    int64_t decided; /* candidates */
    int64_t last_sure_frame;
    candidate_list *candidates;
    batch *batch;
} cascade;

static void destroy(void *state)
{
    cascade *d = state;
    qf_cascade_front_free(&d->signal.front);
    qf_cascade_blocks_free(&d->signal.blocks);
    qf_cascade_steady_free(&d->steady);
    qf_cascade_context_free(&d->context);
    qf_cascade_quality_free(&d->quality);
    qf_watch_destroy(d->watch);
    free(d->marks);
    free(d->candidates);
    free(d->batch);
    free(d);
}

static bool init(cascade *d, const qf_stream *stream)
{
    d->signal.kernels = stream->kernels;
    d->signal.stream = stream;
    if (!qf_cascade_front_init(&d->signal.front, stream)) return false;
    const float wave_hz = d->signal.front.wave_hz;
    d->selection = qf_cascade_selector(wave_hz);
    d->marks = qf_cascade_new_marks(stream, wave_hz);
    d->watch = qf_watch_create(stream);
    /* These two are large, and a short recording touches little of them. */
    d->candidates = malloc(sizeof *d->candidates);
    d->batch = malloc(sizeof *d->batch);
    if (!d->marks || !d->watch || !d->candidates || !d->batch) return false;
    d->candidates->count = 0;
    return qf_cascade_blocks_init(&d->signal.blocks, stream) &&
           qf_cascade_steady_init(&d->steady, stream->leads) &&
           qf_cascade_context_init(&d->context, stream->leads, wave_hz) &&
           qf_cascade_quality_init(&d->quality, stream->leads);
}

static void *create(const qf_stream *stream)
{
    cascade *d = calloc(1, sizeof *d);
    if (!d || init(d, stream)) return d;
    destroy(d);
    return NULL;
}

static bool no_ecg_lately(const cascade *d, int64_t frame)
{
    return frame - d->last_sure_frame > PATIENCE_FRAMES;
}

static void judge_block(cascade *d, int64_t block)
{
    block_peaks peaks;
    if (!qf_cascade_find_peaks(&d->finder, &d->signal, block, &peaks)) return;
    const sorted_peaks sorted = qf_cascade_sort_peaks(&d->steady, &d->signal, &peaks);
    if (!(sorted.unusual | peaks.fillers)) {
        for (frame_mask left = sorted.beats; left; left &= left - 1)
            set_candidate(next_in_list(d->candidates), &peaks, qf_lowest_bit(left), true);
        return;
    }
    candidate_group group;
    group.block = block;
    group.count = 0;
    group.calm = sorted.calm;
    for (frame_mask left = sorted.beats | sorted.unusual | peaks.fillers; left; left &= left - 1) {
        const int at = qf_lowest_bit(left);
        candidate *c = group.items + group.count++;
        set_candidate(c, &peaks, at, sorted.beats >> at & 1);
        c->usual = sorted.usual >> at & 1;
    }
    qf_cascade_judge_shapes(&d->signal, no_ecg_lately(d, first_frame_of(block)), &group, d->batch,
                            d->candidates);
    qf_cascade_learn_steady(&d->steady, &d->signal, &group);
}

static void emit_beats(cascade *d, chosen_beats *chosen)
{
    qf_beat beats[MOST_CHOSEN];
    const int count = qf_cascade_mark(d->marks, &d->signal, chosen, beats);
    for (int i = 0; i < count; i++)
        qf_watch_beat(d->watch, beats[i].sample, beats[i].confidence, beats[i].lead);
    chosen->count = 0;
}

static bool is_likely_enough(const cascade *d, const candidate *c)
{
    const float logit = c->logit[IN_CONTEXT];
    if (logit > (no_ecg_lately(d, c->frame) ? LEAST_LOGIT_WITHOUT_ECG : 0)) return true;
    const int64_t sample = (int64_t)qf_wave_sample(d->signal.front.hop, (double)c->at);
    return logit > LEAST_LOGIT_ON_FLAT_LINE &&
           stands_on_flat_line(d->signal.stream, views_of(&d->signal, c)->lead[0], sample);
}

static void decide(cascade *d, progress judged)
{
    chosen_beats chosen;
    chosen.count = 0;
    for (; d->decided < judged.candidates; d->decided++) {
        const candidate *c = candidate_at(d->candidates, d->decided);
        const float logit = c->logit[IN_CONTEXT];
        qf_cascade_observe(&d->quality, &d->signal, d->watch, c);
        if (logit >= SURE_LOGIT) d->last_sure_frame = c->frame;
        if (!is_likely_enough(d, c)) continue;
        qf_cascade_offer(&d->selection, &d->signal, c, &chosen);
        if (chosen.count >= MOST_CHOSEN - LARGEST_CLUSTER) emit_beats(d, &chosen);
    }
    qf_cascade_select_before(&d->selection, &d->signal, judged.frame, &chosen);
    emit_beats(d, &chosen);
    qf_cascade_report_blocks(&d->quality, &d->signal, d->watch, (judged.frame + 1) / BLOCK_FRAMES);
}

/* Brings the steps after `shape` as near to a block as they may come. */
static void catch_up(cascade *d, int64_t block)
{
    const progress shaped = {d->candidates->count, first_frame_of(block)};
    qf_cascade_judge_in_context(&d->context, &d->signal, shaped, d->batch, d->candidates);
    decide(d, d->context.done);
}

/* The quarter of a block's samples that the front has not fetched. */
static void fetch_ahead(const cascade *d, const qf_stream *stream)
{
    for (int lead = 0; lead < stream->leads; lead++)
        qf_fetch_samples(stream->lead + lead, BLOCK_FRAMES / 4 * d->signal.front.hop);
}

static void process(void *state, const qf_stream *stream)
{
    cascade *d = state;
    while (qf_cascade_front_advance(&d->signal.front, stream, d->watch)) {
        int64_t block = d->signal.blocks.levelled;
        qf_cascade_level_blocks(&d->signal.blocks, &d->signal.front, stream->kernels);
        for (; block < d->signal.blocks.levelled; block++) {
            /* A sure beat may be waiting in the later steps, and how long depends on the chunks. */
            if (no_ecg_lately(d, first_frame_of(block))) catch_up(d, block);
            fetch_ahead(d, stream);
            judge_block(d, block);
        }
        catch_up(d, block);
        qf_watch_advance(d->watch);
    }
}

const qf_method qf_cascade = {
    .name = "cascade",
    .multilead = true,
    .history_s = HISTORY_S,
    .tail_s = 15,
    .create = create,
    .process = process,
    .destroy = destroy,
};

#include "watch.h"

#include <stdlib.h>

#include "cycles.h"
#include "engine/wave.h"
#include "gate.h"
#include "inputs.h"
#include "nn/network.h"
#include "verdict.h"

#include "watch_weights.inc"

#define STRETCH_RING 64
/* The cascade's last beats of a block come after its stretch, so they go with the next block. */
#define LATE_PLACES 32
#define WAVE_AHEAD ((WATCH_RADIUS + 1) * WATCH_BLOCK + LAGS / 2 + HIGH_PASS_REACH)
/* In periods of a tachycardia: beats are at least this far apart, and the cascade follows it if none is
 * further from the last than this. */
#define CLOSEST_CYCLES 0.6f
#define FURTHEST_CYCLES 1.5f
#define LONG_AGO 8192 /* places */
#define TRUSTED_BEAT 0.9f
/* Proposals up to this many times as steep as the faintest share its fate. */
#define LIKE_FAINTEST 1.6f
/* A smaller probability is reported as none, as in a block that was passed unjudged. */
#define LEAST_CHANCE 0.02f

struct qf_watch {
    const qf_stream *stream;
    int hop;
    double places_a_sample;
    trace *leads;
    texture (*textures)[TEXTURE_RING];
    int64_t wave_end; /* in the last lead */
    qf_stretch stretches[STRETCH_RING];
    int64_t given, judged; /* blocks */
    pulse beats;
    judgement last;
    int64_t last_place; /* of the last beat reported */
    int cycle_lead, polarity;
};

/* The leads through which a block is judged, and the period that each shows. */
typedef struct {
    int count, lead[MOST_VIEWS];
    repetition repeats[MOST_VIEWS];
    const proposal *faintest; /* of the block, in these leads; NULL if it has none */
} view_set;

qf_watch *qf_watch_create(const qf_stream *stream)
{
    qf_watch *w = calloc(1, sizeof *w);
    if (!w) return NULL;
    w->stream = stream;
    w->hop = qf_frame_hop(stream->fs);
    w->places_a_sample = (double)PHASES / w->hop;
    w->last_place = -LONG_AGO;
    w->leads = malloc((size_t)stream->leads * sizeof *w->leads);
    w->textures = calloc((size_t)stream->leads, sizeof *w->textures);
    if (!w->leads || !w->textures) {
        qf_watch_destroy(w);
        return NULL;
    }
    for (int l = 0; l < stream->leads; l++) {
        w->leads[l].measured = 0;
        w->leads[l].memory = (qrs_memory){0};
    }
    return w;
}

void qf_watch_destroy(qf_watch *w)
{
    if (!w) return;
    free(w->leads);
    free(w->textures);
    free(w);
}

void qf_watch_wave(qf_watch *w, int lead, int64_t place, const float *wave, int count)
{
    qf_trace_append(w->stream->kernels, w->leads + lead, w->stream->lead + lead, w->hop, place, wave, count);
    if (lead + 1 == w->stream->leads) w->wave_end = place + count;
    qf_emit_wave(w->stream, lead, place, wave, count);
}

void qf_watch_beat(qf_watch *w, int64_t sample, float confidence, int lead)
{
    /* The inverse of qf_wave_sample, rounded. */
    const int64_t place = (int64_t)(((double)sample + 0.5) * w->places_a_sample) + 6;
    if (w->beats.given && place <= proposal_at(&w->beats, w->beats.given - 1)->place) return;
    w->beats.ring[w->beats.given++ % PULSE_BEATS] =
        (proposal){{.sample = sample, .confidence = confidence, .lead = (int16_t)lead}, place};
}

void qf_watch_stretch(qf_watch *w, qf_stretch stretch)
{
    w->stretches[w->given++ % STRETCH_RING] = stretch;
}

/* The leads that have shown the clearest beats, or else the smoothest wave, which amplifier noise has not. */
static float merit(const trace *lead)
{
    return lead->memory.blocks ? 1 - lead->memory.slopes.fill : -lead->slopes.sharpness;
}

static void choose_views(const qf_watch *w, view_set *views)
{
    views->count = 0;
    for (int l = 0; l < w->stream->leads; l++) {
        if (!(w->leads[l].slopes.peak > 0)) continue;
        int place = views->count;
        for (; place > 0 && merit(w->leads + l) > merit(w->leads + views->lead[place - 1]); place--)
            if (place < MOST_VIEWS) views->lead[place] = views->lead[place - 1];
        if (place < MOST_VIEWS) views->lead[place] = l;
        views->count = QF_MIN(views->count + 1, MOST_VIEWS);
    }
}

/* How steep a proposal is, summed over the views. */
static float steepness(const qf_watch *w, const view_set *views, const proposal *beat)
{
    float sum = 0;
    for (int v = 0; v < views->count; v++) sum += qf_slopes_at(w->leads + views->lead[v], beat->place).peak;
    return sum;
}

static const proposal *find_faintest(const qf_watch *w, const view_set *views)
{
    const proposal *faintest = NULL;
    float least = INFINITY;
    for (int64_t i = w->beats.block_first; i < w->beats.block_after; i++) {
        const float own = steepness(w, views, proposal_at(&w->beats, i));
        if (own < least) faintest = proposal_at(&w->beats, i);
        least = QF_MIN(least, own);
    }
    return faintest;
}

static judgement judge(qf_watch *w, view_set *views)
{
    const judgement ordinary = {.verdict = QF_ORDINARY};
    if (!views->count) return ordinary;
    const trace *best = w->leads + views->lead[0];
    const bool calm = w->last.verdict == QF_ORDINARY && !w->last.drops_faintest;
    if (calm && qf_is_plain(&w->beats, best, w->judged)) return ordinary;

    const qf_kernels *kernels = w->stream->kernels;
    watch_inputs inputs[MOST_VIEWS];
    views->faintest = find_faintest(w, views);
    inputs[0].glance.several_leads = views->count > 1;
    qf_describe_pulse(&w->beats, &inputs[0].glance.pulse);
    qf_describe_slopes(best, &w->beats, views->faintest, w->judged, &inputs[0].glance);
    if (calm && qf_glance_passes(kernels, w->judged, &inputs[0].glance)) return ordinary;

    for (int v = 0; v < views->count; v++) {
        const int l = views->lead[v];
        if (v) {
            inputs[v].glance = inputs[0].glance;
            qf_describe_slopes(w->leads + l, &w->beats, views->faintest, w->judged, &inputs[v].glance);
        }
        qf_describe_lead(kernels, w->leads + l, w->textures[l], &w->beats, w->judged, inputs + v);
        views->repeats[v] = inputs[v].near;
        qf_network_show(&qf_watch_network, w->judged, (const float *)(inputs + v),
                        QF_INPUT_COUNT(watch_inputs));
    }
    float outputs[MOST_VIEWS * QF_LAYER_STEP];
    qf_network_run(kernels, &qf_watch_network, (const float *)inputs, QF_INPUT_COUNT(watch_inputs),
                   views->count, outputs);
    judgement now = qf_judge(&w->last, outputs, QF_LAYER_STEP, views->count);
    now.drops_faintest &= views->faintest != NULL;
    return now;
}

static void report(qf_watch *w, const proposal *next)
{
    qf_emit(w->stream, next->beat);
    w->last_place = next->place;
}

/* Whether the cascade's beats in the block are sure, and come once a period. */
static bool cascade_follows(const pulse *beats, const cycle_list *cycles, int64_t start)
{
    for (int64_t i = beats->block_first; i < beats->block_after; i++)
        if (proposal_at(beats, i)->beat.confidence < TRUSTED_BEAT ||
            interval_before(beats, i) < CLOSEST_CYCLES * cycles->period)
            return false;
    for (int c = 0; c < cycles->count; c++) {
        bool seen = cycles->places[c] + 0.5f * cycles->period >= WATCH_BLOCK;
        for (int64_t i = QF_MAX(beats->block_first - 1, 0); i < beats->block_after; i++)
            seen |= fabsf((float)(proposal_at(beats, i)->place - start) - cycles->places[c]) <
                    CLOSEST_CYCLES * cycles->period;
        if (!seen) return false;
    }
    return true;
}

static float nearest_cycle(const cycle_list *cycles, float place)
{
    float nearest = LONG_AGO;
    for (int c = 0; c < cycles->count; c++) nearest = QF_MIN(nearest, fabsf(cycles->places[c] - place));
    return nearest;
}

/* Keeps to the lead that the cycles were last sought in, unless another repeats clearly better. */
static int cycle_view(qf_watch *w, const view_set *views, int trusted)
{
    int view = trusted;
    for (int v = 0; v < views->count; v++)
        if (w->polarity && views->lead[v] == w->cycle_lead &&
            views->repeats[v].strength > views->repeats[trusted].strength - 0.2f)
            view = v;
    if (views->lead[view] != w->cycle_lead) w->polarity = 0;
    w->cycle_lead = views->lead[view];
    return view;
}

static void report_tachycardia(qf_watch *w, const view_set *views, const judgement *now)
{
    const pulse *beats = &w->beats;
    const int64_t start = beats->horizon - WATCH_BLOCK;
    const float period = LAGS * views->repeats[cycle_view(w, views, now->view)].period;
    const cycle_list cycles =
        qf_find_cycles(w->stream->kernels, w->leads + w->cycle_lead, start, period, &w->polarity);
    const bool followed = cascade_follows(beats, &cycles, start);
    const float closest = CLOSEST_CYCLES * cycles.period;
    int c = followed ? cycles.count : 0;
    for (int64_t i = beats->block_first; i < beats->block_after || c < cycles.count;) {
        proposal next;
        if (c == cycles.count ||
            (i < beats->block_after && (float)(proposal_at(beats, i)->place - start) < cycles.places[c])) {
            next = *proposal_at(beats, i++);
            const float distance = nearest_cycle(&cycles, (float)(next.place - start));
            if (!followed && (distance < closest || next.beat.confidence < TRUSTED_BEAT)) continue;
            next.beat.ventricular = distance < closest;
        } else {
            const double place = (double)start + cycles.places[c++];
            const double sample = qf_wave_sample(w->hop, place) + 0.49;
            if (place >= (double)beats->horizon || sample < 0) continue;
            const qf_beat cycle = {.sample = (int64_t)sample,
                                   .confidence = danger_of(now),
                                   .lead = (int16_t)w->cycle_lead,
                                   .ventricular = 1};
            next = (proposal){cycle, (int64_t)(place + 0.5)};
        }
        if ((float)(next.place - w->last_place) >= closest) report(w, &next);
    }
}

/* `dropped_late` is the last block's word on the proposals that lie in it. */
static void report_beats(qf_watch *w, const view_set *views, bool dropped_late)
{
    const judgement *now = &w->last;
    const float faint = now->drops_faintest ? LIKE_FAINTEST * steepness(w, views, views->faintest) : 0;
    for (int64_t i = w->beats.block_first; i < w->beats.block_after; i++) {
        const proposal *next = proposal_at(&w->beats, i);
        const bool late = next->place < w->judged * WATCH_BLOCK;
        if (late ? dropped_late : now->drops_beats) continue;
        if (now->drops_faintest && steepness(w, views, next) <= faint) continue;
        report(w, next);
    }
}

static void note_verdict(const judgement *now, qf_stretch *stretch)
{
    stretch->verdict = (int32_t)now->verdict;
    for (int verdict = QF_TACHYCARDIA; verdict < QF_VERDICTS; verdict++) {
        const float chance = now->probabilities[verdict];
        stretch->chances[verdict - 1] = (uint8_t)(chance < LEAST_CHANCE ? 0 : UINT8_MAX * chance + 0.5f);
    }
}

static void judge_block(qf_watch *w)
{
    qf_stretch *stretch = w->stretches + (uint64_t)w->judged % STRETCH_RING;
    qf_pulse_step(&w->beats, (w->judged + 1) * WATCH_BLOCK - LATE_PLACES, stretch->doubt);
    for (int l = 0; l < w->stream->leads; l++) {
        w->leads[l].slopes = *slopes_of_block(w->leads + l, w->judged);
        stretch->steepest_slope += w->leads[l].slopes.peak;
        stretch->mean_slope += w->leads[l].slopes.mean;
    }

    view_set views;
    choose_views(w, &views);
    const bool dropped_late = w->last.drops_beats;
    w->last = judge(w, &views);
    const judgement *now = &w->last;
    note_verdict(now, stretch);

    if (now->verdict == QF_TACHYCARDIA) {
        report_tachycardia(w, &views, now);
    } else {
        w->polarity = 0;
        report_beats(w, &views, dropped_late);
    }
    if (w->beats.block.sure_beats > 0 && now->verdict == QF_ORDINARY && !now->drops_faintest)
        for (int l = 0; l < w->stream->leads; l++) qf_remember_qrs(&w->leads[l].memory, w->leads[l].slopes);
    qf_emit_stretch(w->stream, stretch);
}

void qf_watch_advance(qf_watch *w)
{
    for (; w->judged < w->given && w->judged * WATCH_BLOCK + WAVE_AHEAD <= w->wave_end; w->judged++)
        judge_block(w);
}

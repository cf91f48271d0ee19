/* Judges each candidate by itself: a tiny network settles the obvious ones from the envelopes, and a larger
 * one looks at the wave of the rest. Candidates that are surely no beats are removed. */
#include <string.h>

#include "cascade.h"

#define LARGEST_ENVELOPE 2.5f
#define LARGEST_SLOPE 3.0f
/* Where no ECG has been seen lately candidates are dismissed sooner, so that hours of noise stay cheap. */
#define HOPELESS_WITHOUT_ECG (-3.5f)
#define WAVE_BEFORE 24 /* samples; the longer side after the centre takes in the T wave */

static inline float *relative(float *restrict out, const float *restrict x, int n, float gain)
{
    for (int i = 0; i < n; i++) out[i] = QF_MIN(x[i] * gain, LARGEST_ENVELOPE);
    return out + n;
}

static inline void describe(const cascade *d, stage s, const candidate *c, int l, float *restrict x)
{
    lead_state *lead = d->lead + l;
    const lead_block *block = block_at(lead, block_of(c));
    const float *broad = lead->broad + (c->frame - d->origin), *sharp = lead->sharp + (c->frame - d->origin);
    const float gain = 1 / block->level;
    memcpy(x, block->summary, sizeof block->summary);
    x = relative(x + SUMMARY, broad - 12, 24, gain);
    x = relative(x, sharp - 4, 8, gain);
    if (s == SCREEN) return;
    x = relative(x, broad - 20, 8, gain);
    x = relative(x, broad + 12, 8, gain);
    x = relative(x, sharp - 12, 8, gain);
    x = relative(x, sharp + 4, 8, gain);
    /* Slopes, on a scale between the level and the candidate's own size. */
    const float *restrict wave = wave_at(d, l, c->at) - WAVE_BEFORE;
    const float slope_gain = gain / QF_MAX(broad[0], 0.25f * block->level);
    for (int i = 0; i < WAVE_INPUTS; i++) x[i] = clamp((wave[i + 1] - wave[i]) * slope_gain, -LARGEST_SLOPE, LARGEST_SLOPE);
}

static void judge(cascade *d, stage s)
{
    batch *b = d->batch;
    qf_cascade_infer(d->stream->kernels, s, b);
    for (int i = 0, row = 0; i < b->count; row += b->items[i++].views) {
        candidate *c = candidate_at(d, b->items[i].index);
        const bool hopeless = c->barren & (b->items[i].logit < HOPELESS_WITHOUT_ECG);
        c->logit[0] = hopeless ? qf_cascade_networks[s].sure[0] : b->items[i].logit;
        c->slot = -1;
        if (s == SCREEN || !in_doubt(SHAPE, c->logit[0])) continue;
        d->next_slot = (d->next_slot + 1) % CANDIDATE_RING;
        c->slot = (int16_t)d->next_slot;
        memcpy(hidden_of(d, c), b->second + row * HIDDEN, (size_t)b->items[i].views * HIDDEN * sizeof(float));
    }
    b->count = b->rows = 0;
}

static inline void run(cascade *d, stage s)
{
    for (int64_t i = d->shaped; i < d->found; i++) {
        const candidate *c = candidate_at(d, i);
        if (s == SHAPE && !in_doubt(SCREEN, c->logit[0])) continue;
        const view_set *views = views_of(d, c);
        float *x = batch_add(d->batch, s, i, c->frame, views->count);
        for (int v = 0; v < views->count; v++) describe(d, s, c, views->lead[v], x + v * (s == SCREEN ? SCREEN_INPUTS : SHAPE_INPUTS));
        if (batch_full(d->batch)) judge(d, s);
    }
    if (d->batch->count) judge(d, s);

    int64_t kept = d->shaped;
    for (int64_t i = d->shaped; i < d->found; i++) {
        const candidate c = *candidate_at(d, i);
        *candidate_at(d, kept) = c;
        kept += c.logit[0] > qf_cascade_networks[s].sure[0];
    }
    d->found = kept;
}

void qf_cascade_shape(cascade *d)
{
    run(d, SCREEN);
    run(d, SHAPE);
    d->shaped = d->found;
}

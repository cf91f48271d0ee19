/* Gives each block of each lead a level and a weight, and takes the peaks of the fused envelope as
 * candidates. */
#include "cascade.h"

#define WINDOW (2 * LEVEL_RADIUS + 1)
/* In amplitude, 2% of the level. */
#define CANDIDATE_FLOOR 0.14f
#define LARGEST_RELATIVE 2.5f
/* Level over mean envelope is about 1.4 in noise, and above 2 in clean ECG. In a noisy block a beat need
 * not make a peak, so candidates are added wherever they lie far apart. */
#define NOISY_CONTRAST 1.8f
#define WIDEST_SPACING 4 /* frames */
#define FILLER_FLOOR 0.45f
#define HOPE_BLOCKS 128
#define MEMORY_DECAY 0.99f
/* A lead with less than this share of a whole lead's weight is left out. */
#define NEGLIGIBLE_WEIGHT 0.03f
/* Marks leave their lead below the first share of the best weight, and return to an earlier lead above
 * the second. */
#define MARK_LEAVE 0.1f
#define MARK_RETURN 0.3f

static void profile_block(cascade *d, int64_t block)
{
    const ptrdiff_t at = (ptrdiff_t)(block * BLOCK_FRAMES - d->origin);
    for (int l = 0; l < d->stream->leads; l++) {
        lead_state *lead = d->lead + l;
        const qf_profile broad = d->stream->kernels->profile(lead->broad + at), sharp = d->stream->kernels->profile(lead->sharp + at);
        lead_block *b = block_at(lead, block);
        const float per_frame = broad.changes ? 1.0f / (float)broad.changes : 0;
        b->live = (float)broad.changes / BLOCK_FRAMES;
        b->peak = broad.peak, b->mean = QF_MIN(broad.sum * per_frame, broad.peak);
        b->sharp_peak = sharp.peak, b->sharp_mean = QF_MIN(sharp.sum * per_frame, sharp.peak);
    }
}

/* The level is the median peak of the blocks around, leaving out those that are mostly gap. */
static void level_block(lead_state *lead, int64_t block, float bandwidth)
{
    lead_block *b = block_at(lead, block);
    b->weight = b->level = 0;
    if (b->live == 0 || !(b->mean > 0)) return;

    float peaks[WINDOW + 1] = {0}, far_mean = 0, far_live = 0, *s = b->summary;
    int usable = 0;
    for (int i = 0; i < WINDOW; i++) {
        const lead_block *other = block_at(lead, block - LEVEL_RADIUS + i);
        s[i] = other->peak;
        peaks[i] = other->live >= 0.5f ? other->peak : 0;
        usable += other->live >= 0.5f;
        far_mean += other->live * other->mean, far_live += other->live;
    }
    const lead_block *before = block_at(lead, block - 1), *after = block_at(lead, block + 1);
    b->level = usable ? ranked(peaks, WINDOW + 1, WINDOW + 1 - usable + usable / 2) : 0;
    if (!(b->level > 0)) b->level = b->peak;

    const float live = before->live + 2 * b->live + after->live, per_live = 1 / live;
    const float mean = (before->live * before->mean + 2 * b->live * b->mean + after->live * after->mean) * per_live;
    const float contrast = b->level / mean, excess = clamp(contrast - 1, 0.05f, 3);
    b->weight = excess * excess * excess * b->live * b->live;
    b->noisy = contrast < NOISY_CONTRAST;
    lead->hope = b->noisy ? QF_MAX(lead->hope - 1, 0) : HOPE_BLOCKS;
    b->barren = lead->hope == 0;
    lead->remembered_level = QF_MAX(MEMORY_DECAY * lead->remembered_level, b->noisy ? 0 : b->level);

    s[7] = before->mean, s[8] = b->mean, s[9] = after->mean, s[10] = far_mean / far_live;
    s[11] = (before->live * before->sharp_peak + 2 * b->live * b->sharp_peak + after->live * after->sharp_peak) * per_live;
    s[12] = (before->live * before->sharp_mean + 2 * b->live * b->sharp_mean + after->live * after->sharp_mean) * per_live;
    s[13] = lead->remembered_level;
    const float gain = 1 / b->level;
    for (int i = 0; i < SUMMARY; i++) s[i] = QF_MIN(s[i] * gain, LARGEST_RELATIVE);
    s[14] = live / 4, s[15] = bandwidth;
}

static float weight_of(const cascade *d, int lead, int64_t block) { return block_at(d->lead + lead, block)->weight; }

static void choose_views(cascade *d, int64_t block, view_set *views)
{
    float whole = 0;
    for (int l = 0; l < d->stream->leads; l++)
        if (block_at(d->lead + l, block)->live == 1) whole = QF_MAX(whole, weight_of(d, l, block));
    views->count = 0;
    for (int l = 0; l < d->stream->leads; l++) {
        const float weight = weight_of(d, l, block);
        if (weight <= NEGLIGIBLE_WEIGHT * whole) continue;
        int place = views->count;
        for (; place > 0 && weight > weight_of(d, views->lead[place - 1], block); place--)
            if (place < MOST_VIEWS) views->lead[place] = views->lead[place - 1];
        if (place < MOST_VIEWS) views->lead[place] = l;
        views->count = QF_MIN(views->count + 1, MOST_VIEWS);
    }
    const int last = views->mark_lead = d->views[(block - 1) & (BLOCK_RING - 1)].mark_lead;
    if (!views->count) return;
    const float best = weight_of(d, views->lead[0], block);
    int l = 0;
    while (weight_of(d, l, block) < (l == last ? MARK_LEAVE : MARK_RETURN) * best) l++;
    views->mark_lead = l;
}

static void add_scaled(float *restrict sum, const float *restrict x, float gain, float weight)
{
    for (int i = 0; i < BLOCK_FRAMES; i++) sum[i] += weight * QF_MIN(x[i] * gain, 1e6f);
}

/* place runs from 0 to 1 across the frame. */
static void add_candidate(cascade *d, int64_t frame, float place, const lead_block *block)
{
    candidate *c = candidate_at(d, d->found++);
    c->frame = d->last_frame = frame;
    c->noisy = block->noisy, c->barren = block->barren;
    c->at = PHASES * frame - 2 + (int)(3.999f * place);
}

static void find_candidates(cascade *d, int64_t block, const view_set *views)
{
    const ptrdiff_t at = (ptrdiff_t)(block * BLOCK_FRAMES - d->origin);
    const lead_block *best = block_at(d->lead + views->lead[0], block);
    const float *x = d->lead[views->lead[0]].broad + at - 1, level = best->level;
    float fused[2 + BLOCK_FRAMES + QF_PAD];
    if (views->count > 1) {
        /* On the best lead's scale. It continues from the last block's, so that a change of weights cannot
         * hide a peak. */
        float total = 0;
        for (int i = 0; i < 2 + BLOCK_FRAMES + QF_PAD; i++) fused[i] = 0;
        for (int v = 0; v < views->count; v++) {
            lead_state *lead = d->lead + views->lead[v];
            const lead_block *b = block_at(lead, block);
            add_scaled(fused + 2, lead->broad + at, 1 / b->level, b->weight);
            total += b->weight;
        }
        for (int i = 0; i < BLOCK_FRAMES; i++) fused[2 + i] *= level / total;
        fused[0] = d->fused_tail[0] * level, fused[1] = d->fused_tail[1] * level;
        x = fused + 1;
    }
    d->fused_tail[0] = x[BLOCK_FRAMES - 1] / level, d->fused_tail[1] = x[BLOCK_FRAMES] / level;

    int32_t found[BLOCK_FRAMES / 2 + 1];
    const int count = d->stream->kernels->peaks(x, BLOCK_FRAMES, 1, CANDIDATE_FLOOR * level, found);
    const int64_t start = block * BLOCK_FRAMES - 1;
    for (int i = 0; i <= count; i++) {
        const int64_t frame = start + (i < count ? found[i] : BLOCK_FRAMES);
        if (best->noisy)
            for (int64_t f = QF_MAX(d->last_frame + WIDEST_SPACING - 1, start); f < frame - 1; f += WIDEST_SPACING - 1)
                if (x[f - start] > FILLER_FLOOR * level) add_candidate(d, f, 0.5f, best);
        if (i == count) break;
        const float *p = x + found[i], rise = p[0] - p[-1], fall = p[0] - p[1];
        add_candidate(d, frame, rise / (rise + fall), best);
    }
}

void qf_cascade_candidates(cascade *d)
{
    const float bandwidth = (float)fmin(d->stream->fs / 100, 1);
    while ((d->profiled + 1) * BLOCK_FRAMES + 2 <= d->frames) profile_block(d, d->profiled++);
    for (; d->levelled + LEVEL_RADIUS < d->profiled; d->levelled++) {
        view_set *views = d->views + (d->levelled & (BLOCK_RING - 1));
        for (int l = 0; l < d->stream->leads; l++) level_block(d->lead + l, d->levelled, bandwidth);
        choose_views(d, d->levelled, views);
        if (views->count) find_candidates(d, d->levelled, views);
    }
}

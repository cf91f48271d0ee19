#include "blocks.h"

#include <stdlib.h>

#include "needle.h"

/* Level over mean envelope is about 1.4 in noise, and above 2 in clean ECG. */
#define NOISY_CONTRAST 1.8f
#define USABLE_LIVE 0.5f
#define MEMORY_DECAY 0.99f
/* The QRS is learned from blocks with this contrast, which a fast rhythm still has, and with a peak of about
 * the level. */
#define QRS_CONTRAST 1.6f
#define QRS_PEAK_TOLERANCE 0.25f
#define QRS_GAIN 0.125f
/* Below this share of it, it is forgotten only over minutes. */
#define SMALL_LEVEL 0.78f
#define SMALL_LEVEL_GAIN 0.004f
/* Below this share of it a lead has probably come off, and its weight fades. */
#define FADED_LEVEL 0.4f
#define FAINTEST_LEVEL 0.02f
/* A lead with less than this share of a whole lead's weight is left out. */
#define NEGLIGIBLE_WEIGHT 0.03f
/* A block is silent if its peak is below this share of its level. It then has at most this share of the
 * weight of a lead that shows its QRS, if that has more weight than noise would. */
#define SILENT_PEAK 0.4f
#define SILENT_WEIGHT 0.02f
#define LEAST_SHOWING_WEIGHT 0.2f
/* Marks leave their lead below the first share of the best weight, and return to an earlier lead above the
 * second. */
#define MARK_LEAVE 0.1f
#define MARK_RETURN 0.3f

bool qf_cascade_blocks_init(block_list *blocks, const qf_stream *stream)
{
    blocks->leads = stream->leads;
    blocks->bandwidth = (float)fmin(stream->fs / 100, 1);
    blocks->needle_reach = (float)(100 * needle_reach(stream->fs) / stream->fs);
    blocks->lead = calloc((size_t)stream->leads, sizeof *blocks->lead);
    return blocks->lead != NULL;
}

void qf_cascade_blocks_free(block_list *blocks)
{
    free(blocks->lead);
}

static lead_block *in_ring(lead_blocks *lead, int64_t block)
{
    return lead->ring + (block & (BLOCK_RING - 1));
}

static void profile_next(block_list *blocks, const front_end *front, const qf_kernels *kernels)
{
    const int64_t block = blocks->profiled++;
    for (int lead = 0; lead < blocks->leads; lead++) {
        const qf_profile broad = kernels->profile(broad_at(front, lead, block * BLOCK_FRAMES));
        const qf_profile sharp = kernels->profile(sharp_at(front, lead, block * BLOCK_FRAMES));
        const float live = (float)broad.changes / BLOCK_FRAMES;
        const float per_frame = broad.changes ? 1.0f / (float)broad.changes : 0;
        lead_blocks *of_lead = blocks->lead + lead;
        lead_block *b = in_ring(of_lead, block);
        b->peak = broad.peak;
        b->mean = QF_MIN(broad.sum * per_frame, broad.peak);
        b->sharp_peak = sharp.peak;
        b->sharp_mean = QF_MIN(sharp.sum * per_frame, sharp.peak);
        b->live = live;
        float *usable_peak = of_lead->usable_peaks + (block & (BLOCK_RING - 1));
        usable_peak[0] = usable_peak[BLOCK_RING] = live >= USABLE_LIVE ? broad.peak : 0;
        if (!(usable_peak[0] > 0)) of_lead->usable_since = block + 1;
    }
}

static inline void order(float *low, float *high)
{
    const float least = QF_MIN(*low, *high);
    *high = QF_MAX(*low, *high);
    *low = least;
}

/* A sorting network, which needs no branches. */
static inline void sort_seven(float x[LEVEL_WINDOW])
{
#define ORDER(a, b) order(x + a, x + b)
    ORDER(0, 6), ORDER(2, 3), ORDER(4, 5);
    ORDER(0, 2), ORDER(1, 4), ORDER(3, 6);
    ORDER(0, 1), ORDER(2, 5), ORDER(3, 4);
    ORDER(1, 2), ORDER(4, 6);
    ORDER(2, 3), ORDER(4, 5);
    ORDER(1, 2), ORDER(3, 4), ORDER(5, 6);
#undef ORDER
}

/* Blocks that are mostly gap are left out. Without them, only half of the sorting is compiled. */
static float median_peak(const lead_blocks *lead, int64_t block)
{
    const float *peaks = lead->usable_peaks + ((block - LEVEL_RADIUS) & (BLOCK_RING - 1));
    float x[LEVEL_WINDOW];
    for (int i = 0; i < LEVEL_WINDOW; i++) x[i] = peaks[i];
    if (block - LEVEL_RADIUS >= lead->usable_since) {
        sort_seven(x);
        return x[LEVEL_RADIUS];
    }
    int usable = 0;
    for (int i = 0; i < LEVEL_WINDOW; i++) usable += x[i] > 0;
    sort_seven(x);
    return usable ? x[LEVEL_WINDOW - usable + usable / 2] : 0;
}

/* How much a block and the two beside it count in an average. */
typedef struct {
    float before, here, after, total;
} neighbourhood;

static neighbourhood shares_of(const lead_block *before, const lead_block *here, const lead_block *after)
{
    return (neighbourhood){before->live, 2 * here->live, after->live,
                           before->live + 2 * here->live + after->live};
}

static float averaged(neighbourhood shares, float before, float here, float after)
{
    return (shares.before * before + shares.here * here + shares.after * after) / shares.total;
}

static void remember_qrs(qrs_size *qrs, const lead_block *block)
{
    if (!(fabsf(block->peak - block->level) < QRS_PEAK_TOLERANCE * block->level)) return;
    const bool first = qrs->known == 0;
    const float level = first ? block->level : QF_MIN(block->level, 2 * qrs->level);
    const float gain = first ? 1 : level < SMALL_LEVEL * qrs->level ? SMALL_LEVEL_GAIN : QRS_GAIN;
    qrs->level += gain * (level - qrs->level);
    qrs->sharpness += gain * (block->sharp_peak / block->peak - qrs->sharpness);
    qrs->known = QF_MIN(qrs->known + QRS_GAIN, 1);
}

/* A converter's last bit can have as much contrast as an ECG, but not its size. */
static float presence(const qrs_size *qrs, float level)
{
    if (level >= FADED_LEVEL * qrs->level) return 1;
    const float share = QF_MAX(level / qrs->level, FAINTEST_LEVEL) / FADED_LEVEL;
    return share * share * share * share;
}

static void level_lead(lead_blocks *lead, int64_t block)
{
    lead_block *here = in_ring(lead, block);
    if (here->live == 0 || !(here->mean > 0)) {
        here->level = 0;
        here->weight = 0;
        return;
    }
    const float median = median_peak(lead, block);
    here->level = median > 0 ? median : here->peak;

    const lead_block *before = in_ring(lead, block - 1);
    const lead_block *after = in_ring(lead, block + 1);
    const float mean = averaged(shares_of(before, here, after), before->mean, here->mean, after->mean);
    const float contrast = here->level / mean;
    const float excess = clamp(contrast - 1, 0.05f, 3);
    here->weight = excess * excess * excess * here->live * here->live * presence(&lead->qrs, here->level);
    here->noisy = contrast < NOISY_CONTRAST;
    lead->remembered_level = QF_MAX(MEMORY_DECAY * lead->remembered_level, here->noisy ? 0 : here->level);
    here->remembered_level = lead->remembered_level;
    if (contrast > QRS_CONTRAST) remember_qrs(&lead->qrs, here);
    here->qrs = lead->qrs;
}

static float weight_of(const block_list *blocks, int lead, int64_t block)
{
    return block_at(blocks, lead, block)->weight;
}

/* The highest weight in one block of the leads that show their QRS in another. */
static float weight_showing(const block_list *blocks, int64_t block, int64_t other)
{
    float weight = 0;
    for (int lead = 0; lead < blocks->leads; lead++) {
        const lead_block *b = block_at(blocks, lead, block);
        const float peak = block_at(blocks, lead, other)->peak;
        if (b->qrs.known == 1 && fabsf(peak - b->qrs.level) < QRS_PEAK_TOLERANCE * b->qrs.level)
            weight = QF_MAX(weight, b->weight);
    }
    return weight;
}

/* A lead that saturates for a few seconds keeps its level and loses its mean, so its contrast soars. In a
 * silent block and beside one, it must not outweigh a lead that still shows its QRS. */
static void discount_silent_leads(block_list *blocks, int64_t block)
{
    for (int lead = 0; lead < blocks->leads; lead++) {
        lead_block *b = in_ring(blocks->lead + lead, block);
        for (int64_t other = block - 1; other <= block + 1; other++) {
            if (block_at(blocks, lead, other)->peak >= SILENT_PEAK * b->level) continue;
            const float showing = weight_showing(blocks, block, other);
            if (showing > LEAST_SHOWING_WEIGHT) b->weight = QF_MIN(b->weight, SILENT_WEIGHT * showing);
        }
    }
}

static void choose_views(const block_list *blocks, int64_t block, view_set *views)
{
    float whole = 0;
    for (int lead = 0; lead < blocks->leads; lead++)
        if (block_at(blocks, lead, block)->live == 1) whole = QF_MAX(whole, weight_of(blocks, lead, block));
    views->count = 0;
    for (int lead = 0; lead < blocks->leads; lead++) {
        const float weight = weight_of(blocks, lead, block);
        if (weight <= NEGLIGIBLE_WEIGHT * whole) continue;
        int place = views->count;
        for (; place > 0 && weight > weight_of(blocks, views->lead[place - 1], block); place--)
            if (place < MOST_VIEWS) views->lead[place] = views->lead[place - 1];
        if (place < MOST_VIEWS) views->lead[place] = lead;
        views->count = QF_MIN(views->count + 1, MOST_VIEWS);
    }
}

static int choose_mark_lead(const block_list *blocks, int64_t block, const view_set *views)
{
    const int last = views_at(blocks, block - 1)->mark_lead;
    if (!views->count) return last;
    const float best = weight_of(blocks, views->lead[0], block);
    int lead = 0;
    while (weight_of(blocks, lead, block) < (lead == last ? MARK_LEAVE : MARK_RETURN) * best) lead++;
    return lead;
}

static void view_block(block_list *blocks, int64_t block)
{
    view_set *views = blocks->views + (block & (BLOCK_RING - 1));
    if (blocks->leads == 1) {
        views->count = weight_of(blocks, 0, block) > 0;
        return;
    }
    discount_silent_leads(blocks, block);
    choose_views(blocks, block, views);
    views->mark_lead = choose_mark_lead(blocks, block, views);
}

/* Each loop takes all new blocks, so that the processor can work on several at once. */
void qf_cascade_level_blocks(block_list *blocks, const front_end *front, const qf_kernels *kernels)
{
    while ((blocks->profiled + 1) * BLOCK_FRAMES + ENVELOPE_LAG <= front->frames)
        profile_next(blocks, front, kernels);
    const int64_t end = blocks->profiled - LEVEL_RADIUS;
    for (int lead = 0; lead < blocks->leads; lead++)
        for (int64_t block = blocks->levelled; block < end; block++) level_lead(blocks->lead + lead, block);
    for (; blocks->levelled < end; blocks->levelled++) view_block(blocks, blocks->levelled);
}

block_surroundings qf_cascade_surroundings(const block_list *blocks, int lead, int64_t block)
{
    const lead_block *before = block_at(blocks, lead, block - 1);
    const lead_block *here = block_at(blocks, lead, block);
    const lead_block *after = block_at(blocks, lead, block + 1);
    const neighbourhood shares = shares_of(before, here, after);
    const float gain = 1 / here->level;
    block_surroundings s;
    float window_sum = 0;
    float window_live = 0;
    for (int i = 0; i < LEVEL_WINDOW; i++) {
        const lead_block *other = block_at(blocks, lead, block - LEVEL_RADIUS + i);
        s.block_peaks[i] = relative_envelope(other->peak, gain);
        window_sum += other->live * other->mean;
        window_live += other->live;
    }
    s.mean_before = relative_envelope(before->mean, gain);
    s.mean_here = relative_envelope(here->mean, gain);
    s.mean_after = relative_envelope(after->mean, gain);
    s.mean_of_window = relative_envelope(window_sum / window_live, gain);
    s.sharp_peak =
        relative_envelope(averaged(shares, before->sharp_peak, here->sharp_peak, after->sharp_peak), gain);
    s.sharp_mean =
        relative_envelope(averaged(shares, before->sharp_mean, here->sharp_mean, after->sharp_mean), gain);
    s.remembered_level = relative_envelope(here->remembered_level, gain);
    s.live = shares.total / 4;
    s.bandwidth = blocks->bandwidth;
    s.needle_reach = blocks->needle_reach;
    s.several_leads = (float)(views_at(blocks, block)->count > 1);
    s.qrs_known = here->qrs.known;
    s.level_over_qrs = over_qrs(here, here->level);
    s.qrs_sharpness = here->qrs.sharpness;
    return s;
}

#include "candidates.h"

/* In amplitude, 3% of the level. */
#define CANDIDATE_FLOOR 0.18f
#define FILLER_SPACING 3 /* frames */
#define FILLER_FLOOR 0.45f
#define LARGEST_GAIN 1e20f
/* The fused envelope starts this many frames before the block. */
#define FUSED_BEFORE 4

/* The views' weighted mean, on the best one's scale. It continues from the last block's, so that a change of
 * weights cannot hide a peak. */
static void fuse(const candidate_finder *finder, const scene *signal, const view_set *views,
                 block_peaks *peaks)
{
    const float level = peaks->best->level;
    float total = 0;
    for (int v = 0; v < views->count; v++)
        total += block_at(&signal->blocks, views->lead[v], peaks->block)->weight;
    const float *rows[MOST_VIEWS];
    float gains[MOST_VIEWS];
    for (int v = 0; v < views->count; v++) {
        const lead_block *b = block_at(&signal->blocks, views->lead[v], peaks->block);
        rows[v] = broad_at(&signal->front, views->lead[v], peaks->block * BLOCK_FRAMES - FUSED_BEFORE);
        gains[v] = QF_MIN(level / b->level, LARGEST_GAIN) * (b->weight / total);
    }
    signal->kernels->mix(rows, gains, views->count, FUSED_FRAMES, peaks->fused);
    peaks->fused[FUSED_BEFORE - 2] = finder->fused_tail[0] * level;
    peaks->fused[FUSED_BEFORE - 1] = finder->fused_tail[1] * level;
    peaks->envelope = peaks->fused + FUSED_BEFORE - 1;
}

/* Wherever the crests lie far apart. */
static frame_mask fillers_of(const scene *signal, const block_peaks *peaks, int64_t last_frame)
{
    const float floor = FILLER_FLOOR * peaks->best->level;
    frame_mask high;
    signal->kernels->exceeding(peaks->envelope, &floor, 1, &high);
    frame_mask fillers = 0;
    int at = (int)QF_MAX(last_frame - first_frame_of(peaks->block) + FILLER_SPACING, 0);
    for (uint64_t ends = peaks->crests | (uint64_t)1 << BLOCK_FRAMES; ends; ends &= ends - 1) {
        const int end = qf_lowest_bit64(ends);
        for (; at < end - 1; at += FILLER_SPACING) fillers |= (frame_mask)1 << at;
        at = end + FILLER_SPACING;
    }
    return fillers & high;
}

bool qf_cascade_find_peaks(candidate_finder *finder, const scene *signal, int64_t block, block_peaks *peaks)
{
    const view_set *views = views_at(&signal->blocks, block);
    if (!views->count) return false;
    peaks->block = block;
    peaks->best = block_at(&signal->blocks, views->lead[0], block);
    peaks->envelope = broad_at(&signal->front, views->lead[0], first_frame_of(block));
    if (views->count > 1) fuse(finder, signal, views, peaks);
    if (signal->blocks.leads > 1) {
        finder->fused_tail[0] = peaks->envelope[BLOCK_FRAMES - 1] / peaks->best->level;
        finder->fused_tail[1] = peaks->envelope[BLOCK_FRAMES] / peaks->best->level;
    }
    peaks->crests = signal->kernels->crests(peaks->envelope, CANDIDATE_FLOOR * peaks->best->level);
    peaks->fillers = peaks->best->noisy ? fillers_of(signal, peaks, finder->last_frame) : 0;
    const frame_mask all = peaks->crests | peaks->fillers;
    if (all) finder->last_frame = first_frame_of(block) + qf_highest_bit(all);
    return all != 0;
}

#include "signal_paced_vf.h"

#include "holter/evidence/signal/scores.h"
#include "holter/rules.h"

#define LASTING_BLOCKS 8
/* The steepest slope over the mean one. Fibrillation alone has about 3. */
#define SPIKY 5.0f
#define GAIN 0.1f
/* Against the fibrillation: the least running mean of the slopes, and the limits in any one block. */
#define UNDIMINISHED 0.6f
#define LEAST_SHARE 0.25f
#define MOST_SHARE 2.0f
/* The measure of two beats in a block, and a little more. */
#define SLOW_BEATS (0.45f * UINT8_MAX)

typedef struct {
    float steepest, mean;
} slopes;

static slopes slopes_before(const qf_stretch *end)
{
    slopes means = {0};
    for (const qf_stretch *stretch = end - LASTING_BLOCKS; stretch < end; stretch++) {
        means.steepest += stretch->steepest_slope / LASTING_BLOCKS;
        means.mean += stretch->mean_slope / LASTING_BLOCKS;
    }
    return means;
}

static bool goes_on(const qf_stretch *stretch, slopes vf, slopes *running)
{
    running->steepest += GAIN * (stretch->steepest_slope - running->steepest);
    running->mean += GAIN * (stretch->mean_slope - running->mean);
    return running->mean > UNDIMINISHED * vf.mean && running->steepest > UNDIMINISHED * vf.steepest &&
           stretch->mean_slope > LEAST_SHARE * vf.mean && stretch->steepest_slope < MOST_SHARE * vf.steepest;
}

void qf_carry_vf_under_spikes(const qf_results *found, const qf_signal_block *blocks, uint8_t *states)
{
    if (!qf_rule_on(QF_RULE_VF_GOES_ON_UNDER_SPIKES)) return;
    size_t run = 0;
    for (size_t i = 0; i < found->stretch_count; i++) {
        const bool ends = states[i] != QF_SIGNAL_VF && run >= LASTING_BLOCKS;
        run = states[i] == QF_SIGNAL_VF ? run + 1 : 0;
        if (!ends) continue;
        const slopes vf = slopes_before(found->stretches + i);
        if (!(vf.steepest > SPIKY * vf.mean)) continue;
        slopes running = vf;
        for (; i < found->stretch_count && states[i] == QF_SIGNAL_READABLE; i++) {
            if (blocks[i].measures[QF_MEASURE(beats)] > SLOW_BEATS) break;
            if (!goes_on(found->stretches + i, vf, &running)) break;
            states[i] = QF_SIGNAL_VF;
        }
    }
}

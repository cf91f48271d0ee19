#include "quality.h"

#include <stdlib.h>

#include "numbers.h"

#define LOWEST_DOUBTFUL (-3.5f) /* log-odds */
#define HIGHEST_DOUBTFUL 5.0f
#define HEIGHT_LOGIT 3.0f
#define HEIGHT_GAIN 0.1f
#define LARGEST_RATIO 1e3f

bool qf_cascade_quality_init(quality_meter *quality, int leads)
{
    quality->leader.at = LONG_AGO;
    quality->beat_heights = calloc((size_t)leads, sizeof *quality->beat_heights);
    return quality->beat_heights != NULL;
}

void qf_cascade_quality_free(quality_meter *quality)
{
    free(quality->beat_heights);
}

static float amplitude_ratio(float envelope, float height)
{
    const float ratio = envelope < LARGEST_RATIO * height ? envelope / height : LARGEST_RATIO;
    return ratio * ratio;
}

static qf_stretch stretch_of(const quality_meter *quality, const scene *signal, int64_t block)
{
    qf_stretch stretch = {.doubt = quality->doubt};
    if (block)
        stretch.start = (int64_t)qf_wave_sample(signal->front.hop, (double)(PHASES * BLOCK_FRAMES * block));
    for (int lead = 0; lead < signal->blocks.leads; lead++) {
        const lead_block *b = block_at(&signal->blocks, lead, block);
        const float noise = amplitude_ratio(b->mean, quality->beat_heights[lead]);
        const bool better = b->live > stretch.live || (b->live == stretch.live && noise < stretch.noise);
        if (!better) continue;
        stretch.live = b->live;
        stretch.noise = noise;
        stretch.peak = amplitude_ratio(b->peak, quality->beat_heights[lead]);
    }
    return stretch;
}

void qf_cascade_report_blocks(quality_meter *quality, const scene *signal, qf_watch *watch, int64_t end)
{
    for (; quality->reported < end; quality->reported++) {
        qf_watch_stretch(watch, stretch_of(quality, signal, quality->reported));
        quality->doubt = 0;
    }
}

/* Of rivals only the strongest counts: the others cannot change the decision. */
static void count_doubt(quality_meter *quality, const candidate *c, float wave_hz)
{
    const float logit = c->logit[IN_CONTEXT];
    if ((float)(c->at - quality->leader.at) < REFRACTORY_S * wave_hz) {
        if (logit <= quality->leader.logit) return;
        quality->doubt = QF_MAX(quality->doubt - quality->leader.doubt, 0);
    }
    quality->leader.at = c->at;
    quality->leader.logit = logit;
    const bool counted = c->in_doubt && logit > LOWEST_DOUBTFUL && logit < HIGHEST_DOUBTFUL;
    quality->leader.doubt = counted ? probability(-fabsf(logit)) : 0;
    quality->doubt += quality->leader.doubt;
}

static void follow_heights(float *beat_heights, const scene *signal, const candidate *c)
{
    const view_set *views = views_of(signal, c);
    for (int v = 0; v < views->count; v++) {
        const int lead = views->lead[v];
        const float height = *broad_at(&signal->front, lead, c->frame);
        const float usual = beat_heights[lead];
        beat_heights[lead] = usual > 0 ? usual + HEIGHT_GAIN * (QF_MIN(height, 2 * usual) - usual) : height;
    }
}

void qf_cascade_observe(quality_meter *quality, const scene *signal, qf_watch *watch, const candidate *c)
{
    if (quality->reported < block_of(c)) qf_cascade_report_blocks(quality, signal, watch, block_of(c));
    count_doubt(quality, c, signal->front.wave_hz);
    if (c->logit[IN_CONTEXT] > HEIGHT_LOGIT) follow_heights(quality->beat_heights, signal, c);
}

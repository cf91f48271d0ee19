#include "glance.h"

#include "nn/network.h"

#include "glance_weights.inc"

static pulse_trend rooted(pulse_trend trend)
{
    return (pulse_trend){sqrtf(trend.beats), sqrtf(trend.sure_beats), sqrtf(trend.doubt),
                         sqrtf(trend.steady_beats)};
}

void qf_describe_pulse(const pulse *beats, pulse_inputs *out)
{
    const int64_t last = beats->block_after - 1;
    const int64_t open = beats->horizon - (last < 0 ? 0 : proposal_at(beats, last)->place);
    *out = (pulse_inputs){
        .block = rooted(beats->block),
        .recent = rooted(beats->recent),
        .lasting = rooted(beats->lasting),
        .age = compare_sizes((float)beats->blocks, 8),
        .since_sure = compare_sizes((float)QF_MIN(beats->horizon - beats->last_sure, 20 * WATCH_BLOCK),
                                    2 * WATCH_SECOND),
        .intervals = {compare_sizes((float)QF_MIN(open, 20 * WATCH_BLOCK), WATCH_SECOND)},
    };
    for (int i = 1; i < 4; i++)
        out->intervals[i] =
            compare_sizes(QF_MIN(interval_before(beats, last + 1 - i), 20 * WATCH_SECOND), WATCH_SECOND);
    if (beats->usual_interval > 0) {
        const float lately =
            QF_MIN(interval_before(beats, last) + interval_before(beats, last - 1), 8 * WATCH_SECOND) / 2;
        out->usual_interval = compare_sizes(beats->usual_interval, WATCH_SECOND);
        out->interval_against_usual = compare_sizes(lately, beats->usual_interval);
    }
    const int64_t first = qf_first_near(beats);
    for (int64_t i = first; i <= last; i++) {
        const float share = 1 / (float)(last + 1 - first);
        out->confidence += share * proposal_at(beats, i)->beat.confidence;
        out->irregularity +=
            share * fabsf(compare_sizes(interval_before(beats, i), interval_before(beats, i - 1)));
    }
    out->irregularity = sqrtf(out->irregularity);
}

static faintest_inputs describe_faintest(const trace *lead, const pulse *beats, const proposal *faintest)
{
    if (!faintest) return (faintest_inputs){0};
    const beat_slopes own = qf_slopes_at(lead, faintest->place);
    return (faintest_inputs){
        .place = (float)(beats->horizon - faintest->place) / WATCH_BLOCK,
        .slope = lead->memory.blocks ? compare_sizes(own.peak, lead->memory.slopes.peak) : 0,
        .sharpness = own.sharpness,
        .confidence = faintest->beat.confidence,
    };
}

void qf_describe_slopes(const trace *lead, const pulse *beats, const proposal *faintest, int64_t block,
                        glance_inputs *out)
{
    const block_slopes *qrs = &lead->memory.slopes;
    const float known = lead->memory.blocks ? 1 : 0;
    for (int i = 0; i < SEEN_BLOCKS; i++) {
        const int64_t number = block - WATCH_RADIUS + i;
        const block_slopes seen = number < 0 ? (block_slopes){0} : *slopes_of_block(lead, number);
        out->slopes[i] = (slope_inputs){
            .peak = known * compare_sizes(seen.peak, qrs->peak),
            .mean = known * compare_sizes(seen.mean, qrs->mean),
            .fill = seen.fill,
            .sharpness = seen.sharpness,
            .needle = seen.needle / (seen.needle + SPIKE_NEEDLE),
        };
    }
    out->memory_age = compare_sizes((float)lead->memory.blocks, 3);
    out->memory_fill = qrs->fill;
    out->memory_sharpness = qrs->sharpness;
    out->memory_needle = qrs->needle / (qrs->needle + SPIKE_NEEDLE);
    out->faintest = describe_faintest(lead, beats, faintest);
}

bool qf_glance_passes(const qf_kernels *kernels, int64_t block, const glance_inputs *inputs)
{
    float worry[QF_LAYER_STEP];
    qf_network_show(&qf_glance_network, block, (const float *)inputs, QF_INPUT_COUNT(glance_inputs));
    qf_network_run(kernels, &qf_glance_network, (const float *)inputs, 0, 1, worry);
    return worry[0] < 0;
}

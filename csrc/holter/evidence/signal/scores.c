#include "scores.h"

#include "nn/network.h"

#include "signal_weights.inc"

#define NEAR_BLOCKS 8
#define FAR_BLOCKS 42
#define FAR_STEP 3
#define PROOF_SCALE_S 15.0f
#define END_SCALE_BLOCKS 3.0f
#define LULL_SCALE_BLOCKS 6.0f
#define VF_SCALE_BLOCKS 4.0f

/* The network has learned from minutes, so it must not be able to tell hours from them. */
static float capped(float length, float scale)
{
    return qf_squashed(QF_MIN(length, 2 * scale), scale);
}

block_measures qf_mean_measures(const qf_signal_scorer *scorer, ptrdiff_t first, ptrdiff_t after, int step)
{
    int32_t sums[QF_BLOCK_MEASURES] = {0};
    int count = 0;
    after = QF_MIN(after, (ptrdiff_t)scorer->evidence->found.stretch_count);
    for (ptrdiff_t i = QF_MAX(first, 0); i < after; i += step, count++)
        for (int m = 0; m < QF_BLOCK_MEASURES; m++) sums[m] += scorer->blocks[i].measures[m];
    const float scale = count ? 1.0f / UINT8_MAX / (float)count : 0;
    float shares[QF_BLOCK_MEASURES];
    for (int m = 0; m < QF_BLOCK_MEASURES; m++) shares[m] = scale * (float)sums[m];
    block_measures means;
    memcpy(&means, shares, sizeof means);
    return means;
}

static bool lacks_sure_beat(const qf_signal_block *block)
{
    return !block->measures[QF_MEASURE(beats)] ||
           block->measures[QF_MEASURE(least_confidence)] <= UINT8_MAX / 2;
}

static void measure_lull(qf_signal_scorer *scorer, size_t block)
{
    const size_t count = scorer->evidence->found.stretch_count;
    size_t first = block;
    size_t after = block;
    while (first > 0 && lacks_sure_beat(scorer->blocks + first - 1)) first--;
    while (after < count && lacks_sure_beat(scorer->blocks + after)) after++;
    uint8_t largest_jump = 0;
    for (size_t i = first - (first > 0); i < QF_MIN(after + 2, count); i++)
        largest_jump = QF_MAX(largest_jump, scorer->blocks[i].measures[QF_MEASURE(jump)]);
    const ptrdiff_t start = (ptrdiff_t)first;
    /* The step keeps the sums of a lull of months within 32 bits. */
    const block_measures within =
        qf_mean_measures(scorer, start, (ptrdiff_t)after, 1 + (int)((after - first) >> 20));
    const block_measures before = qf_mean_measures(scorer, start - NEAR_BLOCKS - 1, start - 1, 1);
    scorer->lull_end = after;
    scorer->lull = (lull_inputs){
        .length = capped((float)(after - first), LULL_SCALE_BLOCKS),
        .opens = first == 0,
        .ends = after == count,
        .largest_jump = (float)largest_jump / UINT8_MAX,
        .jump = within.jump,
        .roughness = within.roughness,
        .vf = within.vf,
        .standstill = within.standstill,
        .artefact = within.artefact,
        .peak = within.peak,
        .jump_before = before.jump,
        .roughness_before = before.roughness,
        .vf_before = before.vf,
    };
}

static void describe_proof(const qf_span_list *proven, double time_s, signal_inputs *out)
{
    const size_t next = qf_span_after(proven, time_s);
    const double until_s = next < proven->count ? QF_MAX(proven->spans[next].start - time_s, 0) : INFINITY;
    const double since_s = next > 0 ? time_s - proven->spans[next - 1].end : INFINITY;
    out->until_proof = capped((float)until_s, PROOF_SCALE_S);
    out->since_proof = until_s > 0 ? capped((float)since_s, PROOF_SCALE_S) : 0;
}

static float vf_since_proof(qf_signal_scorer *scorer, size_t block)
{
    for (; scorer->summed < block; scorer->summed++) {
        const qf_stretch *stretch = scorer->evidence->found.stretches + scorer->summed;
        const bool proven = scorer->blocks[scorer->summed].measures[QF_MEASURE(proven)];
        const float chance = (float)stretch->chances[QF_FIBRILLATION - 1] * (1.0f / UINT8_MAX);
        scorer->vf_blocks = proven && stretch->verdict == QF_ORDINARY ? 0 : scorer->vf_blocks + chance;
    }
    return capped(scorer->vf_blocks, VF_SCALE_BLOCKS);
}

void qf_score_block(qf_signal_scorer *scorer, size_t block, float log_odds[QF_SIGNAL_STATES])
{
    const qf_signal_evidence *evidence = scorer->evidence;
    const ptrdiff_t at = (ptrdiff_t)block;
    const ptrdiff_t last = (ptrdiff_t)evidence->found.stretch_count - 1;
    if (block >= scorer->lull_end && lacks_sure_beat(scorer->blocks + block)) measure_lull(scorer, block);
    signal_inputs inputs = {
        .before = qf_mean_measures(scorer, at - NEAR_BLOCKS, QF_MAX(at - 1, 1), 1),
        .after = qf_mean_measures(scorer, QF_MIN(at + 2, last), at + NEAR_BLOCKS + 1, 1),
        .around = qf_mean_measures(scorer, at - FAR_BLOCKS, at + FAR_BLOCKS + 1, FAR_STEP),
        .lull = block < scorer->lull_end ? scorer->lull : (lull_inputs){0},
        .since_start = capped((float)at, END_SCALE_BLOCKS),
        .until_end = capped((float)(last - at), END_SCALE_BLOCKS),
        .vf_since_proof = vf_since_proof(scorer, block),
        .several_leads = evidence->contact.leads > 1,
        .called_vf = evidence->found.stretches[block].verdict == QF_FIBRILLATION,
    };
    for (int i = 0; i < 3; i++) {
        const ptrdiff_t own = QF_MAX(QF_MIN(at - 1 + i, last), 0);
        inputs.near[i] = qf_mean_measures(scorer, own, own + 1, 1);
    }
    describe_proof(&evidence->heart.proven, qf_block_start_s(evidence, block), &inputs);
    float outputs[QF_LAYER_STEP];
    qf_network_show(&qf_signal_network, (int64_t)block, (const float *)&inputs,
                    QF_INPUT_COUNT(signal_inputs));
    qf_network_run(scorer->kernels, &qf_signal_network, (const float *)&inputs, 0, 1, outputs);
    memcpy(log_odds, outputs, QF_SIGNAL_STATES * sizeof *outputs);
}

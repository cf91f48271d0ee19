#include "whole.h"

#include "nn/network.h"

#include "whole_weights.inc"

#define BEST_BLOCKS 5
#define LENGTH_SCALE_S 20.0f

static float trouble_of(const block_measures *means)
{
    return means->noise + means->doubt + means->artefact + means->lost;
}

static block_measures best_part(const qf_signal_scorer *scorer, ptrdiff_t count)
{
    block_measures best = qf_mean_measures(scorer, 0, BEST_BLOCKS, 1);
    for (ptrdiff_t first = 1; first + BEST_BLOCKS <= count; first++) {
        const block_measures part = qf_mean_measures(scorer, first, first + BEST_BLOCKS, 1);
        if (trouble_of(&part) < trouble_of(&best)) best = part;
    }
    return best;
}

static qf_beat_changes mean_changes(const qf_signal_evidence *evidence)
{
    qf_beat_changes means = evidence->heart.changes;
    const float pairs = (float)QF_MAX(evidence->found.beat_count, 2) - 1;
    for (int i = 0; i < QF_CHANGE_SCALES; i++) {
        means.qrs[i] /= pairs;
        means.before_qrs[i] /= pairs;
        means.after_qrs[i] /= pairs;
    }
    return means;
}

float qf_score_whole(const qf_signal_scorer *scorer)
{
    const qf_signal_evidence *evidence = scorer->evidence;
    const ptrdiff_t count = (ptrdiff_t)evidence->found.stretch_count;
    whole_inputs inputs = {
        .mean = qf_mean_measures(scorer, 0, count, 1),
        .best = best_part(scorer, count),
        .changes = mean_changes(evidence),
        .length = qf_squashed((float)evidence->duration_s, LENGTH_SCALE_S),
    };
    for (ptrdiff_t i = 0; i < count; i++) inputs.clean_share += (float)scorer->blocks[i].clean / (float)count;
    float log_odds[QF_LAYER_STEP];
    qf_network_show(&qf_whole_network, 0, (const float *)&inputs, QF_INPUT_COUNT(whole_inputs));
    qf_network_run(scorer->kernels, &qf_whole_network, (const float *)&inputs, 0, 1, log_odds);
    return log_odds[1] - log_odds[0];
}

/* How each beat's interval compares with those around it. */
#include "around.h"
#include "inputs.h"

#define SHORTEST_S 0.2f
#define LONGEST_S 3.0f
/* Beyond either end, the intervals are mirrored this far. */
#define MIRRORED 6
#define NEARBY_REACH 8
#define LATE_REACH 30
#define JITTER_REACH 10

/* An unknown interval takes the value of a neighbour. */
static float interval_or_guess(const qf_beat_scores *beats, size_t count, size_t at)
{
    float interval_s = beats[at].interval_s;
    if (interval_s == 0 && at + 1 < count) interval_s = beats[at + 1].interval_s;
    if (interval_s == 0 && at > 0) interval_s = beats[at - 1].interval_s;
    return interval_s == 0 ? 1 : qf_limit(interval_s, SHORTEST_S, LONGEST_S);
}

/* The logarithm of the mean of two numbers, from their logarithms; a ratio of 3 is off by 0.01. */
static float log_of_mean(float a, float b)
{
    return 0.5f * (a + b) + 0.125f * (a - b) * (a - b);
}

static void compare_with_neighbours(const float *x, qf_timing_inputs *out)
{
    const float before = qf_median_of_5(x - 5);
    out->interval = x[0];
    out->change = qf_squash(x[0] - x[-1], 0.3f);
    for (int lag = 1; lag <= 3; lag++) out->unlike[lag - 1] = qf_squash(fabsf(x[0] - x[-lag]), 0.05f);
    out->over_before = qf_squash(x[0] - before, 0.2f);
    out->over_after = qf_squash(x[0] - qf_median_of_5(x + 2), 0.2f);
    out->pair_over_before = qf_squash(log_of_mean(x[0], x[1]) - before, 0.2f);
}

/* The logarithms of all intervals from the block's first beat to its last, the steady ones too. */
static void take_logarithms(const qf_beat_block *block, float *all)
{
    const size_t first = block->number[0];
    const int count = (int)(block->number[block->count - 1] - first) + 1;
    for (int i = 0; i < count; i++)
        all[i] = logf(interval_or_guess(block->scores, block->beats->count, first + (size_t)i));
    for (int i = 1; i <= MIRRORED; i++) {
        all[-i] = all[QF_MIN(i + 1, count - 1)];
        all[count - 1 + i] = all[QF_MAX(count - 1 - i, 0)];
    }
}

void qf_compare_intervals(const qf_beat_block *block, float *scratch, qf_beat_rhythm_inputs *inputs)
{
    const int count = block->count;
    float *weight = scratch;
    float *mean = weight + count;
    float *totals = mean + count;
    float *unpatterned = totals + count;
    float *change = unpatterned + count;
    float *x = change + count;
    float *all = x + count + MIRRORED;

    take_logarithms(block, all);
    for (int i = 0; i < count; i++) {
        qf_timing_inputs *out = &inputs[i].timing;
        const size_t number = block->number[i];
        const char *label = block->beats->label + number;
        const float *own = all + (number - block->number[0]);
        const bool known = block->scores[number].interval_s > 0;
        x[i] = own[0];
        change[i] = own[0] - own[-1];
        compare_with_neighbours(own, out);
        out->unknown = !known;
        out->ventricular_label = *label == 'V';
        out->artefact_label = *label == 'Q';
        weight[i] = known && *label == 'N' && label[-1] == 'N' ? 1 : QF_LEAST_WEIGHT;
        unpatterned[i] = QF_MIN(out->unlike[0], out->unlike[1]);
    }

    qf_mean_around(unpatterned, weight, count, 1, JITTER_REACH, 1e-6f, totals, mean);
    for (int i = 0; i < count; i++) {
        const float usual_change = 0.05f * mean[i] / (1.05f - mean[i]);
        inputs[i].timing.jitter = mean[i];
        inputs[i].timing.change_in_jitters = qf_squash(change[i], 8 * usual_change + 0.02f);
    }

    qf_mean_around(x, weight, count, 1, NEARBY_REACH, 1e-6f, totals, mean);
    for (int i = 0; i < count; i++) {
        inputs[i].timing.over_nearby = x[i] - mean[i];
        weight[i] *= 1.01f - qf_earliness(x[i] - mean[i]);
    }

    qf_mean_around(x, weight, count, 1, LATE_REACH, 1e-6f, totals, mean);
    for (int i = 0; i < count; i++) inputs[i].timing.over_late = qf_squash(x[i] - mean[i], 0.3f);
}

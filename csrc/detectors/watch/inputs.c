#include "inputs.h"

/* The places around a mark: the QRS, and then the ST-T. */
#define BEFORE_MARK 8
#define QRS_PLACES 16
#define BEAT_PLACES 40

static const int SHOWN[SHOWN_LAGS] = {2, 4, 6, 8, 10, 12, 14, 16, 18, 21, 24, 27, 30, 34, 39, 45, 52, 61};

/* Averages the slopes of the last beats, each scaled to the same QRS. */
static void describe_beats(const trace *lead, const pulse *beats, watch_inputs *out)
{
    float mean[BEAT_PLACES] = {0};
    float size = 0;
    int count = 0;
    for (int64_t i = qf_first_near(beats); i < beats->block_after; i++) {
        const float *wave = trace_at(lead, proposal_at(beats, i)->place - BEFORE_MARK);
        float slopes[BEAT_PLACES];
        qf_slopes(wave, BEAT_PLACES, slopes);
        const float qrs = qf_dot(slopes, slopes, QRS_PLACES);
        const float norm =
            sqrtf(qrs + 0.05f * qf_dot(slopes + QRS_PLACES, slopes + QRS_PLACES, BEAT_PLACES - QRS_PLACES));
        if (!(norm > 1e-18f)) continue;
        for (int j = 0; j < BEAT_PLACES; j++) mean[j] += slopes[j] * (1 / norm);
        size += norm;
        count++;
    }
    out->beat_likeness = out->beat_sharpness = out->beat_size = out->beat_against_peak = out->after_beats = 0;
    if (!count) return;
    float bends[QRS_PLACES];
    for (int j = 0; j < QRS_PLACES; j++) bends[j] = mean[j + 1] - mean[j];
    const float qrs = qf_dot(mean, mean, QRS_PLACES) + 1e-6f;
    out->beat_likeness = count > 1 ? (qrs - (float)count) / (float)(count * (count - 1)) : 0;
    out->beat_sharpness = sqrtf(QF_MIN(qf_dot(bends, bends, QRS_PLACES) / qrs, 4.0f));
    out->beat_size = lead->memory.blocks ? compare_sizes(size / (float)count, lead->memory.slopes.peak) : 0;
    out->beat_against_peak = compare_sizes(size / (float)count, lead->slopes.peak);
    out->after_beats = compare_sizes(
        sqrtf(qf_dot(mean + QRS_PLACES, mean + QRS_PLACES, BEAT_PLACES - QRS_PLACES)), sqrtf(qrs));
}

static void describe_repetition(const texture *const textures[SEEN_BLOCKS], watch_inputs *out)
{
    float near[LAGS];
    float far[LAGS];
    float of_slopes[LAGS] = {1};
    for (int lag = 0; lag < LAGS; lag++) {
        const float middle =
            textures[1]->correlations[lag] + textures[2]->correlations[lag] + textures[3]->correlations[lag];
        near[lag] = middle * (1.0f / 3);
        far[lag] = (middle + textures[0]->correlations[lag] + textures[4]->correlations[lag]) * (1.0f / 5);
    }
    const float gain = 0.5f / QF_MAX(near[0] - near[1], 1e-3f);
    for (int lag = 1; lag + 1 < LAGS; lag++) {
        const float correlation = gain * (2 * near[lag] - near[lag - 1] - near[lag + 1]);
        of_slopes[lag] = QF_MAX(QF_MIN(correlation, 1.2f), -1.2f);
    }
    for (int i = 0; i < SHOWN_LAGS; i++) out->correlations[i] = near[SHOWN[i]];
    out->near = qf_repetition(near);
    out->far = qf_repetition(far);
    out->of_slopes = qf_repetition(of_slopes);
}

void qf_describe_lead(const qf_kernels *kernels, const trace *lead, texture ring[TEXTURE_RING],
                      const pulse *beats, int64_t block, watch_inputs *out)
{
    const texture *textures[SEEN_BLOCKS];
    for (int i = 0; i < SEEN_BLOCKS; i++)
        textures[i] = qf_texture(kernels, lead, ring, block - WATCH_RADIUS + i);
    const float known = lead->memory.blocks ? 1 : 0;
    for (int i = 0; i < SEEN_BLOCKS; i++)
        out->blocks[i] = (block_inputs){
            .shape = textures[i]->shape,
            .size = known * compare_sizes(textures[i]->size, 0.5f * lead->memory.slopes.peak),
            .against_middle = compare_sizes(textures[i]->mean_slope, textures[WATCH_RADIUS]->mean_slope),
        };
    describe_repetition(textures, out);
    describe_beats(lead, beats, out);
    const float interval = QF_MIN(interval_before(beats, beats->block_after - 1), 4 * WATCH_SECOND);
    out->interval_against_period = compare_sizes(interval, LAGS * out->near.period);
}

#include "row.h"

#include <stdlib.h>

#include "kernels/vectors.h"

#define STRETCH (QF_P_HALVES * QF_P_PART_LENGTH)
/* The stretch at half rate, with one more value at either end for its filter, and the samples under it. */
#define COARSE (STRETCH + 2)
#define FINE (2 * COARSE + 1)
#define NOISE_LENGTH 16
#define T_START (QF_SHAPE_MARK + 11)
#define T_LENGTH 20
/* The dominant beat changes slowly. */
#define WIDTH_EVERY 16

/* A beat is steady if it has the dominant shape and the next interval is within this share of its own. */
#define STEADY_CHANGE 0.07f
#define STEADY_CONFIDENCE 0.9f
/* A steady beat reuses measures after so many others, and so many in a row do. */
#define SETTLING_BEATS 3
#define MOST_REUSED 5
/* A short recording needs every beat. */
#define FIRST_BEATS 64

static float energy(const float *x, int count)
{
    return qf_dot(x, x, count);
}

/* Second differences, so that neither wander nor the slope of a T wave shows. */
static void filter_stretch(const float *wave, int qrs_onset, float gain, float *bend)
{
    float padded[FINE];
    const int first = qrs_onset - FINE + 1;
    const float *fine = first < 0 ? padded : wave + first;
    if (first < 0) {
        for (int i = 0; i < -first; i++) padded[i] = wave[0];
        memcpy(padded - first, wave, (size_t)(FINE + first) * sizeof *wave);
    }

    float coarse[COARSE];
    for (int i = 0; i < COARSE; i++)
        coarse[i] = 0.25f * gain * (fine[2 * i] + 2 * fine[2 * i + 1] + fine[2 * i + 2]);

    bend[0] = 2 * coarse[1] - coarse[0] - coarse[2];
    for (int i = 1; i < STRETCH - 1; i++) bend[i] = coarse[i + 1] - 0.5f * (coarse[i - 1] + coarse[i + 3]);
    bend[STRETCH - 1] = coarse[STRETCH] - 0.5f * (coarse[STRETCH - 1] + coarse[STRETCH + 1]);
}

static float noise_before(const float *wave, int qrs_onset)
{
    const float *x = wave + qrs_onset - NOISE_LENGTH - 4;
    float rough[NOISE_LENGTH];
    for (int i = 0; i < NOISE_LENGTH; i++) rough[i] = x[i] - x[i + 3] + 3 * (x[i + 2] - x[i + 1]);
    return 0.125f * sqrtf(energy(rough, NOISE_LENGTH));
}

static float qrs_change(const float *wave, const float *dominant)
{
    float change[QF_QRS_LENGTH];
    for (int i = 0; i < QF_QRS_LENGTH; i++) change[i] = wave[QF_QRS_START + i] - dominant[QF_QRS_START + i];
    return sqrtf(energy(change, QF_QRS_LENGTH));
}

static float t_change(const float *wave, const float *dominant)
{
    float change[T_LENGTH + 8];
    for (int i = 0; i < T_LENGTH + 8; i++) change[i] = wave[T_START + i] - dominant[T_START + i];
    float bend[T_LENGTH];
    for (int i = 0; i < T_LENGTH; i++) bend[i] = change[i + 4] - 0.5f * (change[i] + change[i + 8]);
    return sqrtf(energy(bend, T_LENGTH));
}

/* The number of samples over which the QRS would spread its slopes, if all were equal. */
static float qrs_width(const float *dominant)
{
    float slope[QF_QRS_LENGTH];
    float root[QF_QRS_LENGTH];
    for (int i = 0; i < QF_QRS_LENGTH; i++) {
        slope[i] = dominant[QF_QRS_START + i] - dominant[QF_QRS_START + i - 1];
        root[i] = sqrtf(fabsf(slope[i]));
    }
    const float travel = energy(root, QF_QRS_LENGTH);
    return travel * travel / (energy(slope, QF_QRS_LENGTH) + 1e-30f);
}

static float dominant_width_s(const qf_judged_beat *beat)
{
    float width = 0;
    for (int lead = 0; lead < QF_SHAPE_LEADS; lead++)
        if (beat->weight[lead] > 0) width += beat->weight[lead] * qrs_width(beat->dominant->lead[lead]);
    return width / beat->wave_hz;
}

static void measure(qf_atrial *state, const qf_judged_beat *beat, qf_atrial_row *row)
{
    /* An onset that wavered by a sample would shift the P wave from beat to beat. */
    const int onset = QF_MIN(QF_MAX(beat->qrs_onset, QF_QRS_START - 4), QF_SHAPE_MARK - 2);
    if (beat->new_dominant || abs(onset - state->qrs_onset) > 1) state->qrs_onset = onset;

    float stretch[QF_P_PART_LENGTH * QF_P_PARTS] = {0};
    float qrs = 0;
    float t = 0;
    for (int lead = 0; lead < QF_SHAPE_LEADS; lead++) {
        const float weight = beat->weight[lead];
        row->noise[lead] = 0;
        if (weight <= 0) continue;
        const float *wave = beat->shape->lead[lead];
        const float *dominant = beat->dominant->lead[lead];
        const float gain = 1 / beat->qrs_norm[lead];
        float bend[STRETCH];
        filter_stretch(wave, state->qrs_onset, gain, bend);
        for (int half = 0; half < QF_P_HALVES; half++)
            for (int i = 0; i < QF_P_PART_LENGTH; i++)
                stretch[i * QF_P_PARTS + QF_P_PART(half, lead)] = bend[half * QF_P_PART_LENGTH + i];
        row->noise[lead] = qf_pack(gain * noise_before(wave, state->qrs_onset));
        qrs += weight * gain * qrs_change(wave, dominant);
        t += weight * gain * t_change(wave, dominant);
    }
    for (int i = 0; i < QF_P_PART_LENGTH * QF_P_PARTS; i++) row->stretch[i] = qf_pack(stretch[i]);
    row->first_lead_weight = qf_pack(beat->weight[0]);
    row->ventricular = qf_pack(beat->ventricular);
    row->qrs_change = qf_pack(qrs);
    row->t_change = qf_pack(t);
    if (beat->new_dominant || !state->measured) row->qrs_width_s = qf_pack(dominant_width_s(beat));
    state->measured = (state->measured + 1) % WIDTH_EVERY;
}

static bool may_reuse(qf_atrial *state, const qf_judged_beat *beat)
{
    const bool is_steady = beat->typical && beat->origin == QF_OWN && !beat->new_dominant &&
                           beat->confidence >= STEADY_CONFIDENCE &&
                           fabsf(beat->next_interval_s - beat->interval_s) < STEADY_CHANGE * beat->interval_s;
    state->beats = QF_MIN(state->beats + 1, FIRST_BEATS);
    state->steady = is_steady ? QF_MIN(state->steady, SETTLING_BEATS) + 1 : 0;
    const bool may =
        state->beats == FIRST_BEATS && state->steady > SETTLING_BEATS && state->reused < MOST_REUSED;
    state->reused = may ? state->reused + 1 : 0;
    return may;
}

void qf_atrial_measure(qf_atrial *state, const qf_judged_beat *beat, qf_atrial_row *row)
{
    state->last.reused = may_reuse(state, beat);
    state->last.new_dominant = beat->new_dominant;
    if (!state->last.reused) measure(state, beat, &state->last);
    *row = state->last;
}

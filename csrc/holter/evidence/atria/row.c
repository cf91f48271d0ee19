#include "row.h"

#include <stdlib.h>

#include "kernels/kernels.h"

#define STRETCH (QF_P_HALVES * QF_P_PART_LENGTH)
/* The stretch at half rate, with one more value at either end for its filter, and the samples under it. */
#define COARSE (STRETCH + 2)
#define FINE (2 * COARSE + 1)
#define NOISE_LENGTH 16
#define T_START (QF_SHAPE_MARK + 11)
#define T_LENGTH 20
/* Sums are kept in this many lanes, which lets a compiler use vectors. */
#define LANES 4

static float energy(const float *x, int count)
{
    float sums[LANES] = {0};
    for (int i = 0; i < count; i += LANES)
        for (int lane = 0; lane < LANES; lane++) sums[lane] += x[i + lane] * x[i + lane];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Second differences, so that neither wander nor the slope of a T wave shows. */
static void filter_stretch(const float *wave, int qrs_onset, float gain, qf_packed *out)
{
    float fine[FINE];
    const int first = qrs_onset - FINE + 1;
    const int lacking = QF_MAX(-first, 0);
    for (int i = 0; i < lacking; i++) fine[i] = wave[0];
    for (int i = lacking; i < FINE; i++) fine[i] = wave[first + i];

    float coarse[COARSE];
    for (int i = 0; i < COARSE; i++)
        coarse[i] = 0.25f * gain * (fine[2 * i] + 2 * fine[2 * i + 1] + fine[2 * i + 2]);

    float bend[STRETCH];
    bend[0] = 2 * coarse[1] - coarse[0] - coarse[2];
    for (int i = 1; i < STRETCH - 1; i++) bend[i] = coarse[i + 1] - 0.5f * (coarse[i - 1] + coarse[i + 3]);
    bend[STRETCH - 1] = coarse[STRETCH] - 0.5f * (coarse[STRETCH - 1] + coarse[STRETCH + 1]);
    for (int i = 0; i < STRETCH; i++) out[i] = qf_pack(bend[i]);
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

void qf_atrial_measure(qf_atrial *state, const qf_judged_beat *beat, qf_atrial_row *row)
{
    /* An onset that wavered by a sample would shift the P wave from beat to beat. */
    const int onset = QF_MIN(QF_MAX(beat->qrs_onset, QF_QRS_START - 4), QF_SHAPE_MARK - 2);
    if (beat->new_dominant || abs(onset - state->qrs_onset) > 1) state->qrs_onset = onset;

    *row = (qf_atrial_row){
        .first_lead_weight = qf_pack(beat->weight[0]),
        .ventricular = qf_pack(beat->ventricular),
        .new_dominant = beat->new_dominant,
    };
    float qrs = 0;
    float t = 0;
    float width = 0;
    for (int lead = 0; lead < QF_SHAPE_LEADS; lead++) {
        const float weight = beat->weight[lead];
        if (weight <= 0) continue;
        const float *wave = beat->shape->lead[lead];
        const float *dominant = beat->dominant->lead[lead];
        const float gain = 1 / beat->qrs_norm[lead];
        qf_packed stretch[QF_P_HALVES * QF_P_PART_LENGTH];
        filter_stretch(wave, state->qrs_onset, gain, stretch);
        for (int half = 0; half < QF_P_HALVES; half++)
            for (int i = 0; i < QF_P_PART_LENGTH; i++)
                row->stretch[i * QF_P_PARTS + QF_P_PART(half, lead)] = stretch[half * QF_P_PART_LENGTH + i];
        row->noise[lead] = qf_pack(gain * noise_before(wave, state->qrs_onset));
        qrs += weight * gain * qrs_change(wave, dominant);
        t += weight * gain * t_change(wave, dominant);
        width += weight * qrs_width(dominant);
    }
    row->qrs_change = qf_pack(qrs);
    row->t_change = qf_pack(t);
    row->qrs_width_s = qf_pack(width / beat->wave_hz);
}

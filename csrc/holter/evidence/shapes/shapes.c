#include "shapes.h"

/* Below this share of its offset, a lead's QRS is only the rounding of a constant. */
#define ROUNDING 1e-5f

void qf_wave_ring_init(qf_wave_ring *ring)
{
    /* The first beat looks back before place 0. */
    memset(ring->samples + QF_WAVE_RING - QF_WAVE_SPAN, 0, 2 * QF_WAVE_SPAN * sizeof(float));
}

void qf_wave_ring_add(qf_wave_ring *ring, int64_t place, const float *wave, int count)
{
    while (count > 0) {
        const int at = (int)(place & (QF_WAVE_RING - 1));
        const int part = QF_MIN(count, QF_WAVE_RING - at);
        memcpy(ring->samples + at, wave, (size_t)part * sizeof *wave);
        if (at < QF_WAVE_SPAN)
            memcpy(ring->samples + QF_WAVE_RING + at, wave,
                   (size_t)QF_MIN(part, QF_WAVE_SPAN - at) * sizeof *wave);
        place += part;
        wave += part;
        count -= part;
    }
}

bool qf_cut_shape(const qf_kernels *kernels, const qf_wave_ring *ring, double place, float *out)
{
    const int64_t whole = (int64_t)(place + QF_SHAPE) - QF_SHAPE;
    const float t = (float)(place - (double)whole);
    const qf_tap catmull_rom[4] = {
        {0, t * (-0.5f + t * (1 - 0.5f * t))},
        {1, 1 + t * t * (1.5f * t - 2.5f)},
        {2, t * (0.5f + t * (2 - 1.5f * t))},
        {3, 0.5f * t * t * (t - 1)},
    };
    float cut[QF_SHAPE];
    kernels->fir(qf_wave_ring_at(ring, whole - QF_SHAPE_MARK - 1), catmull_rom, 4, QF_SHAPE, cut);
    const float offset = qf_mean(cut + QF_QRS_START, QF_QRS_LENGTH);
    for (int i = 0; i < QF_SHAPE; i++) out[i] = cut[i] - offset;
    const float rounding = ROUNDING * offset;
    const float energy = qf_dot(out + QF_QRS_START, out + QF_QRS_START, QF_QRS_LENGTH);
    if (energy > QF_QRS_LENGTH * (rounding * rounding + QF_NO_ENERGY)) return true;
    memset(out, 0, QF_SHAPE * sizeof *out);
    return false;
}

void qf_pattern_from(const qf_shape *shape, qf_pattern *out)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const float *x = shape->lead[l] + QF_QRS_START;
        float slope[QF_QRS_LENGTH];
        for (int i = 0; i < QF_QRS_LENGTH; i++) slope[i] = 0.5f * (x[i + 1] - x[i - 1]);
        qf_centre(x, QF_QRS_LENGTH, out->qrs[l]);
        qf_centre(slope, QF_QRS_LENGTH, out->slope[l]);
        out->energy[l] = qf_dot(out->qrs[l], out->qrs[l], QF_QRS_LENGTH);
        out->slope_energy[l] = qf_dot(out->slope[l], out->slope[l], QF_QRS_LENGTH);
    }
}

qf_likeness qf_compare(const qf_pattern *pattern, const qf_shape *shape, const float *weight, int shift)
{
    float distance = 0;
    float along_slope = 0;
    float slope_energy = 1e-6f;
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        if (weight[l] == 0) continue;
        const float *x = shape->lead[l] + QF_QRS_START + shift;
        const float mean = shift ? qf_mean(x, QF_QRS_LENGTH) : 0;
        float rest[QF_QRS_LENGTH];
        for (int i = 0; i < QF_QRS_LENGTH; i++) rest[i] = x[i] - mean - pattern->qrs[l][i];
        const float rest_energy = qf_dot(rest, rest, QF_QRS_LENGTH);
        const float along_qrs = qf_dot(rest, pattern->qrs[l], QF_QRS_LENGTH);
        const float both_energies = rest_energy + 2 * (along_qrs + pattern->energy[l]);
        const float scale = weight[l] / (both_energies + QF_NO_ENERGY);
        distance += scale * rest_energy;
        along_slope += scale * qf_dot(rest, pattern->slope[l], QF_QRS_LENGTH);
        slope_energy += scale * pattern->slope_energy[l];
    }
    /* To first order, a small lag adds a multiple of the slope. */
    const float lag = qf_limit(-along_slope / slope_energy, -0.7f, 0.7f);
    distance += lag * (2 * along_slope + lag * slope_energy);
    return (qf_likeness){.distance = QF_MAX(distance, 0), .lag = (float)shift + lag};
}

qf_likeness qf_compare_shifted(const qf_pattern *pattern, const qf_shape *shape, const float *weight)
{
    float scale[QF_SHAPE_LEADS];
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const float *x = shape->lead[l] + QF_QRS_START;
        scale[l] = weight[l] / (pattern->energy[l] + qf_dot(x, x, QF_QRS_LENGTH) + QF_NO_ENERGY);
    }
    int best = 0;
    float top = -INFINITY;
    for (int shift = -QF_LARGEST_SHIFT; shift <= QF_LARGEST_SHIFT; shift++) {
        float match = 0;
        for (int l = 0; l < QF_SHAPE_LEADS; l++)
            match += scale[l] * qf_dot(shape->lead[l] + QF_QRS_START + shift, pattern->qrs[l], QF_QRS_LENGTH);
        best = match > top ? shift : best;
        top = QF_MAX(top, match);
    }
    return qf_compare(pattern, shape, weight, best);
}

void qf_blend_shape(qf_shape *mean, const qf_shape *shape, const float *weight, float gain)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        if (weight[l] == 0) continue;
        float *restrict to = mean->lead[l];
        const float *restrict from = shape->lead[l];
        for (int i = 0; i < QF_SHAPE; i++) to[i] += gain * (from[i] - to[i]);
    }
}

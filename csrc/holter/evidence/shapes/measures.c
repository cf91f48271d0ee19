#include "measures.h"

#define LARGEST_SHIFT 4
#define T_START (QF_SHAPE_MARK + 9)
/* The QRS begins where its slope passes this share of the steepest, within these samples. */
#define ONSET_SLOPE 0.12f
#define EARLIEST_ONSET (QF_SHAPE_MARK - 12)
#define LATEST_ONSET (QF_SHAPE_MARK - 3)
/* The stretches in which curvature counts as noise. */
#define NOISE_BEFORE (QF_SHAPE_MARK - 26)
#define NOISE_AFTER (QF_SHAPE_MARK + 12)
#define NOISE_LENGTH 16
/* The early and the late part of a QRS. The early one is centred on its onset. */
#define PART_LENGTH 8
#define LARGEST_EARLY_SHIFT 3

int qf_qrs_onset(const qf_shape *shape, const float *weight)
{
    float slope[QF_SHAPE] = {0};
    float steepest = 0;
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const float *x = shape->lead[l];
        const float norm = sqrtf(qf_dot(x + QF_QRS_START, x + QF_QRS_START, QF_QRS_LENGTH) + QF_NO_ENERGY);
        const float scale = weight[l] / norm;
        for (int i = EARLIEST_ONSET; i < QF_SHAPE_MARK + 4; i++) slope[i] += scale * fabsf(x[i + 1] - x[i]);
    }
    for (int i = EARLIEST_ONSET; i < QF_SHAPE_MARK + 4; i++) steepest = QF_MAX(steepest, slope[i]);
    int onset = LATEST_ONSET;
    while (onset > EARLIEST_ONSET && QF_MAX(slope[onset], slope[onset - 1]) > ONSET_SLOPE * steepest) onset--;
    return onset;
}

void qf_p_stretch(const float *samples, int qrs_onset, float *out)
{
    qf_detrend(samples + qrs_onset - 1 - QF_P_LENGTH, QF_P_LENGTH, out);
}

static void measure_widths(const qf_anatomy *anatomy, qf_form *form)
{
    const float *x = anatomy->samples + QF_QRS_START;
    const float *slopes = anatomy->slopes + QF_QRS_START;
    const float base = 0.5f * (x[-1] + x[0]);
    float sizes[QF_QRS_LENGTH];
    float moments[QF_QRS_LENGTH];
    float deflections[QF_QRS_LENGTH];
    for (int i = 0; i < QF_QRS_LENGTH; i++) {
        sizes[i] = fabsf(slopes[i]);
        moments[i] = sizes[i] * (float)i;
        deflections[i] = fabsf(x[i] - base);
    }
    const float mean_size = qf_mean(sizes, QF_QRS_LENGTH) + QF_NO_ENERGY;
    const float centre = qf_mean(moments, QF_QRS_LENGTH) / mean_size;
    const float steep_centre = qf_dot(moments, sizes, QF_QRS_LENGTH) / (anatomy->slope_energy + QF_NO_ENERGY);
    for (int i = 0; i < QF_QRS_LENGTH; i++) moments[i] *= (float)i;
    const float variance = qf_mean(moments, QF_QRS_LENGTH) / mean_size - centre * centre;
    float heights[4] = {QF_NO_ENERGY};
    for (int i = 0; i < QF_QRS_LENGTH; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++) heights[j] = QF_MAX(heights[j], deflections[i + j]);
    }
    const float height = QF_MAX(QF_MAX(heights[0], heights[1]), QF_MAX(heights[2], heights[3]));
    form->spread = 0.25f * sqrtf(QF_MAX(variance, 0));
    form->breadth = 4 * qf_mean(deflections, QF_QRS_LENGTH) / height;
    form->skew = 0.5f * (steep_centre - centre);
}

static float energy_of(const float *x, int n)
{
    return qf_dot(x, x, n);
}

void qf_dissect(const float *samples, int qrs_onset, qf_anatomy *out)
{
    out->samples = samples;
    out->qrs_onset = qrs_onset;
    qf_slopes(samples, QF_SHAPE - 4, out->slopes);
    qf_centre(samples + T_START, QF_T_LENGTH, out->t);
    qf_p_stretch(samples, qrs_onset, out->p);
    out->qrs_energy = energy_of(samples + QF_QRS_START, QF_QRS_LENGTH);
    out->slope_energy = energy_of(out->slopes + QF_QRS_START, QF_QRS_LENGTH);
    out->t_energy = energy_of(out->t, QF_T_LENGTH);
    out->p_energy = energy_of(out->p, QF_P_LENGTH);

    float bends[QF_SHAPE];
    qf_slopes(out->slopes, QF_SHAPE - 8, bends);
    const float noise =
        energy_of(bends + NOISE_BEFORE, NOISE_LENGTH) + energy_of(bends + NOISE_AFTER, NOISE_LENGTH);
    const float overhang = energy_of(out->slopes + QF_QRS_START - 2, 4) +
                           energy_of(out->slopes + QF_QRS_START + QF_QRS_LENGTH - 3, 4);
    qf_form *form = &out->form;
    measure_widths(out, form);
    form->steepness = qf_log_ratio(out->slope_energy, out->qrs_energy);
    form->jaggedness = qf_log_ratio(energy_of(bends + QF_QRS_START, QF_QRS_LENGTH), out->slope_energy);
    form->overhang = qf_log_ratio(overhang + 1e-3f * out->slope_energy, out->slope_energy);
    form->t_size = qf_log_ratio(out->t_energy, out->qrs_energy);
    form->p_size = qf_log_ratio(out->p_energy, out->qrs_energy);
    form->noise = qf_log_ratio(noise, out->slope_energy);
}

static float distance(float product, float energy, float other_energy)
{
    const float squared = 1 - 2 * product / (energy + other_energy + QF_NO_ENERGY);
    return sqrtf(QF_MAX(squared, 0));
}

static float part_distance(const qf_anatomy *own, const qf_anatomy *dominant, int start, int shift)
{
    const float *x = own->slopes + start + shift;
    const float *y = dominant->slopes + start;
    return distance(qf_dot(x, y, PART_LENGTH), energy_of(x, PART_LENGTH), energy_of(y, PART_LENGTH));
}

static float early_distance(const qf_anatomy *own, const qf_anatomy *dominant)
{
    float least = INFINITY;
    for (int shift = -LARGEST_EARLY_SHIFT; shift <= LARGEST_EARLY_SHIFT; shift++) {
        const float next = part_distance(own, dominant, dominant->qrs_onset - PART_LENGTH / 2, shift);
        least = QF_MIN(least, next);
    }
    return least;
}

static qf_form change_of(const qf_form *own, const qf_form *dominant)
{
    return (qf_form){
        .spread = own->spread - dominant->spread,
        .breadth = own->breadth - dominant->breadth,
        .steepness = own->steepness - dominant->steepness,
        .jaggedness = own->jaggedness - dominant->jaggedness,
        .skew = own->skew - dominant->skew,
        .overhang = own->overhang - dominant->overhang,
        .t_size = own->t_size - dominant->t_size,
        .p_size = own->p_size - dominant->p_size,
        .noise = own->noise - dominant->noise,
    };
}

void qf_contrast_with(const qf_anatomy *own, const qf_anatomy *dominant, qf_contrast *out)
{
    int shift = 0;
    float top = -INFINITY;
    for (int s = -LARGEST_SHIFT; s <= LARGEST_SHIFT; s++) {
        const float product =
            qf_dot(own->slopes + QF_QRS_START + s, dominant->slopes + QF_QRS_START, QF_QRS_LENGTH);
        shift = product > top ? s : shift;
        top = QF_MAX(top, product);
    }
    float qrs[QF_QRS_LENGTH];
    qf_centre(own->samples + QF_QRS_START + shift, QF_QRS_LENGTH, qrs);
    const float qrs_energy = energy_of(qrs, QF_QRS_LENGTH);
    const float slope_energy = energy_of(own->slopes + QF_QRS_START + shift, QF_QRS_LENGTH);
    const float qrs_product = qf_dot(qrs, dominant->samples + QF_QRS_START, QF_QRS_LENGTH);
    const float t_product = qf_dot(own->t, dominant->t, QF_T_LENGTH);
    const float p_product = qf_dot(own->p, dominant->p, QF_P_LENGTH);
    const float t_change = own->t_energy + dominant->t_energy - 2 * t_product;
    *out = (qf_contrast){
        .change = change_of(&own->form, &dominant->form),
        .size = qf_limit(qf_log_ratio(own->qrs_energy, dominant->qrs_energy), -2.5f, 2.5f),
        .qrs_match = qf_correlation(qrs_product, qrs_energy, dominant->qrs_energy),
        .slope_match = qf_correlation(top, slope_energy, dominant->slope_energy),
        .qrs_distance = distance(qrs_product, qrs_energy, dominant->qrs_energy),
        .early_distance = early_distance(own, dominant),
        .late_distance = part_distance(own, dominant, QF_SHAPE_MARK + 1, shift),
        .t_match = qf_correlation(t_product, own->t_energy, dominant->t_energy),
        .t_distance = qf_log_ratio(QF_MAX(t_change, 0), dominant->qrs_energy),
        .p_match = qf_correlation(p_product, own->p_energy, dominant->p_energy),
        .p_distance = distance(p_product, own->p_energy, dominant->p_energy),
    };
}

/* What tells ectopic beats from the patient's usual one. No measure depends on polarity, and all but SIZE
 * are free of scale. */
#include <math.h>

#include "holter.h"

enum {
    SIZE,        /* log of the QRS's norm */
    SPREAD,      /* how far its slopes lie from their centre: a width */
    BREADTH,     /* its area over its height: another */
    STEEPNESS,   /* log of its slopes' norm over its own */
    JAGGEDNESS,  /* log of its curvature's norm over its slopes' */
    SKEW,        /* where the steepest part lies within it; late in a beat that starts in the muscle */
    T_SIZE,      /* log of the ST-T's norm over the QRS's */
    P_SIZE,      /* the same for the stretch before the reference's QRS */
    NOISE,       /* the same for the curvature outside the QRS */
    QRS_MATCH,   /* correlations with the reference, at the best shift */
    SLOPE_MATCH,
    QRS_DISTANCE,
    T_MATCH,
    T_DISTANCE,
    P_MATCH,
    P_DISTANCE,
    P_LIKE_LAST, /* correlations with the shape before and after, in the P stretch and in the QRS */
    P_LIKE_NEXT,
    QRS_LIKE_LAST,
    MEASURES
};
_Static_assert(MEASURES == QF_MEASURES, "holter.h counts the measures");

#define LARGEST_SHIFT 4
#define T_START (QF_SHAPE_MARK + 9)
#define T_LENGTH 24
#define P_LENGTH 16
#define ONSET_SLOPE 0.12f
#define TINY 1e-12f
#define BEAT (QF_SHAPE_LEADS * QF_SHAPE)

typedef struct {
    float slopes[QF_SHAPE], qrs[QF_QRS_LENGTH], t[T_LENGTH], p[P_LENGTH];
    float qrs_energy, slope_energy, t_energy, p_energy;
} parts;

static float correlation(float product, float a, float b) { return product / (sqrtf(a) * sqrtf(b) + TINY); }
static float positive(float x) { return x > 0 ? x : 0; }
static float distance(float product, float a, float b) { return sqrtf(positive(1 - 2 * product / (a + b + TINY))); }
static float log_ratio(float energy, float to) { return 0.5f * logf((energy + 1e-5f * to + TINY) / (to + 1e-5f * energy + TINY)); }

static void differences(const float *restrict x, float *restrict out)
{
    for (int i = 0; i < QF_SHAPE - 1; i++) out[i] = x[i + 1] - x[i];
    out[QF_SHAPE - 1] = 0;
}

/* The P stretch ends where the reference's QRS begins in either lead. */
static int p_start_of(const float *reference)
{
    float slope[QF_SHAPE_MARK + 4] = {0}, steepest = 0;
    for (int i = P_LENGTH; i < QF_SHAPE_MARK + 4; i++) {
        for (int l = 0; l < QF_SHAPE_LEADS; l++) slope[i] += fabsf(reference[l * QF_SHAPE + i + 1] - reference[l * QF_SHAPE + i]);
        steepest = QF_MAX(steepest, slope[i]);
    }
    int onset = QF_SHAPE_MARK - 3;
    while (onset > P_LENGTH + 1 && QF_MAX(slope[onset], slope[onset - 1]) > ONSET_SLOPE * steepest) onset--;
    return onset - 1 - P_LENGTH;
}

static void cut_parts(const float *x, int p_start, parts *out)
{
    differences(x, out->slopes);
    qf_centre(x + QF_QRS_START, QF_QRS_LENGTH, false, out->qrs);
    qf_centre(x + T_START, T_LENGTH, false, out->t);
    qf_centre(x + p_start, P_LENGTH, true, out->p);
    out->qrs_energy = qf_dot(out->qrs, out->qrs, QF_QRS_LENGTH);
    out->slope_energy = qf_dot(out->slopes + QF_QRS_START, out->slopes + QF_QRS_START, QF_QRS_LENGTH);
    out->t_energy = qf_dot(out->t, out->t, T_LENGTH);
    out->p_energy = qf_dot(out->p, out->p, P_LENGTH);
}

static void measure_alone(const float *x, const parts *own, float *m)
{
    const float *slopes = own->slopes + QF_QRS_START, base = 0.5f * (x[QF_QRS_START - 1] + x[QF_QRS_START]);
    float sums[5][4] = {{0}}, heights[4] = {0}, bends[QF_SHAPE];
    for (int i = 0; i < QF_QRS_LENGTH; i += 4)
        QF_SHORT for (int j = 0; j < 4; j++) {
            const float slope = fabsf(slopes[i + j]), deflection = fabsf(x[QF_QRS_START + i + j] - base), at = (float)(i + j);
            sums[0][j] += slope, sums[1][j] += slope * at, sums[2][j] += slope * at * at, sums[3][j] += slope * slope * at;
            sums[4][j] += deflection, heights[j] = QF_MAX(heights[j], deflection);
        }
    const float total = qf_lane_sum(sums[0]) + TINY, first = qf_lane_sum(sums[1]), second = qf_lane_sum(sums[2]);
    const float steep_first = qf_lane_sum(sums[3]), area = qf_lane_sum(sums[4]);
    const float height = QF_MAX(QF_MAX(heights[0], heights[1]), QF_MAX(heights[2], heights[3])) + TINY;
    differences(own->slopes, bends);
    const float centre = first / total;
    m[SIZE] = 0.5f * logf(own->qrs_energy + 1e-4f);
    m[SPREAD] = 0.25f * sqrtf(positive(second / total - centre * centre));
    m[BREADTH] = 0.2f * area / height;
    m[STEEPNESS] = log_ratio(own->slope_energy, own->qrs_energy);
    m[JAGGEDNESS] = log_ratio(qf_dot(bends + QF_QRS_START, bends + QF_QRS_START, QF_QRS_LENGTH), own->slope_energy);
    m[SKEW] = 0.5f * (steep_first / (own->slope_energy + TINY) - centre);
    m[T_SIZE] = log_ratio(own->t_energy, own->qrs_energy);
    m[P_SIZE] = log_ratio(own->p_energy, own->qrs_energy);
    m[NOISE] = log_ratio(qf_dot(bends, bends, 16) + qf_dot(bends + T_START + 3, bends + T_START + 3, 20), own->slope_energy);
}

static void measure_against(const float *x, const parts *own, const parts *reference, float *m)
{
    int shift = 0;
    float top = -INFINITY, qrs[QF_QRS_LENGTH];
    for (int s = -LARGEST_SHIFT; s <= LARGEST_SHIFT; s++) {
        const float product = qf_dot(own->slopes + QF_QRS_START + s, reference->slopes + QF_QRS_START, QF_QRS_LENGTH);
        if (product > top) top = product, shift = s;
    }
    const float *slopes = own->slopes + QF_QRS_START + shift;
    qf_centre(x + QF_QRS_START + shift, QF_QRS_LENGTH, false, qrs);
    const float product = qf_dot(qrs, reference->qrs, QF_QRS_LENGTH), energy = qf_dot(qrs, qrs, QF_QRS_LENGTH);
    const float t = qf_dot(own->t, reference->t, T_LENGTH), p = qf_dot(own->p, reference->p, P_LENGTH);
    m[QRS_MATCH] = correlation(product, energy, reference->qrs_energy);
    m[SLOPE_MATCH] = correlation(top, qf_dot(slopes, slopes, QF_QRS_LENGTH), reference->slope_energy);
    m[QRS_DISTANCE] = distance(product, energy, reference->qrs_energy);
    m[T_MATCH] = correlation(t, own->t_energy, reference->t_energy);
    m[T_DISTANCE] = log_ratio(positive(own->t_energy + reference->t_energy - 2 * t), reference->qrs_energy);
    m[P_MATCH] = correlation(p, own->p_energy, reference->p_energy);
    m[P_DISTANCE] = distance(p, own->p_energy, reference->p_energy);
}

void qf_measure_shapes(const float *shapes, int count, const float *references, const int32_t *which, float *out)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        parts reference = {0}, both[2];
        for (ptrdiff_t i = 0, p_start = 0; i < count; i++) {
            if (i == 0 || which[i] != which[i - 1]) {
                p_start = p_start_of(references + (ptrdiff_t)which[i] * BEAT);
                cut_parts(references + (ptrdiff_t)which[i] * BEAT + l * QF_SHAPE, (int)p_start, &reference);
            }
            const float *x = shapes + i * BEAT + l * QF_SHAPE;
            parts *own = both + i % 2;
            const parts *last = i ? both + (i + 1) % 2 : &reference;
            float *m = out + (i * QF_SHAPE_LEADS + l) * MEASURES;
            cut_parts(x, (int)p_start, own);
            measure_alone(x, own, m);
            measure_against(x, own, &reference, m);
            m[P_LIKE_LAST] = m[P_LIKE_NEXT] = correlation(qf_dot(own->p, last->p, P_LENGTH), own->p_energy, last->p_energy);
            m[QRS_LIKE_LAST] = correlation(qf_dot(own->qrs, last->qrs, QF_QRS_LENGTH), own->qrs_energy, last->qrs_energy);
            if (i) m[P_LIKE_NEXT - QF_SHAPE_LEADS * MEASURES] = m[P_LIKE_LAST];
        }
    }
}

/* How the sinus node answers a ventricular beat, and how readily it slows. */
#include <math.h>

#include "variability.h"

/* The filters of the consensus on heart rate turbulence (Bauer et al., 2008). */
#define REFERENCE_INTERVALS 5
#define LONGEST_COUPLING 0.8 /* of the reference */
#define SHORTEST_COMPENSATION 1.2
#define SHORTEST_SINUS_MS 300
#define LONGEST_SINUS_MS 2000
#define LARGEST_STEP_MS 200
#define LARGEST_DEVIATION 0.2
/* A longer pause lacks a sinus beat, or holds unreadable signal. */
#define LONGEST_COMPENSATION 2.0

#define LARGEST_ANCHOR_PROLONGATION 0.05
/* Keeps rounding from deciding for an interval that lies exactly on a limit. */
#define ROUNDING_MS 1e-6

static bool is_steady_sinus(const qf_intervals *series, int64_t first, int count, double reference_ms)
{
    const double *rr_ms = series->rr_ms;
    for (int64_t i = first; i < first + count; i++) {
        if (!series->normal[i] || rr_ms[i] < SHORTEST_SINUS_MS || rr_ms[i] > LONGEST_SINUS_MS) return false;
        if (fabs(rr_ms[i] - reference_ms) > LARGEST_DEVIATION * reference_ms + ROUNDING_MS) return false;
        if (i > first && fabs(rr_ms[i] - rr_ms[i - 1]) > LARGEST_STEP_MS + ROUNDING_MS) return false;
    }
    return true;
}

static bool suits_turbulence(const qf_intervals *series, int64_t coupling)
{
    const double *rr_ms = series->rr_ms + coupling;
    double reference_ms = 0;
    for (int i = 1; i <= REFERENCE_INTERVALS; i++) reference_ms += rr_ms[-i] / REFERENCE_INTERVALS;
    return rr_ms[0] <= LONGEST_COUPLING * reference_ms + ROUNDING_MS &&
           rr_ms[1] >= SHORTEST_COMPENSATION * reference_ms - ROUNDING_MS &&
           rr_ms[1] <= LONGEST_COMPENSATION * reference_ms &&
           is_steady_sinus(series, coupling - REFERENCE_INTERVALS, REFERENCE_INTERVALS, reference_ms) &&
           is_steady_sinus(series, coupling + 2, QF_TURBULENCE_INTERVALS, reference_ms);
}

qf_turbulence qf_sum_turbulence(const qf_intervals *series, const uint8_t *ends_in_v)
{
    qf_turbulence sums = {0};
    for (int64_t i = REFERENCE_INTERVALS; i + 2 + QF_TURBULENCE_INTERVALS <= series->count; i++) {
        if (!ends_in_v[i] || !suits_turbulence(series, i)) continue;
        const double *after = series->rr_ms + i + 2;
        const double before_ms = series->rr_ms[i - 2] + series->rr_ms[i - 1];
        sums.beats++;
        sums.onset += (after[0] + after[1] - before_ms) / before_ms;
        for (int k = 0; k < QF_TURBULENCE_INTERVALS; k++) sums.after_ms[k] += after[k];
    }
    return sums;
}

int64_t qf_sum_deceleration(const qf_intervals *series, double *sum_ms)
{
    const double *rr_ms = series->rr_ms;
    const uint8_t *normal = series->normal;
    int64_t anchors = 0;
    double sum = 0;
    for (int64_t i = 2; i + 1 < series->count; i++) {
        if (!(normal[i - 2] & normal[i - 1] & normal[i] & normal[i + 1])) continue;
        const double longer_ms = rr_ms[i] - rr_ms[i - 1];
        /* Half of all intervals are anchors, so a branch would be mispredicted half of the time. */
        const int is_anchor = (longer_ms > ROUNDING_MS) &
                              (longer_ms <= LARGEST_ANCHOR_PROLONGATION * rr_ms[i - 1] + ROUNDING_MS);
        anchors += is_anchor;
        sum += is_anchor * (rr_ms[i] + rr_ms[i + 1] - rr_ms[i - 1] - rr_ms[i - 2]);
    }
    *sum_ms = sum / 4;
    return anchors;
}

/* The measures of heart rate variability that cost more than a pass over the intervals. */
#ifndef QF_VARIABILITY_H
#define QF_VARIABILITY_H

#include <stdbool.h>
#include <stdint.h>

/* The power of a window's NN intervals, in ms², at 1 to `count` cycles a window. Times are in seconds from
 * the window's start, and `ends` ascends. Where an interval does not start at the end of the one before,
 * there is a gap: one of up to `longest_filled` is filled, and the edges of a longer one are tapered. The
 * power is that of `values_ms`: the intervals, with or without their trend. Needs n >= 2. Returns false
 * without memory. */
bool qf_interval_spectrum(const double *ends, const double *nn_ms, const double *values_ms, int n,
                          double window, double longest_filled, int count, double *power);

/* The most consecutive values that qf_fill_gaps fills. */
#define QF_LONGEST_FILL 32

/* Replaces each run of x that is not `known` by what an autoregression on the rest expects there. x has a
 * mean of zero, and its first and last values are known. Returns the variance that a filled value lacks. */
double qf_fill_gaps(double *x, const bool *known, int n);

/* F(box) of detrended fluctuation analysis, for a profile of n >= box >= 3 values. */
double qf_fluctuation(const double *profile, int64_t n, int box);

/* A series as the rank of each value among its distinct values, the levels. Level i matches the levels from
 * lowest[i] to highest[i]. */
typedef struct {
    const int32_t *ranks;
    int count;
    const int32_t *lowest, *highest;
    int levels;
} qf_ranked;

typedef struct {
    int64_t in_two, in_three;
} qf_matches;

/* For sample entropy: the pairs among the count - 2 runs of three values that match in their first two
 * values, and in all three. Returns false without memory. */
bool qf_count_matches(const qf_ranked *series, qf_matches *total);

/* Its way for many levels or few values. It adds to `total`. */
bool qf_count_by_buckets(const qf_ranked *series, qf_matches *total);

/* Consecutive intervals, and which of them are NN intervals. */
typedef struct {
    const double *rr_ms;
    const uint8_t *normal;
    int64_t count;
} qf_intervals;

#define QF_TURBULENCE_INTERVALS 15

/* Sums over the lone ventricular beats that suit heart rate turbulence. */
typedef struct {
    int64_t beats;
    double onset; /* the relative change from the two intervals before a beat to the two after its pause */
    double after_ms[QF_TURBULENCE_INTERVALS];
} qf_turbulence;

qf_turbulence qf_sum_turbulence(const qf_intervals *series, const uint8_t *ends_in_v);

/* For deceleration capacity (Bauer et al., 2006): the number of anchors, and the sum over them of
 * (X(0) + X(1) - X(-1) - X(-2)) / 4. */
int64_t qf_sum_deceleration(const qf_intervals *series, double *sum_ms);

#endif

/* Least-squares autoregressive interpolation. A straight line across a gap would lose the gap's share of the
 * fast oscillations, and leaving it empty would spread the slow ones over the whole spectrum. */
#include "kernels/kernels.h"
#include "variability.h"

#define ORDER 16
#define ROUNDS 3
#define LANES 8
/* A little white noise keeps the equations solvable for a pure tone. */
#define NOISE_FLOOR 1e-4

/* Solves the symmetric Toeplitz system with first row r for the right side y, by Levinson's recursion. */
static void solve_toeplitz(const double *r, const double *y, int n, double *x)
{
    double forward[QF_LONGEST_FILL] = {1};
    double error = r[0];
    x[0] = y[0] / error;
    for (int k = 1; k < n; k++) {
        double reflection = 0;
        double missed = y[k];
        for (int i = 0; i < k; i++) {
            reflection -= forward[i] * r[k - i] / error;
            missed -= x[i] * r[k - i];
        }
        for (int i = 0; i <= k / 2; i++) {
            const double low = forward[i];
            const double high = forward[k - i];
            forward[i] = low + reflection * high;
            forward[k - i] = high + reflection * low;
        }
        error *= 1 - reflection * reflection;
        x[k] = 0;
        for (int i = 0; i <= k; i++) x[i] += missed / error * forward[k - i];
    }
}

static double lagged_product(const double *x, int n, int lag)
{
    double sums[LANES] = {0};
    int i = lag;
    for (; i + LANES <= n; i += LANES)
        for (int j = 0; j < LANES; j++) sums[j] += x[i + j] * x[i + j - lag];
    double sum = 0;
    for (; i < n; i++) sum += x[i] * x[i - lag];
    for (int j = 0; j < LANES; j++) sum += sums[j];
    return sum;
}

/* Fits the model, and gives the autocorrelation of its whitening filter: how much each lag ties two values.
 * Returns the variance of a value given all others. */
static double fit_ties(const double *x, int n, double ties[QF_LONGEST_FILL])
{
    double covariance[ORDER + 1];
    for (int lag = 0; lag <= ORDER; lag++) covariance[lag] = lagged_product(x, n, lag) / n;
    covariance[0] = covariance[0] * (1 + NOISE_FLOOR) + 1e-12;
    double filter[ORDER + 1] = {-1};
    solve_toeplitz(covariance, covariance + 1, ORDER, filter + 1);
    double innovation = 0;
    for (int lag = 0; lag <= ORDER; lag++) innovation -= filter[lag] * covariance[lag];
    for (int lag = 0; lag < QF_LONGEST_FILL; lag++) ties[lag] = lagged_product(filter, ORDER + 1, lag);
    return innovation / ties[0];
}

static void draw_line(double *x, int start, int end)
{
    const double step = (x[end] - x[start - 1]) / (end - start + 1);
    for (int i = start; i < end; i++) x[i] = x[i - 1] + step;
}

static void predict(double *x, int n, int start, int end, const double *ties)
{
    double pulls[QF_LONGEST_FILL] = {0};
    for (int i = start; i < end; i++) {
        for (int j = QF_MAX(i - ORDER, 0); j < start; j++) pulls[i - start] -= ties[i - j] * x[j];
        for (int j = end; j < QF_MIN(i + ORDER + 1, n); j++) pulls[i - start] -= ties[j - i] * x[j];
    }
    solve_toeplitz(ties, pulls, end - start, x + start);
}

double qf_fill_gaps(double *x, const bool *known, int n)
{
    double ties[QF_LONGEST_FILL] = {0};
    double lacking = 0;
    for (int round = 0; round <= ROUNDS; round++) {
        if (round) lacking = fit_ties(x, n, ties);
        for (int start = 1; start < n; start++) {
            if (known[start]) continue;
            int end = start;
            while (!known[end]) end++;
            if (round)
                predict(x, n, start, end, ties);
            else
                draw_line(x, start, end);
            start = end;
        }
    }
    return lacking;
}

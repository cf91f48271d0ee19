/* A periodogram of the intervals at their own times. Nothing is resampled, so nothing is smoothed. */
#include <math.h>
#include <stdlib.h>

#include "kernels/kernels.h"
#include "variability.h"

/* Each unbroken stretch fades in and out over this share of the window, or of itself if that is less. */
#define FADE_OF_WINDOW 0.125
#define FADE_OF_STRETCH 0.3
#define LANES 4

/* The window's intervals, with those that fill the short gaps. */
typedef struct {
    double *ends;
    double *values; /* ms from their mean */
    double *trend;  /* what an interval lasts beyond its value, in ms */
    bool *known;
    bool *after_gap;
    int count;
} series;

/* The intervals to fill in before interval i, or -1 if the gap stays. */
static int missing_before(const double *ends, const double *nn_ms, int i, double longest_filled)
{
    const double gap = ends[i] - nn_ms[i] / 1000 - ends[i - 1];
    if (gap < nn_ms[i] / 4000) return 0; /* as nearly always */
    const double missing = floor(gap * 2000 / (nn_ms[i - 1] + nn_ms[i]) + 0.5);
    return gap > longest_filled || missing > QF_LONGEST_FILL ? -1 : (int)QF_MAX(missing, 0);
}

static void append(series *s, double end, double value, double trend, bool known, bool after_gap)
{
    s->ends[s->count] = end;
    s->values[s->count] = value;
    s->trend[s->count] = trend;
    s->known[s->count] = known;
    s->after_gap[s->count] = after_gap;
    s->count++;
}

static double mean_of(const double *x, int n)
{
    double sum = 0;
    for (int i = 0; i < n; i++) sum += x[i];
    return sum / n;
}

static void lay_out(const double *ends, const double *nn_ms, const double *values_ms, int n,
                    double longest_filled, series *s)
{
    const double mean_ms = mean_of(values_ms, n);
    append(s, ends[0], values_ms[0] - mean_ms, nn_ms[0] - values_ms[0] + mean_ms, true, true);
    for (int i = 1; i < n; i++) {
        const int missing = missing_before(ends, nn_ms, i, longest_filled);
        const double gap = ends[i] - nn_ms[i] / 1000 - ends[i - 1];
        const double value = values_ms[i] - mean_ms;
        const double trend = nn_ms[i] - value;
        for (int j = 1; j <= missing; j++) append(s, ends[i - 1] + gap * j / missing, 0, trend, false, false);
        append(s, ends[i], value, trend, true, missing < 0);
    }
}

static void taper(const series *s, double window, double mean_s, double *weights)
{
    for (int start = 0, end = 1; start < s->count; start = end++) {
        while (end < s->count && !s->after_gap[end]) end++;
        const double from = s->ends[start] - mean_s / 2;
        const double to = s->ends[end - 1] + mean_s / 2;
        const double fade = QF_MIN(FADE_OF_WINDOW * window, FADE_OF_STRETCH * (to - from));
        for (int i = start; i < end; i++) {
            const double inside = QF_MIN(s->ends[i] - from, to - s->ends[i]) / fade;
            weights[i] = inside < 1 ? 0.5 - 0.5 * cos(QF_PI * inside) : 1;
        }
    }
}

/* Terms of the Fourier sums. Each turns by its own angle from one frequency to the next. */
typedef struct {
    float real[LANES], imaginary[LANES], cosine[LANES], sine[LANES];
} phasors;

static phasors phasors_of(const double *ends, const double *terms, int n, double window)
{
    phasors all = {0};
    for (int j = 0; j < QF_MIN(n, LANES); j++) {
        const float angle = (float)(2 * QF_PI * ends[j] / window);
        all.real[j] = (float)terms[j];
        all.cosine[j] = cosf(angle);
        all.sine[j] = sinf(angle);
    }
    return all;
}

static inline void turn(phasors *all, int j)
{
    const float real = all->real[j] * all->cosine[j] - all->imaginary[j] * all->sine[j];
    all->imaginary[j] = all->real[j] * all->sine[j] + all->imaginary[j] * all->cosine[j];
    all->real[j] = real;
}

/* Adds up to 2 * LANES terms to the sums, [count][2][LANES]. One set of lanes alone would wait for itself. */
static void add_terms(const double *ends, const double *terms, int n, double window, int count, float *sums)
{
    const int half = (QF_MIN(n, 2 * LANES) + 1) / 2;
    phasors first = phasors_of(ends, terms, half, window);
    phasors second = phasors_of(ends + half, terms + half, n - half, window);
    for (int k = 0; k < count; k++, sums += 2 * LANES) {
        QF_SHORT
        for (int j = 0; j < LANES; j++) {
            turn(&first, j);
            turn(&second, j);
            sums[j] += first.real[j] + second.real[j];
            sums[LANES + j] += first.imaginary[j] + second.imaginary[j];
        }
    }
}

static double squared_magnitude(const float *sums)
{
    double real = 0;
    double imaginary = 0;
    for (int j = 0; j < LANES; j++) {
        real += sums[j];
        imaginary += sums[LANES + j];
    }
    return real * real + imaginary * imaginary;
}

/* `terms` comes in as the taper. Each value is weighted by the time that it stands for. */
static void periodogram(const series *s, double mean_ms, double lacking, double window, double *terms,
                        float *sums, int count, double *power)
{
    double seconds = 0;
    double tapered_seconds = 0;
    double offset = 0;
    double white = 0;
    for (int i = 0; i < s->count; i++) {
        const double weight = terms[i] * (s->trend[i] + s->values[i]) / 1000;
        tapered_seconds += weight * terms[i];
        seconds += weight;
        offset += weight * s->values[i];
        if (!s->known[i]) white += weight * weight * lacking;
        terms[i] = weight;
    }
    for (int i = 0; i < s->count; i++) terms[i] *= s->values[i] - offset / seconds;
    for (int i = 0; i < s->count; i += 2 * LANES)
        add_terms(s->ends + i, terms + i, s->count - i, window, count, sums);
    /* Above half the heart rate there are only images. */
    const double most_cycles = window * 500 / mean_ms;
    for (int k = 0; k < count; k++) {
        const double energy = squared_magnitude(sums + 2 * LANES * k) + white;
        power[k] = k + 1 <= most_cycles ? 2 * energy / (tapered_seconds * window) : 0;
    }
}

bool qf_interval_spectrum(const double *ends, const double *nn_ms, const double *values_ms, int n,
                          double window, double longest_filled, int count, double *power)
{
    size_t total = (size_t)n;
    const double mean_ms = mean_of(nn_ms, n);
    for (int i = 1; i < n; i++) {
        const int missing = missing_before(ends, nn_ms, i, longest_filled);
        total += (size_t)QF_MAX(missing, 0);
    }
    double *numbers = malloc(4 * total * sizeof(double));
    bool *flags = malloc(2 * total * sizeof(bool));
    float *sums = calloc((size_t)count * 2 * LANES, sizeof(float));
    const bool allocated = numbers && flags && sums;
    if (allocated) {
        series s = {.ends = numbers,
                    .values = numbers + total,
                    .trend = numbers + 2 * total,
                    .known = flags,
                    .after_gap = flags + total};
        double *terms = numbers + 3 * total;
        lay_out(ends, nn_ms, values_ms, n, longest_filled, &s);
        const double lacking = s.count > n ? qf_fill_gaps(s.values, s.known, s.count) : 0;
        taper(&s, window, mean_ms / 1000, terms);
        periodogram(&s, mean_ms, lacking, window, terms, sums, count, power);
    }
    free(numbers);
    free(flags);
    free(sums);
    return allocated;
}

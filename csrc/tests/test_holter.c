/* Cuts, groups and measures beats of two shapes, at any rate, with gaps and at the ends of the lead. */
#include "check.h"
#include "holter/holter.h"

enum { BEATS = 120, BEAT = QF_SHAPE_LEADS * QF_SHAPE };

static void test_beats(const qf_kernels *k, bool damaged)
{
    const double fs = 100 + random_below(random_below(4) ? 500 : 5000);
    const int period = (int)fs, n = BEATS * period;
    float *x = random_floats(n), *shapes = random_floats(BEATS * BEAT), *measures = random_floats(BEATS * QF_SHAPE_LEADS * QF_MEASURES);
    int64_t peaks[BEATS];
    int32_t groups[BEATS], which[BEATS] = {0};
    for (int i = 0; i < n; i++) {
        const int beat = i / period;
        const float t = (float)((i % period - period / 2) / fs) / (beat % 3 == 2 ? 0.035f : 0.012f);
        x[i] = damaged ? (random_below(50) ? x[i] : NAN) : 0.01f * x[i] + (beat % 3 == 2 ? -2.0f : 1.0f) * expf(-t * t / 2);
        peaks[beat] = beat * period + period / 2;
    }
    if (damaged) peaks[0] = 0, peaks[BEATS - 1] = n - 1;
    for (int l = 0; l < QF_SHAPE_LEADS; l++)
        CHECK(qf_cut_shapes(k, (qf_column){(const char *)x, QF_FLOAT32, 4}, n, fs, peaks, BEATS, shapes + l * QF_SHAPE, BEAT));
    CHECK(qf_group_shapes(k, shapes, BEATS, 0.07f, groups));
    qf_measure_shapes(shapes, BEATS, shapes, which, measures);
    for (int i = 0; i < BEATS; i++) CHECK(damaged ? groups[i] <= i : groups[i] == (i % 3 == 2));
    for (int i = 0; i < BEATS * QF_SHAPE_LEADS * QF_MEASURES; i++) CHECK(isfinite(measures[i]));
    float sums[BEATS] = {0}, ones[BEATS];
    for (int i = 0; i < BEATS; i++) ones[i] = 1;
    groups[0] = -1;
    qf_sum_groups(ones, BEATS, 1, groups, sums);
    CHECK(damaged || (sums[0] == 2 * BEATS / 3 - 1 && sums[1] == BEATS / 3));
    free(x), free(shapes), free(measures);
}

static int compare_floats(const void *a, const void *b) { return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b); }

static void test_sorted_windows(void)
{
    const int width = 1 + random_below(QF_WIDEST_WINDOW), count = 1 + random_below(100);
    float *x = random_floats(count + width - 1), *rows = random_floats(count * width), expected[QF_WIDEST_WINDOW];
    for (int i = 0; i < count + width - 1; i++) x[i] = roundf(9 * x[i]); /* with repeats */
    qf_sort_windows(x, count, width, rows);
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < width; j++) expected[j] = x[i + j];
        qsort(expected, (size_t)width, sizeof *expected, compare_floats);
        check_close(expected, rows + i * width, width, 0);
    }
    free(x), free(rows);
}

int main(void)
{
    for (int trial = 0; trial < 200; trial++) test_sorted_windows();
    const qf_kernels *k;
    for (int index = 0; (k = qf_kernels_available(index)); index++) {
        for (int trial = 0; trial < 10; trial++) test_beats(k, trial % 2 != 0);
        printf("holter: %s passes\n", k->name);
    }
    return 0;
}

/* Compares every instruction set that this processor has with the plain C reference. */
#include <string.h>

#include "check.h"
#include "kernels/kernels.h"

/* Sums of up to a few hundred products of values below 1; the other kernels agree exactly. */
#define SUM_TOLERANCE 1e-4f

static const qf_kernels *reference;
static const qf_upcoming NO_UPCOMING = {0};

static void test_convert(const qf_kernels *k)
{
    static const int SIZES[] = {2, 4, 8};
    const qf_type type = (qf_type)random_below(3);
    const int n = 1 + random_below(150);
    const int step = 1 + random_below(3);
    const int spoil = type == QF_INT16 ? -1 : random_below(2 * n);
    /* Some paths take only an offset that is a float. */
    const double offset = random_below(2) ? 1e6 + 0.1 : 1000;
    void *raw = calloc((size_t)((n - 1) * step + 1), (size_t)SIZES[type]);
    for (int i = 0; i < n; i++) {
        const float value = i == spoil ? (i % 2 ? NAN : 1e20f) : 30000 * random_float();
        if (type == QF_INT16) ((int16_t *)raw)[i * step] = (int16_t)value;
        if (type == QF_FLOAT32) ((float *)raw)[i * step] = value;
        if (type == QF_FLOAT64) ((double *)raw)[i * step] = value + 1e6;
    }
    float *a = random_floats(n), *b = random_floats(n);
    const qf_column column = {raw, type, step * SIZES[type]};
    const bool valid = reference->convert(column, n, offset, a);
    CHECK(valid == (spoil < 0 || spoil >= n));
    CHECK(k->convert(column, n, offset, b) == valid);
    if (valid) check_close(a, b, n, 0);
    free(raw), free(a), free(b);
}

static void test_bank(const qf_kernels *k)
{
    const int hop = 1 + random_below(40), frames = 1 + random_below(50), padded = QF_ROUND_UP(frames, 16),
              stride = padded + 8;
    float *x = random_floats(QF_ROUND_UP(frames + 3, 8) * hop + 3), *taps = random_floats(8 * hop), *out[2];
    for (int i = 0; i < 2; i++) {
        float *rows = random_floats(QF_ROUND_UP(hop, 4) * stride), *o = out[i] = random_floats(4 * padded);
        (i ? k : reference)->polyphase(x, hop, frames + 3, rows, stride);
        (i ? k : reference)
            ->bank(rows, stride, hop, frames, taps,
                   (float *const[4]){o, o + padded, o + 2 * padded, o + 3 * padded});
        free(rows);
    }
    for (int b = 0; b < 4; b++) check_close(out[0] + b * padded, out[1] + b * padded, frames, SUM_TOLERANCE);
    free(x), free(taps), free(out[0]), free(out[1]);
}

static void test_analyse(const qf_kernels *k)
{
    const int hop = 1 + random_below(40);
    const int frames = 1 + random_below(3 * QF_PIECE_FRAMES);
    const int padded = QF_ROUND_UP(frames, 16);
    float *x = random_floats(QF_ROUND_UP(frames + 3, 8) * hop + 3);
    float *taps = random_floats(8 * hop);
    float *rows = random_floats(QF_ROUND_UP(hop, 4) * (QF_MIN(padded, QF_PIECE_FRAMES) + 16));
    float *out[2];
    for (int i = 0; i < 2; i++) {
        float *o = out[i] = random_floats(4 * padded);
        float *const bands[4] = {o, o + padded, o + 2 * padded, o + 3 * padded};
        (i ? k : reference)->analyse(x, hop, frames, taps, rows, (qf_upcoming){(uintptr_t)x, 4}, bands);
    }
    for (int b = 0; b < 4; b++) check_close(out[0] + b * padded, out[1] + b * padded, frames, SUM_TOLERANCE);
    free(x), free(taps), free(rows), free(out[0]), free(out[1]);
}

enum { ROW = 80 };

static void test_unfold(const qf_kernels *k)
{
    const int n = 1 + random_below(ROW);
    float *x = random_floats(4 * ROW), *out[2];
    float *const folded[4] = {x, x + ROW, x + 2 * ROW, x + 3 * ROW};
    for (int i = 0; i < 2; i++) (i ? k : reference)->unfold(folded, n, out[i] = random_floats(4 * ROW));
    check_close(out[0], out[1], 4 * n, 0);
    free(x), free(out[0]), free(out[1]);
}

static void test_range(const qf_kernels *k)
{
    const int n = 8 + random_below(150);
    float *x = random_floats(n);
    const qf_range a = reference->range(x, n, NO_UPCOMING);
    const qf_range b = k->range(x, n, NO_UPCOMING);
    CHECK(a.lowest == b.lowest && a.highest == b.highest);
    free(x);
}

static int16_t *random_counts(int n)
{
    int16_t *counts = malloc((size_t)n * sizeof *counts);
    for (int i = 0; i < n; i++) counts[i] = (int16_t)(QF_LARGEST_COUNT * random_float());
    return counts;
}

static void test_to_counts(const qf_kernels *k)
{
    const int n = 1 + random_below(100);
    float *x = random_floats(QF_ROUND_UP(n, 32));
    int16_t *a = random_counts(n);
    int16_t *b = random_counts(QF_ROUND_UP(n, 32));
    reference->to_counts(x, n, 0.3f, 12000, NO_UPCOMING, a);
    k->to_counts(x, n, 0.3f, 12000, NO_UPCOMING, b);
    CHECK(!memcmp(a, b, (size_t)n * sizeof *a));
    free(x), free(a), free(b);
}

static void test_halve(const qf_kernels *k)
{
    const int n = 1 + random_below(100);
    const int length = 2 * QF_ROUND_UP(n, 16) + 2;
    int16_t *a = random_counts(length);
    int16_t *b = memcpy(random_counts(length), a, (size_t)length * sizeof *a);
    const double last = (a[2 * n - 2] + 3 * a[2 * n - 1] + 3 * a[2 * n] + a[2 * n + 1]) / 8.0;
    reference->halve(a + 1, n, NO_UPCOMING);
    k->halve(b + 1, n, NO_UPCOMING);
    CHECK(!memcmp(a + 1, b + 1, (size_t)n * sizeof *a) && fabs(a[n] - last) < 5);
    free(a), free(b);
}

static void test_decimate(const qf_kernels *k)
{
    const int n = 64 + 64 * random_below(3);
    int16_t *counts = random_counts(2 * n + QF_DECIMATING_TAPS - 2);
    int16_t *taps = random_counts(QF_DECIMATING_TAPS);
    for (int t = 0; t < QF_DECIMATING_TAPS; t++) taps[t] /= 4;
    float *a = random_floats(n);
    float *b = random_floats(n);
    const qf_range of_a = reference->decimate(counts, n, taps, 1e-8f, 3, a);
    const qf_range of_b = k->decimate(counts, n, taps, 1e-8f, 3, b);
    check_close(a, b, n, 0);
    CHECK(of_a.lowest == of_b.lowest && of_a.highest == of_b.highest);
    free(counts), free(taps), free(a), free(b);
}

/* Against the bank in floats, and to the bit against the reference. */
static void test_resample(const qf_kernels *k)
{
    enum { TAP_ONE = 32768 };
    const int hop = 2 + random_below(24);
    const int frames = 2 + 2 * random_below(QF_PIECE_FRAMES / 2);
    const int n = (frames + 3) * hop;
    int16_t *counts = random_counts(n);
    float *x = random_floats(n);
    for (int i = 0; i < n; i++) x[i] = (float)counts[i] / QF_LARGEST_COUNT;
    float *taps = random_floats(8 * hop);
    int16_t *whole_taps = calloc((size_t)(8 * QF_ROUND_UP(2 * hop, 8)), sizeof *whole_taps);
    for (int t = 0; t < 2 * hop; t++)
        for (int b = 0; b < 4; b++) {
            int16_t *tap = whole_taps + 64 * (t / 8) + 16 * b + t % 8;
            tap[0] = tap[8] = (int16_t)(taps[4 * t + b] * (float)TAP_ONE / (float)(2 * hop));
            taps[4 * t + b] = (float)tap[0] / (float)TAP_ONE;
        }
    const float gain = 1.0f / QF_LARGEST_COUNT / (float)TAP_ONE;
    float wave[3][4 * QF_PIECE_FRAMES];
    const qf_range a = reference->resample(counts, hop, frames, whole_taps, gain, 0, wave[0]);
    const qf_range b = k->resample(counts, hop, frames, whole_taps, gain, 0, wave[1]);
    check_close(wave[0], wave[1], 4 * frames, 0);
    CHECK(a.lowest == b.lowest && a.highest == b.highest);

    float *rows = random_floats(QF_ROUND_UP(hop, 4) * (QF_PIECE_FRAMES + 16));
    float bands[4][QF_PIECE_FRAMES];
    float *const folded[4] = {bands[0], bands[1], bands[2], bands[3]};
    reference->analyse(x, hop, frames, taps, rows, NO_UPCOMING, folded);
    reference->unfold(folded, frames, wave[2]);
    check_close(wave[0], wave[2], 4 * frames, SUM_TOLERANCE);
    free(counts), free(x), free(taps), free(whole_taps), free(rows);
}

static void test_bends(const qf_kernels *k)
{
    const int n = 8 + 8 * random_below(10);
    const int reach = 1 + random_below(5);
    float *x = random_floats(n + 2 * reach);
    for (int i = 0; i < n + 2 * reach; i++) x[i] = roundf(20 * x[i]); /* so that the sums are exact */
    const qf_bends a = reference->bends(x + reach, n, reach);
    const qf_bends b = k->bends(x + reach, n, reach);
    CHECK(a.peak == b.peak && a.sum == b.sum);
    free(x);
}

static void test_band_powers(const qf_kernels *k)
{
    const int frames = 1 + random_below(ROW);
    float *phases = random_floats(4 * (ROW + 3)), *taps = random_floats(32);
    float *a = random_floats(2 * ROW), *b = random_floats(2 * ROW);
    reference->band_powers(phases, ROW + 3, frames, taps, a, a + ROW);
    k->band_powers(phases, ROW + 3, frames, taps, b, b + ROW);
    check_close(a, b, frames, SUM_TOLERANCE);
    check_close(a + ROW, b + ROW, frames, SUM_TOLERANCE);
    free(phases), free(taps), free(a), free(b);
}

static void test_envelope(const qf_kernels *k)
{
    const int n = 1 + random_below(ROW);
    const int padded = QF_ROUND_UP(n, 8);
    float *power = random_floats(padded + 2), *a = random_floats(n), *b = random_floats(padded);
    for (int i = 0; i < padded + 2; i++) power[i] *= power[i];
    reference->envelope(power, n, a);
    k->envelope(power, n, b);
    check_close(a, b, n, SUM_TOLERANCE);
    free(power), free(a), free(b);
}

static void test_mix(const qf_kernels *k)
{
    const int count = 1 + random_below(3);
    const int n = 1 + random_below(ROW);
    float *x = random_floats(3 * ROW + 3);
    const float *const rows[3] = {x + 3, x + 3 + ROW, x + 3 + 2 * ROW};
    float a[ROW];
    float b[ROW];
    reference->mix(rows, x, count, n, a);
    k->mix(rows, x, count, n, b);
    check_close(a, b, n, 0);
    free(x);
}

static void test_slope_sums(const qf_kernels *k)
{
    const int n = 64 * (1 + random_below(QF_MOST_SLOPES / 64));
    float *x = random_floats(n + 2);
    for (int i = 0; i < n + 2; i++) x[i] = roundf(20 * x[i]); /* so that the sums are exact */
    const qf_slope_sums a = reference->slope_sums(x, n), b = k->slope_sums(x, n);
    CHECK(a.peak == b.peak && a.magnitudes == b.magnitudes && a.squares == b.squares && a.bends == b.bends);
    CHECK(a.steepest == b.steepest);
    free(x);
}

static void test_profile(const qf_kernels *k)
{
    float *x = random_floats(33);
    for (int i = 0; i < 33; i++) x[i] = roundf(2 * x[i]); /* with repeats */
    const qf_profile a = reference->profile(x + 1), b = k->profile(x + 1);
    CHECK(a.peak == b.peak && a.sum == b.sum && a.changes == b.changes);
    free(x);
}

static void test_masks(const qf_kernels *k)
{
    enum { MOST_LIMITS = 6 };
    const int count = 1 + random_below(MOST_LIMITS);
    float *x = random_floats(34 + count);
    for (int i = 0; i < 34 + count; i++) x[i] = roundf(3 * x[i]); /* with ties */
    uint32_t a[MOST_LIMITS];
    uint32_t b[MOST_LIMITS];
    reference->exceeding(x, x + 34, count, a);
    k->exceeding(x, x + 34, count, b);
    CHECK(!memcmp(a, b, (size_t)count * sizeof *a));
    CHECK(reference->crests(x + 1, x[34]) == k->crests(x + 1, x[34]));
    free(x);
}

static void test_summits(const qf_kernels *k)
{
    enum { COUNT = 3 };
    float *x = random_floats(9 * COUNT);
    for (int i = 0; i < 9 * COUNT; i++) x[i] = roundf(3 * x[i]) / (i < COUNT ? 4.0f : 1); /* with ties */
    const float *const signals[COUNT] = {x + COUNT, x + COUNT + 8, x + COUNT + 16};
    const float polarity = random_below(2) ? 1 : -1;
    int a[COUNT];
    int b[COUNT];
    reference->summits(signals, x, COUNT, polarity, a);
    k->summits(signals, x, COUNT, polarity, b);
    CHECK(!memcmp(a, b, sizeof a));
    free(x);
}

static void test_match(const qf_kernels *k)
{
    enum { MOST_SHAPES = 7 };
    const int count = 1 + random_below(MOST_SHAPES);
    float *shapes = random_floats(count * QF_MATCH_LENGTH), *x = random_floats(QF_MATCH_SPAN);
    /* Small whole numbers make the sums exact, and bring ties. */
    for (int i = 0; i < count * QF_MATCH_LENGTH; i++) shapes[i] = roundf(3 * shapes[i]);
    for (int i = 0; i < QF_MATCH_SPAN; i++) x[i] = roundf(3 * x[i]);
    qf_match expected[MOST_SHAPES], found[MOST_SHAPES];
    reference->match(shapes, count, x, expected);
    k->match(shapes, count, x, found);
    for (const qf_match *a = expected, *b = found; a < expected + count; a++, b++) {
        CHECK(a->shift == b->shift && a->product == b->product);
        CHECK(a->product_before == b->product_before && a->product_after == b->product_after);
        CHECK(a->shape_energy == b->shape_energy && a->signal_energy == b->signal_energy);
    }
    free(shapes), free(x);
}

static void test_dense_integer(const qf_kernels *k)
{
    const int inputs = 8 * (1 + random_below(16));
    const int outputs = 16 * (1 + random_below(6));
    const int rows = 1 + random_below(9);
    int16_t *weights = malloc((size_t)(inputs * outputs) * sizeof *weights);
    for (int i = 0; i < inputs * outputs; i++)
        weights[i] = (int16_t)(random_float() * (float)(65535 / inputs));
    float *scale = random_floats(outputs), *bias = random_floats(outputs), *x = random_floats(rows * inputs);
    for (int i = 0; i < rows * inputs; i++) x[i] *= 80; /* some are clipped */
    float *a = random_floats(rows * outputs), *b = random_floats(rows * outputs);
    const qf_integer_layer layer = {inputs, outputs, weights, scale, bias, random_below(2) != 0};
    reference->dense_integer(&layer, x, inputs, rows, a);
    k->dense_integer(&layer, x, inputs, rows, b);
    check_close(a, b, rows * outputs, 0);
    free(weights), free(scale), free(bias), free(x), free(a), free(b);
}

static void test_dense(const qf_kernels *k)
{
    const int inputs = 1 + random_below(100), outputs = 16 * (1 + random_below(6)),
              rows = 1 + random_below(14);
    const int stride = random_below(2) ? outputs : 1;
    float *weights = random_floats((inputs - 1) * stride + outputs), *bias = random_floats(outputs),
          *x = random_floats(rows * inputs);
    float *a = random_floats(rows * outputs), *b = random_floats(rows * outputs);
    const qf_layer layer = {
        inputs, outputs, weights, stride, random_below(2) ? bias : NULL, random_below(2) != 0};
    reference->dense(&layer, x, inputs, rows, a);
    k->dense(&layer, x, inputs, rows, b);
    check_close(a, b, rows * outputs, SUM_TOLERANCE);
    for (int r = 0; r < rows; r++) k->dense(&layer, x + r * inputs, inputs, 1, a + r * outputs);
    check_close(a, b, rows * outputs, 0);
    free(weights), free(bias), free(x), free(a), free(b);
}

static void test_peaks(const qf_kernels *k)
{
    const int n = random_below(4) ? 1 + random_below(100) : 32, radius = 1 + random_below(5),
              size = n + 2 * radius + QF_PAD;
    float *x = random_floats(size);
    for (int i = 0; i < size; i++) x[i] = roundf(8 * x[i]); /* with ties */
    int32_t a[51], b[51];
    const int count = reference->peaks(x + radius, n, radius, 1, a);
    CHECK(k->peaks(x + radius, n, radius, 1, b) == count && !memcmp(a, b, (size_t)count * sizeof *a));
    free(x);
}

static void test_extrema(const qf_kernels *k)
{
    const int n = 1 + random_below(100);
    float *x = random_floats(n);
    for (int i = 0; i < n; i++) x[i] = roundf(8 * x[i]); /* with ties */
    int high[2], low[2];
    const float slope = random_below(2) ? random_float() : 0;
    reference->extrema(x, n, slope, high, low);
    k->extrema(x, n, slope, high + 1, low + 1);
    CHECK(high[0] == high[1] && low[0] == low[1]);
    free(x);
}

static void test_broad_peaks(const qf_kernels *k)
{
    const int n = 1 + random_below(1200),
              radius = QF_BROAD_RUN + random_below(QF_BROAD_RADIUS - QF_BROAD_RUN + 1);
    float *x = random_floats(n + 2 * radius + QF_PAD);
    for (int i = 0; i < n + 2 * radius; i++) x[i] = roundf(40 * x[i]);
    int32_t a[601], b[601];
    const int count = reference->peaks(x + radius, n, radius, 0, a);
    CHECK(k->broad_peaks(x + radius, n, radius, b) == count && !memcmp(a, b, (size_t)count * sizeof *a));
    free(x);
}

static void test_fir(const qf_kernels *k)
{
    const int n = 1 + random_below(200), count = random_below(30), padded = QF_ROUND_UP(n, 8);
    float *x = random_floats(padded + 40), *a = random_floats(n), *b = random_floats(padded);
    qf_tap taps[30];
    for (int t = 0; t < 30; t++) taps[t] = (qf_tap){random_below(41) - 20, random_float()};
    reference->fir(x + 20, taps, count, n, a);
    k->fir(x + 20, taps, count, n, b);
    check_close(a, b, n, SUM_TOLERANCE);
    free(x), free(a), free(b);
}

static void test_combs(const qf_kernels *k)
{
    const int n = 1 + random_below(200), count = random_below(10), padded = QF_ROUND_UP(n, 8);
    float *x = random_floats(padded + 56), *a = random_floats(n), *b = random_floats(padded);
    qf_comb filter[10];
    for (int c = 0; c < 10; c++)
        filter[c] = (qf_comb){
            random_below(41) - 20, 1 + random_below(3), {random_float(), random_float(), random_float()}};
    reference->combs(x + 20, filter, count, n, a);
    k->combs(x + 20, filter, count, n, b);
    check_close(a, b, n, SUM_TOLERANCE);
    free(x);
    free(a);
    free(b);
}

static void test_pulses(const qf_kernels *k)
{
    const int n = 1 + random_below(100), count = 1 + random_below(4), padded = QF_ROUND_UP(n, 8);
    const float energies[] = {0.75f, 1.5f, 1.25f, 1};
    float *y = random_floats(padded + count), *a = random_floats(n), *b = random_floats(padded);
    reference->pulses(y, n, energies, count, 0.5f, 1, a);
    k->pulses(y, n, energies, count, 0.5f, 1, b);
    check_close(a, b, n, SUM_TOLERANCE);
    free(y), free(a), free(b);
}

/* The paper's code of a step: one bit of eight. */
static int one_hot(const float *x, int lag)
{
    const double dx = x[1] - x[0], dy = x[lag + 1] - x[lag];
    return dx == 0 && dy == 0 ? 0 : 1 << (lround(atan2(dy, dx) / (QF_PI / 4)) + 8) % 8;
}

static void test_chain(const qf_kernels *k)
{
    const int steps = random_below(QF_CHAIN_STEPS + 1), lag = 1 + random_below(9), n = steps + lag + 1;
    const float threshold = (float)random_below(4);
    float *x[2] = {random_floats(n), random_floats(n)};
    qf_chain codes[2], expected;
    for (int j = 0; j < 2; j++) {
        for (int i = 0; i < n; i++) x[j][i] = roundf(3 * x[j][i]);
        k->chain_encode(x[j], n, lag, threshold, codes + j);
        reference->chain_encode(x[j], n, lag, threshold, &expected);
        CHECK(!memcmp(codes + j, &expected, sizeof expected));
    }
    int score = 0;
    for (int i = 0; i < steps; i++) {
        const bool a = fabs(x[0][i + lag] - x[0][i]) / sqrt(2) >= threshold,
                   b = fabs(x[1][i + lag] - x[1][i]) / sqrt(2) >= threshold;
        if (one_hot(x[0] + i, lag) & one_hot(x[1] + i, lag)) score += a && b ? 5 : a || b ? 1 : 0;
    }
    CHECK(k->chain_score(codes, codes + 1) == score);
    free(x[0]), free(x[1]);
}

#define CHECK_KERNEL(name) check_kernel(#name, test_##name, k)

static void check_kernel(const char *name, void (*test)(const qf_kernels *), const qf_kernels *k)
{
    snprintf(check_subject, sizeof check_subject, "the kernel %s on %s: ", name, k->name);
    for (int trial = 0; trial < 400; trial++) test(k);
}

int main(void)
{
    reference = qf_kernels_available(0);
    const qf_kernels *k;
    for (int index = 0; (k = qf_kernels_available(index)); index++) {
        CHECK_KERNEL(convert);
        CHECK_KERNEL(bank);
        CHECK_KERNEL(analyse);
        CHECK_KERNEL(unfold);
        CHECK_KERNEL(range);
        CHECK_KERNEL(to_counts);
        CHECK_KERNEL(halve);
        CHECK_KERNEL(decimate);
        CHECK_KERNEL(resample);
        CHECK_KERNEL(bends);
        CHECK_KERNEL(band_powers);
        CHECK_KERNEL(envelope);
        CHECK_KERNEL(mix);
        CHECK_KERNEL(slope_sums);
        CHECK_KERNEL(profile);
        CHECK_KERNEL(masks);
        CHECK_KERNEL(summits);
        CHECK_KERNEL(match);
        CHECK_KERNEL(dense);
        CHECK_KERNEL(dense_integer);
        CHECK_KERNEL(peaks);
        CHECK_KERNEL(extrema);
        CHECK_KERNEL(broad_peaks);
        CHECK_KERNEL(fir);
        CHECK_KERNEL(combs);
        CHECK_KERNEL(pulses);
        CHECK_KERNEL(chain);
        printf("kernels: %s agrees with the reference\n", k->name);
    }
    return 0;
}

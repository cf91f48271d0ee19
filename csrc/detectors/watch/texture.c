#include "texture.h"

#define SPAN (WATCH_BLOCK + LAGS)
#define STILL_SLOPE 0.12f /* of the peak */
#define SHORTEST_LAG 9
/* A longer period is preferred only if it repeats this much better; else it is a multiple. */
#define MULTIPLE_MARGIN 0.2f

typedef struct {
    spread shares;
    float peak, mean, size;
} moments;

/* x is at most a few units large. */
static moments moments_of(const float *x)
{
    float peaks[4] = {0};
    float magnitudes[4] = {0};
    float squares[4] = {0};
    float cubes[4] = {0};
    float cube_magnitudes[4] = {0};
    for (int i = 0; i < WATCH_BLOCK; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++)
        {
            const float magnitude = fabsf(x[i + j]);
            const float square = magnitude * magnitude;
            peaks[j] = QF_MAX(peaks[j], magnitude);
            magnitudes[j] += magnitude;
            squares[j] += square;
            cubes[j] += square * x[i + j];
            cube_magnitudes[j] += square * magnitude;
        }
    }
    moments m = {.peak = lane_largest(peaks) + 1e-9f, .mean = qf_lane_sum(magnitudes) / WATCH_BLOCK};
    m.size = sqrtf(qf_lane_sum(squares) / WATCH_BLOCK) + 1e-9f;
    m.shares.fill = m.mean / m.size;
    m.shares.flatness = m.size / m.peak;
    m.shares.lopsided = fabsf(qf_lane_sum(cubes)) / (qf_lane_sum(cube_magnitudes) + 1e-20f);
    return m;
}

/* Scales x[SPAN] to a peak of 1, and returns the peak that it had. */
static float normalise(float *x)
{
    float peaks[4] = {0};
    for (int i = 0; i < SPAN; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++)
        {
            const float magnitude = fabsf(x[i + j]);
            peaks[j] = QF_MAX(peaks[j], magnitude);
        }
    }
    const float peak = lane_largest(peaks);
    const float gain = peak > 1e-30f ? 1 / peak : 0;
    for (int i = 0; i < SPAN; i++) x[i] *= gain;
    return peak;
}

static void correlate(const qf_kernels *kernels, const float *x, float *restrict correlations)
{
    const qf_layer shifts = {.inputs = WATCH_BLOCK, .outputs = LAGS, .weights = x, .stride = 1};
    kernels->dense(&shifts, x, 0, 1, correlations);
    float energies[LAGS];
    float both = 2 * correlations[0] + 1e-3f;
    for (int lag = 0; lag < LAGS; lag++) {
        energies[lag] = both;
        both += x[WATCH_BLOCK + lag] * x[WATCH_BLOCK + lag] - x[lag] * x[lag];
    }
    for (int lag = 0; lag < LAGS; lag++) correlations[lag] *= 2 / energies[lag];
}

repetition qf_repetition(const float c[LAGS])
{
    /* The local maxima are listed first, without branches, since they come at random. */
    int tops[LAGS];
    int count = 0;
    for (int lag = SHORTEST_LAG; lag + 1 < LAGS; lag++) {
        tops[count] = lag;
        count += (c[lag] > c[lag - 1]) & (c[lag] >= c[lag + 1]);
    }
    int best = 0;
    float to_beat = -1;
    for (int i = 0; i < count; i++) {
        if (!(c[tops[i]] > to_beat)) continue;
        best = tops[i];
        to_beat = c[best] + MULTIPLE_MARGIN;
    }
    if (!best) return (repetition){.period = 1};
    const float rise = c[best] - c[best - 1];
    const float fall = c[best] - c[best + 1];
    repetition found = {.period = ((float)best + rise / (rise + fall) - 0.5f) / LAGS, .strength = c[best]};
    for (int lag = 1; lag < best; lag++) found.trough = QF_MIN(found.trough, c[lag]);
    for (int lag = 2 * best - 2; lag < LAGS; lag++) found.echo = QF_MAX(found.echo, c[lag]);
    return found;
}

static void measure(const qf_kernels *kernels, const trace *lead, int64_t block, texture *out)
{
    const float *raw = trace_at(lead, block * WATCH_BLOCK);
    int changes = 0;
    for (int i = 0; i < WATCH_BLOCK; i++) changes += fabsf(raw[i + 1] - raw[i]) > 1e-6f * fabsf(raw[i]);
    if (changes < WATCH_BLOCK / 8) return;

    float span[SPAN];
    qf_trace_high_pass(kernels, lead, block * WATCH_BLOCK - LAGS / 2, SPAN, span);
    const float scale = normalise(span);
    const float *x = span + LAGS / 2;
    float slopes[WATCH_BLOCK + 1];
    float bends[WATCH_BLOCK];
    for (int i = 0; i <= WATCH_BLOCK; i++) slopes[i] = x[i + 1] - x[i];
    for (int i = 0; i < WATCH_BLOCK; i++) bends[i] = slopes[i + 1] - slopes[i];
    const moments of_wave = moments_of(x);
    const moments of_slopes = moments_of(slopes);
    const moments of_bends = moments_of(bends);
    int still = 0;
    for (int i = 0; i < WATCH_BLOCK; i++) still += fabsf(slopes[i]) < STILL_SLOPE * of_slopes.peak;
    float travel = 0;
    for (int i = 16; i <= WATCH_BLOCK; i += 16)
        travel += fabsf(raw[i] - raw[i - 16] - scale * (x[i] - x[i - 16]));
    correlate(kernels, span, out->correlations);

    out->size = scale * of_wave.size;
    out->mean_slope = scale * of_slopes.mean;
    out->shape = (texture_shape){
        .live = (float)changes / WATCH_BLOCK,
        .wave = of_wave.shares,
        .slopes = of_slopes.shares,
        .bends = of_bends.shares,
        .steepness = sqrtf(QF_MIN(of_slopes.size / of_wave.size, 2.0f)),
        .sharpness = QF_MIN(of_bends.size / of_slopes.size, 2.0f),
        .stillness = (float)still / WATCH_BLOCK,
        .wander = compare_sizes(travel / 8, out->size),
        .repeats = qf_repetition(out->correlations),
    };
}

const texture *qf_texture(const qf_kernels *kernels, const trace *lead, texture ring[TEXTURE_RING],
                          int64_t block)
{
    const int64_t number = block + TEXTURE_RING;
    texture *slot = ring + number % TEXTURE_RING;
    if (slot->number != number) {
        *slot = (texture){.number = number};
        if (block >= 0) measure(kernels, lead, block, slot);
    }
    return slot;
}

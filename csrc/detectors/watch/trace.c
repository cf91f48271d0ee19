#include "trace.h"

#include "engine/wave.h"

#define BLUNTEST_SPIKE 0.95f
#define LARGEST_NEEDLE 12.0f
#define FULLEST_QRS 0.72f
/* Smaller beats than this share of the remembered ones must be this nearly as sharp. */
#define SMALL_SHARE 0.45f
#define SHARP_SHARE 0.8f
#define MEMORY_BLOCKS 12
#define BEAT_SLOPES 12

/* The sample less a Hann-weighted mean of every fourth one around it. */
static const qf_tap HIGH_PASS[] = {
    {-28, -0.004758f}, {-24, -0.018306f}, {-20, -0.038582f}, {-16, -0.0625f},  {-12, -0.086418f},
    {-8, -0.106694f},  {-4, -0.120242f},  {0, 0.875f},       {4, -0.120242f},  {8, -0.106694f},
    {12, -0.086418f},  {16, -0.0625f},    {20, -0.038582f},  {24, -0.018306f}, {28, -0.004758f},
};

void qf_trace_high_pass(const qf_kernels *kernels, const trace *lead, int64_t place, int count, float *out)
{
    float wave[LONGEST_HIGH_PASS + 2 * HIGH_PASS_REACH];
    const int length = count + 2 * HIGH_PASS_REACH;
    const int early = (int)QF_MIN(QF_MAX(HIGH_PASS_REACH - place, 0), length);
    const float *given = trace_at(lead, place - HIGH_PASS_REACH + early);
    const float offset =
        length / 2 < early ? 0 : given[length / 2 - early]; /* a constant gives exactly zero */
    for (int i = 0; i < early; i++) wave[i] = -offset;
    for (int i = early; i < length; i++) wave[i] = given[i - early] - offset;
    kernels->fir(wave + HIGH_PASS_REACH, HIGH_PASS, (int)(sizeof HIGH_PASS / sizeof *HIGH_PASS), count, out);
}

static block_slopes slopes_of(qf_slope_sums sums)
{
    if (!(sums.squares > 0)) return (block_slopes){0};
    return (block_slopes){
        .peak = sums.peak,
        .mean = sums.magnitudes / WATCH_BLOCK,
        .fill = sums.magnitudes / sqrtf(WATCH_BLOCK * sums.squares),
        .sharpness = sqrtf(QF_MIN(sums.bends / sums.squares, 4.0f)),
        .needle = 1,
    };
}

/* Reads count + 1 values, where count is a multiple of 4. */
static float steepest_of(const float *x, int count)
{
    float lanes[4] = {0};
    for (int i = 0; i < count; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++) lanes[j] = QF_MAX(lanes[j], fabsf(x[i + j + 1] - x[i + j]));
    }
    return lane_largest(lanes);
}

beat_slopes qf_slopes_at(const trace *lead, int64_t place)
{
    const float *wave = trace_at(lead, place - BEAT_SLOPES / 2);
    float slopes[BEAT_SLOPES + 1];
    float bends[BEAT_SLOPES];
    qf_slopes(wave, BEAT_SLOPES + 1, slopes);
    qf_slopes(slopes, BEAT_SLOPES, bends);
    const float ratio =
        qf_dot(bends, bends, BEAT_SLOPES) / (qf_dot(slopes, slopes, BEAT_SLOPES) + QF_NO_ENERGY);
    return (beat_slopes){steepest_of(wave, BEAT_SLOPES), sqrtf(QF_MIN(ratio, 4.0f))};
}

/* `peak` is the wave's slope at a place. */
static float needle_of(int64_t place, float peak, const qf_lead *samples, int hop)
{
    const int count = QF_ROUND_UP(hop + 1, 4);
    const float *input = qf_lead_at(samples, (int64_t)qf_wave_sample(hop, (double)place + 0.5) - count / 2);
    const float steepest = steepest_of(input, count);
    return QF_MIN(steepest * (float)hop / (PHASES * peak), LARGEST_NEEDLE);
}

void qf_trace_append(const qf_kernels *kernels, trace *lead, const qf_lead *samples, int hop, int64_t place,
                     const float *wave, int count)
{
    lead->wave = wave;
    lead->place = place;
    for (; (lead->measured + 1) * WATCH_BLOCK + 2 <= place + count; lead->measured++) {
        const int64_t start = lead->measured * WATCH_BLOCK;
        const qf_slope_sums sums = kernels->slope_sums(trace_at(lead, start), WATCH_BLOCK);
        block_slopes *slopes = lead->blocks + (uint64_t)lead->measured % TRACE_BLOCKS;
        *slopes = slopes_of(sums);
        if (slopes->sharpness > BLUNTEST_SPIKE)
            slopes->needle = needle_of(start + sums.steepest, sums.peak, samples, hop);
    }
}

void qf_remember_qrs(qrs_memory *memory, block_slopes slopes)
{
    block_slopes *usual = &memory->slopes;
    if (!(slopes.peak > 0) || slopes.fill > FULLEST_QRS) return;
    if (slopes.peak < SMALL_SHARE * usual->peak && slopes.sharpness < SHARP_SHARE * usual->sharpness) return;
    if (memory->blocks && slopes.needle > SPIKE_NEEDLE && slopes.needle > 2 * usual->needle) return;
    const float peak = memory->blocks ? QF_MIN(slopes.peak, 2 * usual->peak) : slopes.peak;
    memory->blocks = QF_MIN(memory->blocks + 1, MEMORY_BLOCKS);
    const float gain = 1 / (float)memory->blocks;
    usual->peak += gain * (peak - usual->peak);
    usual->mean += gain * (QF_MIN(slopes.mean, peak) - usual->mean);
    usual->fill += gain * (slopes.fill - usual->fill);
    usual->sharpness += gain * (slopes.sharpness - usual->sharpness);
    usual->needle += gain * (slopes.needle - usual->needle);
}

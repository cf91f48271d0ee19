#include "spikes.h"

#include <stdlib.h>

#include "holter/evidence/shapes/vectors.h"

/* Longer than the detector's delay. */
#define HELD_S 24.0
#define BEFORE_S 0.28
#define AFTER_S 0.04
#define NEAR_S 0.012
/* Sharpness is the size of the fourth difference at this spacing, or at that of the samples. */
#define SPACING_S 0.002

static int samples_in(const qf_spike_finder *finder, double seconds)
{
    return QF_MAX((int)(seconds * finder->fs + 0.5), 1);
}

static int margin(const qf_spike_finder *finder)
{
    return QF_MAX(2 * samples_in(finder, SPACING_S), samples_in(finder, NEAR_S));
}

static int searched_length(const qf_spike_finder *finder)
{
    return QF_ROUND_UP(samples_in(finder, BEFORE_S + AFTER_S), 4);
}

bool qf_spikes_init(qf_spike_finder *finder, const qf_kernels *kernels, double fs, int leads)
{
    *finder = (qf_spike_finder){.kernels = kernels, .fs = fs, .leads = QF_MIN(leads, QF_SPIKE_LEADS)};
    finder->held_length = samples_in(finder, HELD_S);
    finder->held = malloc((size_t)(finder->leads * finder->held_length) * sizeof(float));
    finder->scratch = malloc((size_t)(2 * searched_length(finder) + 2 * margin(finder)) * sizeof(float));
    return finder->held && finder->scratch;
}

void qf_spikes_free(qf_spike_finder *finder)
{
    free(finder->held);
    free(finder->scratch);
}

static qf_column chunk_from(const qf_spike_finder *finder, int lead, int64_t position)
{
    qf_column column = finder->chunk;
    column.data += (position - finder->chunk_start) * column.stride + lead * finder->lead_stride;
    return column;
}

void qf_spikes_enter_chunk(qf_spike_finder *finder, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    finder->chunk = first;
    finder->lead_stride = lead_stride;
    finder->chunk_length = n;
    for (int l = 0; l < finder->leads && n > 0 && finder->chunk_start == 0; l++) {
        const double value = qf_column_at(chunk_from(finder, l, 0), 0);
        finder->offset[l] = fabs(value) < QF_LARGEST_SAMPLE ? value : 0;
    }
}

void qf_spikes_leave_chunk(qf_spike_finder *finder)
{
    const int64_t end = finder->chunk_start + finder->chunk_length;
    for (int64_t position = QF_MAX(finder->chunk_start, end - finder->held_length); position < end;) {
        const int at = (int)(position % finder->held_length);
        const int count = (int)QF_MIN(end - position, finder->held_length - at);
        for (int l = 0; l < finder->leads; l++)
            finder->kernels->convert(chunk_from(finder, l, position), count, finder->offset[l],
                                     finder->held + l * finder->held_length + at);
        position += count;
    }
    finder->chunk_start = end;
    finder->chunk_length = 0;
}

/* Returns whether all samples are there. */
static bool read_samples(const qf_spike_finder *finder, int lead, int64_t start, int count, float *out)
{
    const int64_t oldest = QF_MAX(finder->chunk_start - finder->held_length, 0);
    if (start < oldest || start + count > finder->chunk_start + finder->chunk_length) return false;
    int i = 0;
    for (; i < count && start + i < finder->chunk_start; i++) {
        out[i] = finder->held[lead * finder->held_length + (start + i) % finder->held_length];
        if (!(fabsf(out[i]) < QF_LARGEST_SAMPLE)) return false;
    }
    if (i == count) return true;
    return finder->kernels->convert(chunk_from(finder, lead, start + i), count - i, finder->offset[lead],
                                    out + i);
}

static float highest(const float *x, int n, float sign)
{
    float lanes[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (int i = 0; i < n; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++) lanes[j] = QF_MAX(lanes[j], sign * x[i + j]);
    }
    return QF_MAX(QF_MAX(lanes[0], lanes[1]), QF_MAX(lanes[2], lanes[3]));
}

static float range_near(const float *x, int radius)
{
    float high = x[0];
    float low = x[0];
    for (int i = -radius; i <= radius; i++) {
        high = QF_MAX(high, x[i]);
        low = QF_MIN(low, x[i]);
    }
    return high - low;
}

static float log_over(float size, float to)
{
    return qf_log_ratio(size * size, to * to);
}

qf_spike qf_find_spike(const qf_spike_finder *finder, int64_t mark)
{
    const int length = searched_length(finder);
    const int before = samples_in(finder, BEFORE_S);
    const int step = samples_in(finder, SPACING_S);
    const int edge = margin(finder);
    float *restrict sharpness = finder->scratch;
    float *samples = finder->scratch + length;
    const float *x = samples + edge;
    qf_spike best = {0};
    for (int l = 0; l < finder->leads; l++) {
        if (!read_samples(finder, l, mark - before - edge, length + 2 * edge, samples)) continue;
        for (int i = 0; i < length; i++) {
            const float sides = x[i - 2 * step] + x[i + 2 * step] - 4 * (x[i - step] + x[i + step]);
            sharpness[i] = fabsf(sides + 6 * x[i]) / 6;
        }
        const float peak = highest(sharpness, length, 1);
        const float salience = log_over(peak, qf_mean(sharpness, length));
        if (salience <= best.salience) continue;
        int at = 0;
        while (at + 1 < length && sharpness[at] < peak) at++;
        best = (qf_spike){
            .measured = true,
            .salience = salience,
            .narrowness = log_over(peak, range_near(x + at, samples_in(finder, NEAR_S))),
            .height = log_over(peak, highest(x, length, 1) + highest(x, length, -1)),
            .time_s = (float)((at - before) / finder->fs),
        };
    }
    return best;
}

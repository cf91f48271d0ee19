#include "sharpness.h"

#include <stdlib.h>

#include "kernels/vectors.h"

#define NEAR_S 0.012
/* Sharpness is the size of the fourth difference at this spacing, or at that of the samples. A lone sample's
 * is its height. */
#define SPACING_S 0.002
/* For rounding a length up. */
#define SPARE_SAMPLES 32

static int margin(const qf_held_samples *held)
{
    return QF_MAX(2 * qf_samples_in(held, SPACING_S), qf_samples_in(held, NEAR_S));
}

bool qf_sharp_init(qf_sharp_stretch *stretch, const qf_held_samples *held)
{
    const int longest = qf_samples_in(held, QF_LONGEST_SHARP_S) + SPARE_SAMPLES;
    float *memory = malloc((size_t)(2 * longest + 2 * margin(held)) * sizeof *memory);
    if (!memory) return false;
    *stretch =
        (qf_sharp_stretch){.held = held, .sharpness = memory, .samples = memory + longest + margin(held)};
    return true;
}

void qf_sharp_free(qf_sharp_stretch *stretch)
{
    free(stretch->sharpness);
}

bool qf_sharp_measure(qf_sharp_stretch *stretch, int lead, int64_t start, int length)
{
    const int edge = margin(stretch->held);
    if (!qf_held_read(stretch->held, lead, start - edge, length + 2 * edge, stretch->samples - edge))
        return false;
    const int step = qf_samples_in(stretch->held, SPACING_S);
    const float *restrict x = stretch->samples;
    float *restrict sharpness = stretch->sharpness;
    for (int i = 0; i < length; i++) {
        const float sides = x[i - 2 * step] + x[i + 2 * step] - 4 * (x[i - step] + x[i + step]);
        sharpness[i] = fabsf(sides * (1.0f / 6) + x[i]);
    }
    stretch->length = length;
    return true;
}

static float highest(const float *x, int n, float sign)
{
    float lanes[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (int i = 0; i < n; i += 4) {
        QF_SHORT for (int j = 0; j < 4; j++) lanes[j] = QF_MAX(lanes[j], sign * x[i + j]);
    }
    return QF_MAX(QF_MAX(lanes[0], lanes[1]), QF_MAX(lanes[2], lanes[3]));
}

float qf_peak_to_peak(const float *x, int n)
{
    return highest(x, n, 1) + highest(x, n, -1);
}

qf_sharp_event qf_sharpest(const qf_sharp_stretch *stretch)
{
    const float peak = highest(stretch->sharpness, stretch->length, 1);
    int at = 0;
    while (at + 1 < stretch->length && stretch->sharpness[at] < peak) at++;
    const int radius = qf_samples_in(stretch->held, NEAR_S);
    const float *x = stretch->samples + at;
    float high = x[0];
    float low = x[0];
    for (int i = -radius; i <= radius; i++) {
        high = QF_MAX(high, x[i]);
        low = QF_MIN(low, x[i]);
    }
    return (qf_sharp_event){
        .at = at, .sharpness = peak, .range = high - low, .step = fabsf(x[radius] - x[-radius])};
}

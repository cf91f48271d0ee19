#include "needles.h"

#include <math.h>

/* Below this rate a QRS may be one sample wide. */
#define LOWEST_RATE_HZ 110
#define WIDEST_S 0.0045
/* A needle is this many times as tall as all that happens beside it, within so many of its widths. */
#define ISOLATION 3.5f
#define SURROUNDING_WIDTHS 3
/* In a span of so many widths, the largest bend of hum or noise is under so many times the mean. */
#define SPAN_WIDTHS 16
#define USUAL_CREST 3.5f

static float bend_at(const float *x, int width)
{
    return fabsf(x[0] - 0.5f * (x[-width] + x[width]));
}

static bool stands_alone(const float *x, int width)
{
    float lowest = x[width];
    float highest = lowest;
    for (int i = width; i <= SURROUNDING_WIDTHS * width; i++) {
        lowest = QF_MIN(lowest, QF_MIN(x[i], x[-i]));
        highest = QF_MAX(highest, QF_MAX(x[i], x[-i]));
    }
    return bend_at(x, width) > ISOLATION * (highest - lowest);
}

static bool remove_tallest(float *x, int n, int width)
{
    float *tallest = x;
    for (int i = 1; i < n; i++)
        if (bend_at(x + i, width) > bend_at(tallest, width)) tallest = x + i;
    if (!stands_alone(tallest, width)) return false;
    const float middle = 0.5f * (tallest[-width] + tallest[width]);
    const float slope = (tallest[width] - tallest[-width]) / (float)(2 * width);
    for (int i = 1 - width; i < width; i++) tallest[i] = middle + slope * (float)i;
    return true;
}

bool qf_remove_needles(const qf_kernels *kernels, double fs, float *x, int n, float least)
{
    const int width = (int)ceil(WIDEST_S * fs);
    const int margin = SURROUNDING_WIDTHS * width;
    const int length = SPAN_WIDTHS * width;
    if (fs < LOWEST_RATE_HZ || n < length + 2 * margin) return false;
    bool removed = false;
    for (int start = margin; start < n - margin; start += length) {
        float *span = x + QF_MIN(start, n - margin - length);
        /* A span may hold two, as a dual-chamber pacemaker's or a burst's. */
        for (int turn = 0; turn < 2; turn++) {
            const qf_bends bends = kernels->bends(span, length, width);
            const bool stands_out =
                bends.peak > least && bends.peak * (float)length > USUAL_CREST * bends.sum;
            if (!stands_out || !remove_tallest(span, length, width)) break;
            removed = true;
        }
    }
    return removed;
}

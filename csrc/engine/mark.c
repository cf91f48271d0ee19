#include "mark.h"

/* A deflection is measured from a Hann-weighted mean of seven samples this far apart. */
#define TAP_S 0.033
/* A deflection this many times the opposite one takes the mark whatever the habit. */
#define DECISIVE_RATIO 1.3f
/* Beats with a smaller ratio than this form the habit; plainly one-sided ones, such as most PVCs, do not. */
#define BIPHASIC_RATIO 3.0f
#define HABIT_GAIN 0.125f

qf_marker qf_marker_for(const qf_kernels *kernels, double rate_hz, double radius_s)
{
    return (qf_marker){
        .kernels = kernels, .radius = (int)lround(radius_s * rate_hz), .tap = (int)lround(TAP_S * rate_hz)};
}

float qf_mark(qf_marker *m, const float *x)
{
    const int tap = m->tap;
    const float slope = qf_baseline_slope(x, tap);
    int high, low;
    m->kernels->extrema(x - m->radius, 2 * m->radius + 1, slope, &high, &low);
    high -= m->radius, low -= m->radius;
    const float up = qf_high_passed(x + high, tap), down = -qf_high_passed(x + low, tap);

    bool upward = m->habit != 0 ? m->habit > 0 : high < low;
    if (upward ? down > DECISIVE_RATIO * up : up > DECISIVE_RATIO * down) upward = !upward;
    if (QF_MAX(up, down) < BIPHASIC_RATIO * QF_MIN(up, down))
        m->habit += HABIT_GAIN * ((upward ? 1.0f : -1.0f) - m->habit);

    m->polarity = upward ? 1.0f : -1.0f;
    m->height = upward ? up : down;
    return qf_interpolated(x, upward ? high : low, slope);
}

int64_t qf_mark_sample(qf_marker *marker, const qf_stream *stream, int64_t rough)
{
    /* Plain rounding could tip a near tie between two samples either way, depending on the unit. */
    const float shift = qf_mark(marker, qf_lead_at(stream->lead, rough));
    return rough + (int)(shift + 4096.49f) - 4096;
}

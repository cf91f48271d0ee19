#include "mark.h"

/* The baseline runs through the signal at these distances on either side. */
#define BASELINE_NEAR_S 0.10
#define BASELINE_FAR_S 0.14
/* A deflection this many times the opposite one takes the mark whatever the habit. */
#define DECISIVE_RATIO 1.5f
/* Beats with a smaller ratio than this form the habit; plainly one-sided ones, such as most PVCs, do not. */
#define BIPHASIC_RATIO 3.0f
#define HABIT_GAIN 0.125f

qf_marker qf_marker_for(const qf_kernels *kernels, double rate_hz, double radius_s)
{
    return (qf_marker){
        .kernels = kernels,
        .radius = (int)lround(radius_s * rate_hz),
        .near = (int)lround(BASELINE_NEAR_S * rate_hz),
        .far = (int)lround(BASELINE_FAR_S * rate_hz),
    };
}

float qf_mark(qf_marker *m, const float *x)
{
    const float before = 0.5f * (x[-m->near] + x[-m->far]), after = 0.5f * (x[m->near] + x[m->far]);
    const float baseline = 0.5f * (before + after), slope = (after - before) / (float)(m->near + m->far);
    int high, low;
    m->kernels->extrema(x - m->radius, 2 * m->radius + 1, slope, &high, &low);
    high -= m->radius, low -= m->radius;
    const float up = x[high] - slope * (float)high - baseline, down = baseline + slope * (float)low - x[low];

    bool upward = m->habit != 0 ? m->habit > 0 : high < low;
    if (upward ? down > DECISIVE_RATIO * up : up > DECISIVE_RATIO * down) upward = !upward;
    if (QF_MAX(up, down) < BIPHASIC_RATIO * QF_MIN(up, down)) m->habit += HABIT_GAIN * ((upward ? 1.0f : -1.0f) - m->habit);

    const int i = upward ? high : low;
    const float bend = 2 * x[i] - (x[i - 1] + x[i + 1]), tilt = x[i + 1] - x[i - 1] - 2 * slope;
    return (float)i + (fabsf(tilt) < fabsf(bend) ? 0.5f * tilt / bend : 0);
}

int64_t qf_mark_sample(qf_marker *marker, const qf_stream *stream, int64_t rough)
{
    /* Plain rounding could tip a near tie between two samples either way, depending on the unit. */
    const float shift = qf_mark(marker, qf_lead_at(stream->lead, rough));
    return rough + (int)(shift + 4096.49f) - 4096;
}

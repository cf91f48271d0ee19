#include "signal_quality.h"

#include <stdlib.h>

#include "holter/evidence/signal/scores.h"

/* The noise, relative to the QRS, at which quality is a half. */
#define HALF_QUALITY_NOISE 0.3f

static float quality_of(const qf_stretch *stretch, qf_signal_state state)
{
    if (stretch->verdict == QF_TACHYCARDIA || state == QF_SIGNAL_VF) {
        const int danger = stretch->chances[QF_TACHYCARDIA - 1] + stretch->chances[QF_FIBRILLATION - 1];
        return QF_MIN((float)danger / UINT8_MAX, 1);
    }
    const float noise = stretch->noise / HALF_QUALITY_NOISE;
    return stretch->live / ((1 + noise * noise * noise * noise) * (1 + stretch->doubt));
}

/* Each second has the quality of the block at its middle, less its unreadable share. */
bool qf_rate_seconds(const qf_signal_evidence *evidence, const uint8_t *states, qf_assessment *out)
{
    const qf_results *found = &evidence->found;
    out->seconds = (size_t)ceil(evidence->duration_s);
    out->quality = calloc(out->seconds + 1, sizeof(float));
    if (!out->quality) return false;
    for (size_t second = 0, i = 0; second < out->seconds && found->stretch_count; second++) {
        while (i + 1 < found->stretch_count && qf_block_start_s(evidence, i + 1) <= (double)second + 0.5) i++;
        out->quality[second] = quality_of(found->stretches + i, (qf_signal_state)states[i]);
    }
    for (size_t n = 0; n < out->unreadable.count; n++) {
        const qf_time_span span = out->unreadable.spans[n];
        for (size_t second = (size_t)span.start; second < out->seconds && (double)second < span.end;
             second++) {
            const double start = (double)second;
            const double end = fmin(start + 1, evidence->duration_s);
            out->quality[second] *=
                (float)(1 - (fmin(span.end, end) - fmax(span.start, start)) / (end - start));
        }
    }
    return true;
}

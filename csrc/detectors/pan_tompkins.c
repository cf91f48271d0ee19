/* Pan and Tompkins' filters, as Kim, Lee and Kim (2014) give them. Their lengths are for 200 Hz, and are
 * kept here as times. */
#include <stdlib.h>

#include "threshold.h"
#include "track.h"

#define RATE_HZ 90
#define KEPT_S 0.7 /* the filters and both sides of a peak */
#define LOW_PASS_NULL_HZ (200.0 / 6) /* eq. 1 */
#define HIGH_PASS_S (32.0 / 200) /* eq. 2 */
#define INTEGRATION_S 0.15 /* eq. 4 */
#define PEAK_RADIUS_S 0.2

enum { LOW, BAND, ENERGY, INTEGRAL };

static const qf_filter DERIVATIVE = {.taps = {{-1, -1}, {1, 1}}, .count = 2, .reach = 1};

typedef struct {
    qf_track track;
    qf_threshold rule;
    qf_filter high_pass, integration;
    int radius;
} pan_tompkins;

static void destroy(void *state)
{
    qf_track_free(&((pan_tompkins *)state)->track);
    free(state);
}

static void *create(const qf_stream *stream)
{
    pan_tompkins *d = calloc(1, sizeof *d);
    if (!d) return NULL;
    if (!qf_track_init(&d->track, stream, RATE_HZ, LOW_PASS_NULL_HZ, KEPT_S)) {
        destroy(d);
        return NULL;
    }
    const double half = d->track.rate_hz / 2;
    qf_filter_add_mean(&d->high_pass, -0.5, 0.5, 1);
    qf_filter_add_mean(&d->high_pass, -HIGH_PASS_S * half, HIGH_PASS_S * half, -1);
    qf_filter_add_mean(&d->integration, -INTEGRATION_S * half, INTEGRATION_S * half, 1);
    qf_threshold_init(&d->rule, stream);
    d->radius = qf_track_positions(&d->track, PEAK_RADIUS_S);
    return d;
}

static void process(void *state, const qf_stream *stream)
{
    pan_tompkins *d = state;
    qf_track *t = &d->track;
    while (qf_track_step(t, stream)) {
        qf_track_filter(t, &d->high_pass, LOW, BAND);
        float *slope = qf_track_filter(t, &DERIVATIVE, BAND, ENERGY);
        for (int i = 0; i < t->count; i++) slope[i] *= slope[i]; /* eq. 3 */
        const float *tested = qf_track_filter(t, &d->integration, ENERGY, INTEGRAL) - d->radius;
        const int64_t first = t->start - t->lag[INTEGRAL] - d->radius;
        int32_t found[QF_TRACK_BATCH / 2 + 1];
        const int count = t->kernels->broad_peaks(tested, t->count, d->radius, found);
        for (int k = 0; k < count; k++)
            qf_threshold_offer(&d->rule, stream, (qf_peak){(first + found[k]) * t->hop, sqrtf(tested[found[k]])});
        qf_threshold_advance(&d->rule, stream, (first + t->count) * t->hop);
    }
}

const qf_method qf_pan_tompkins = {
    .name = "pan-tompkins",
    .history_s = QF_THRESHOLD_DELAY_S + 1,
    .tail_s = 3,
    .create = create,
    .process = process,
    .destroy = destroy,
};

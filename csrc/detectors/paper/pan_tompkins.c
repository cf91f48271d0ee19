/* The filters of Kim, Lee and Kim (2014), under their own threshold or the rule of Pan and Tompkins (1985).
 * At 200 Hz they are the printed filters, centred. At other rates each sample of theirs is a span of 5 ms. */
#include <stdlib.h>

#include "detectors/track.h"
#include "dual_threshold.h"
#include "kernels/combs.h"

#define PAPER_RATE_HZ 200.0
#define LOW_PASS_NULL_HZ (PAPER_RATE_HZ / 6) /* eq. 1 */
#define HIGH_PASS_SAMPLES 32                 /* eq. 2 */
#define INTEGRATION_SAMPLES 30               /* eq. 4 */
/* The papers give none of these. */
#define RATE_HZ 120
#define PEAK_RADIUS_S 0.175
#define KEPT_S 0.7
#define MAX_MEAN_RADIUS_S 1.5
#define MAX_MEAN_SHARE 0.05f /* of the way from the integral's mean to its maximum */

enum { LOW, BAND, SLOPE, ENERGY, INTEGRAL };

/* A filter laid out for the kernel combs, which is the faster one for long filters. */
typedef struct {
    qf_comb combs[QF_FILTER_TAPS];
    int count, reach;
} long_filter;

typedef struct {
    qf_track track;
    qf_dual_threshold rule;
    long_filter high_pass, integration;
    qf_filter derivative;
    int radius;
    int max_mean_radius; /* 0 under Pan and Tompkins' rule */
    int half_window;     /* of the integration */
} pan_tompkins;

static void lay_out(const qf_filter *filter, long_filter *out)
{
    out->reach = filter->reach;
    for (const qf_tap *tap = filter->taps; tap < filter->taps + filter->count; tap++)
        qf_combs_add_tap(out->combs, &out->count, tap->offset, tap->weight);
}

/* As qf_track_filter. */
static float *apply(qf_track *t, const long_filter *filter, int from, int to)
{
    t->lag[to] = t->lag[from] + filter->reach;
    const int64_t first = t->start - t->lag[to];
    float *out = qf_track_at(t, to, first);
    t->kernels->combs(qf_track_at(t, from, first), filter->combs, filter->count, t->count, out);
    return out;
}

/* Where the modulus is largest within radius of x[0]. */
static int largest_near(const qf_kernels *kernels, const float *x, int radius)
{
    int high, low;
    kernels->extrema(x - radius, 2 * radius + 1, 0, &high, &low);
    high -= radius;
    low -= radius;
    if (x[high] == -x[low]) return QF_MIN(high, low);
    return x[high] > -x[low] ? high : low;
}

/* A peak of the integral, with the largest filtered value and slope in its window. The former is the mark. */
static qf_candidate peak_at(const pan_tompkins *d, int64_t position)
{
    const qf_track *t = &d->track;
    const float *band = qf_track_at(t, BAND, position);
    const float *slope = qf_track_at(t, SLOPE, position);
    const int top = largest_near(t->kernels, band, d->half_window);
    qf_candidate peak = {.time = position * t->hop, .mark = (position + top) * t->hop};
    peak.height[QF_PEAK_INTEGRATED] = *qf_track_at(t, INTEGRAL, position);
    peak.height[QF_PEAK_FILTERED] = fabsf(band[top]);
    peak.height[QF_PEAK_SLOPE] = fabsf(slope[largest_near(t->kernels, slope, d->half_window)]);
    return peak;
}

/* In lanes, so that the additions need not wait for each other. */
static float mean_of(const float *x, int n)
{
    enum { LANES = 8 };
    float lanes[LANES] = {0};
    int i = 0;
    for (; i + LANES <= n; i += LANES)
        for (int k = 0; k < LANES; k++) lanes[k] += x[i + k];
    float sum = 0;
    for (; i < n; i++) sum += x[i];
    for (int k = 0; k < LANES; k++) sum += lanes[k];
    return sum / (float)n;
}

/* Kim, Lee and Kim's threshold, from the maximum and the mean of the integral around a peak. */
static void judge_by_max_and_mean(const pan_tompkins *d, const qf_stream *stream, int64_t position)
{
    const qf_track *t = &d->track;
    if (position < 0 || qf_lead_in_gap(stream->lead, position * t->hop)) return;
    const float *integral = qf_track_at(t, INTEGRAL, position);
    const int radius = d->max_mean_radius;
    const float maximum = integral[largest_near(t->kernels, integral, radius)];
    const float mean = mean_of(integral - radius, 2 * radius + 1);
    if (*integral > mean + MAX_MEAN_SHARE * (maximum - mean))
        qf_emit(stream, (qf_beat){.sample = peak_at(d, position).mark});
}

static void process(void *state, const qf_stream *stream)
{
    pan_tompkins *d = state;
    qf_track *t = &d->track;
    const int ahead = QF_MAX(d->radius, d->max_mean_radius);
    while (qf_track_step(t, stream)) {
        apply(t, &d->high_pass, LOW, BAND);
        const float *slope = qf_track_filter(t, &d->derivative, BAND, SLOPE);
        t->lag[ENERGY] = t->lag[SLOPE];
        float *energy = qf_track_at(t, ENERGY, t->start - t->lag[ENERGY]);
        for (int i = 0; i < t->count; i++) energy[i] = slope[i] * slope[i]; /* eq. 3 */
        const float *tested = apply(t, &d->integration, ENERGY, INTEGRAL) - ahead;
        const int64_t first = t->start - t->lag[INTEGRAL] - ahead;
        int32_t found[QF_TRACK_BATCH / 2 + 1];
        const int count = t->kernels->broad_peaks(tested, t->count, d->radius, found);
        if (d->max_mean_radius) {
            for (int k = 0; k < count; k++) judge_by_max_and_mean(d, stream, first + found[k]);
            continue;
        }
        for (int k = 0; k < count; k++) {
            const qf_candidate peak = peak_at(d, first + found[k]);
            qf_start_offer(&d->rule.start, stream, &peak);
        }
        qf_start_advance(&d->rule.start, stream, (first + t->count) * t->hop);
    }
}

/* Adds gain times the mean of the paper's samples from first to last. */
static void add_samples(qf_filter *filter, const qf_track *track, int first, int last, double gain)
{
    const double scale = track->rate_hz / PAPER_RATE_HZ;
    qf_filter_add_mean(filter, (first - 0.5) * scale, (last + 0.5) * scale, gain);
}

static void destroy(void *state)
{
    qf_track_free(&((pan_tompkins *)state)->track);
    free(state);
}

static void *create_with(const qf_stream *stream, double max_mean_radius_s)
{
    pan_tompkins *d = calloc(1, sizeof *d);
    if (!d) return NULL;
    qf_track *t = &d->track;
    if (!qf_track_init(t, stream, RATE_HZ, LOW_PASS_NULL_HZ, KEPT_S + 2 * max_mean_radius_s)) {
        destroy(d);
        return NULL;
    }
    qf_filter high_pass = {0};
    add_samples(&high_pass, t, 1 - HIGH_PASS_SAMPLES / 2, HIGH_PASS_SAMPLES / 2, -1);
    add_samples(&high_pass, t, 0, 0, 1);
    lay_out(&high_pass, &d->high_pass);
    for (int k = 1; k <= 2; k++) { /* -1, -2, 0, 2, 1 over 8 */
        add_samples(&d->derivative, t, k, k, (3 - k) / 8.0);
        add_samples(&d->derivative, t, -k, -k, (k - 3) / 8.0);
    }
    qf_filter integration = {0};
    add_samples(&integration, t, 1 - INTEGRATION_SAMPLES / 2, INTEGRATION_SAMPLES / 2, 1);
    lay_out(&integration, &d->integration);
    d->radius = qf_track_positions(t, PEAK_RADIUS_S);
    d->max_mean_radius = qf_track_positions(t, max_mean_radius_s);
    d->half_window = d->integration.reach;
    qf_dual_threshold_init(&d->rule);
    return d;
}

static void *create(const qf_stream *stream)
{
    return create_with(stream, 0);
}

static void *create_max_mean(const qf_stream *stream)
{
    return create_with(stream, MAX_MEAN_RADIUS_S);
}

const qf_method qf_max_mean_pan_tompkins = {
    .name = "max-mean-pan-tompkins",
    .history_s = MAX_MEAN_RADIUS_S + 1,
    .tail_s = MAX_MEAN_RADIUS_S + 1,
    .create = create_max_mean,
    .process = process,
    .destroy = destroy,
};

const qf_method qf_paper_pan_tompkins = {
    .name = "paper-pan-tompkins",
    .history_s = 1,
    .tail_s = QF_LEARNING_S + 1,
    .create = create,
    .process = process,
    .destroy = destroy,
};

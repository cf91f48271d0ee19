/* Chang, Lee, Shin and Lee (1998): a QRS is a pair of opposite modulus maxima that can be followed from
 * scale 2^5 down to scale 2^2. The transform is Haar's, undecimated. */
#include <stdlib.h>

#include "threshold.h"
#include "track.h"

#define RATE_HZ 90
#define KEPT_S 0.7 /* the filters and both sides of a peak */
#define LOW_PASS_NULL_HZ 90
#define SCALES 4
/* Each half of the Haar wavelet at scale 2^5 of 300 Hz data. */
#define COARSEST_S (16.0 / 300)
/* A pair starts from the largest modulus within this time, and its partner lies within that. */
#define PEAK_RADIUS_S 0.2
#define PAIR_S 0.06

enum { LOW, COARSEST, SECOND, MODULUS = COARSEST + SCALES };

typedef struct {
    qf_track track;
    qf_threshold rule;
    qf_filter scales[SCALES]; /* the coarsest first */
    int radius, pair;
    int wander; /* the farthest that a line can end from the start of its pair */
} wavelet;

typedef struct {
    int64_t position; /* at the finest scale */
    float height;
} line;

static void destroy(void *state)
{
    qf_track_free(&((wavelet *)state)->track);
    free(state);
}

static void *create(const qf_stream *stream)
{
    wavelet *d = calloc(1, sizeof *d);
    if (!d) return NULL;
    if (!qf_track_init(&d->track, stream, RATE_HZ, LOW_PASS_NULL_HZ, KEPT_S)) {
        destroy(d);
        return NULL;
    }
    d->radius = qf_track_positions(&d->track, PEAK_RADIUS_S);
    d->pair = d->wander = qf_track_positions(&d->track, PAIR_S);
    for (int s = 0; s < SCALES; s++) {
        const double half = COARSEST_S * d->track.rate_hz / (1 << s);
        qf_filter_add_mean(d->scales + s, 0.5 - half, 0.5, -1);
        qf_filter_add_mean(d->scales + s, 0.5, 0.5 + half, 1);
        if (s) d->wander += d->scales[s].reach;
    }
    qf_threshold_init(&d->rule, stream);
    return d;
}

/* Where sign * x is largest, within radius of x[0]. */
static int largest(const float *x, int radius, float sign)
{
    int best = 0;
    float top = -INFINITY;
    for (int i = -radius; i <= radius; i++) {
        const float value = sign * x[i];
        best += (i - best) & -(value > top);
        top = QF_MAX(value, top);
    }
    return best;
}

/* Steps 2 and 3. The height is that at scales 2^4 and 2^3, or zero if any scale has no maximum of this sign. */
static line follow(const wavelet *d, int64_t position, float sign)
{
    float m[SCALES];
    for (int s = 0; s < SCALES; s++) {
        const float *w = qf_track_at(&d->track, COARSEST + s, position);
        const int shift = s ? largest(w, d->scales[s].reach, sign) : 0;
        position += shift;
        m[s] = QF_MAX(sign * w[shift], 0);
    }
    return (line){position, QF_MIN(m[0], m[3]) > 0 ? sqrtf(m[1] * m[2]) : 0};
}

static qf_peak pair_at(const wavelet *d, int64_t position)
{
    const float sign = copysignf(1, *qf_track_at(&d->track, SECOND, position));
    const int partner = largest(qf_track_at(&d->track, COARSEST, position), d->pair, -sign);
    const line a = follow(d, position, sign), b = follow(d, position + partner, -sign);
    return (qf_peak){(a.position + b.position + 1) * d->track.hop / 2, a.height + b.height};
}

static void process(void *state, const qf_stream *stream)
{
    wavelet *d = state;
    qf_track *t = &d->track;
    while (qf_track_step(t, stream)) {
        for (int s = 0; s < SCALES; s++) qf_track_filter(t, d->scales + s, LOW, COARSEST + s);
        const int64_t fresh = t->start - t->lag[COARSEST], first = fresh - d->radius;
        /* Step 1, one scale finer than the paper's: at 2^5 a T wave can hide a narrow QRS. */
        const float *second = qf_track_at(t, SECOND, fresh);
        float *modulus = qf_track_at(t, MODULUS, fresh);
        for (int i = 0; i < t->count; i++) modulus[i] = fabsf(second[i]);
        int32_t found[QF_TRACK_BATCH / 2 + 1];
        const int count = t->kernels->broad_peaks(modulus - d->radius, t->count, d->radius, found);
        for (int k = 0; k < count; k++) {
            const qf_peak peak = pair_at(d, first + found[k]);
            if (peak.height > 0) qf_threshold_offer(&d->rule, stream, peak);
        }
        qf_threshold_advance(&d->rule, stream, (first + t->count - d->wander) * t->hop);
    }
}

const qf_method qf_wavelet = {
    .name = "wavelet",
    .history_s = QF_THRESHOLD_DELAY_S + 1,
    .tail_s = 3,
    .create = create,
    .process = process,
    .destroy = destroy,
};

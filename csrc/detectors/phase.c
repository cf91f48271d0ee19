/* Yun, Lee and Lee: a QRS is the largest loop of the phase portrait, the low-passed signal against itself
 * 20 ms later. A loop is a run of direction codes up the diagonal and a run down it, in either order. */
#include <stdlib.h>

#include "threshold.h"
#include "track.h"

#define RATE_HZ 90
#define KEPT_S 0.7 /* the filters and both sides of a peak */
#define LOW_PASS_NULL_HZ 50
/* A loop holds the point farthest from the diagonal within this time, and ends within that time of it. */
#define PEAK_RADIUS_S 0.2
#define LOOP_S 0.12
/* The half with that point counts for less, so that a step in the baseline, which has no other, scores low. */
#define OWN_HALF_WEIGHT 0.25f
/* The turn is measured within this time of that point. */
#define TURN_S 0.04

enum { LOW, DISTANCE };

typedef struct {
    qf_track track;
    qf_threshold rule;
    int lag, radius, longest, turn;
} phase;

static void destroy(void *state)
{
    qf_track_free(&((phase *)state)->track);
    free(state);
}

static void *create(const qf_stream *stream)
{
    phase *d = calloc(1, sizeof *d);
    if (!d) return NULL;
    if (!qf_track_init(&d->track, stream, RATE_HZ, LOW_PASS_NULL_HZ, KEPT_S)) {
        destroy(d);
        return NULL;
    }
    d->lag = qf_track_positions(&d->track, QF_CHAIN_LAG_S);
    d->radius = qf_track_positions(&d->track, PEAK_RADIUS_S);
    d->longest = qf_track_positions(&d->track, LOOP_S);
    d->turn = qf_track_positions(&d->track, TURN_S);
    qf_threshold_init(&d->rule, stream);
    return d;
}

/* The signed distance from the diagonal, times the root of 2. */
static float offset(const phase *d, const float *x) { return x[d->lag] - x[0]; }

/* Positive for the direction codes that lead up the diagonal. */
static float along(const phase *d, const float *x) { return (x[1] - x[0]) + (x[d->lag + 1] - x[d->lag]); }

/* Walks from step *i while the steps go this way along the diagonal. Returns their largest distance from it. */
static float run(const phase *d, const float *x, int *i, int step, float way)
{
    float farthest = 0;
    for (; abs(*i) < d->longest && way * along(d, x + *i) > 0; *i += step)
        farthest = QF_MAX(fabsf(offset(d, x + *i)), farthest);
    return farthest;
}

/* The loop's height is the geometric mean of its size and the sharpness of its turn. */
static qf_peak loop_at(const phase *d, int64_t position)
{
    const float *x = qf_track_at(&d->track, LOW, position), way = copysignf(1, offset(d, x));
    int before = -1, after = 0;
    run(d, x, &before, -1, way), run(d, x, &after, 1, way);
    const int turns[2] = {before + 1, after};
    const float earlier = run(d, x, &before, -1, -way), later = run(d, x, &after, 1, -way);
    const float size = OWN_HALF_WEIGHT * fabsf(offset(d, x)) + QF_MAX(earlier, later);
    float bend = 0;
    for (int i = -d->turn; i <= d->turn; i++) {
        const float change = offset(d, x + i + 1) - offset(d, x + i);
        bend += change * change;
    }
    return (qf_peak){(2 * (position + turns[later > earlier]) + d->lag) * d->track.hop / 2, sqrtf(size * sqrtf(bend))};
}

static void process(void *state, const qf_stream *stream)
{
    phase *d = state;
    qf_track *t = &d->track;
    while (qf_track_step(t, stream)) {
        const int64_t fresh = t->start - d->lag, first = fresh - d->radius;
        const float *x = qf_track_at(t, LOW, fresh);
        float *distance = qf_track_at(t, DISTANCE, fresh);
        for (int i = 0; i < t->count; i++) distance[i] = fabsf(offset(d, x + i));
        int32_t found[QF_TRACK_BATCH / 2 + 1];
        const int count = t->kernels->broad_peaks(distance - d->radius, t->count, d->radius, found);
        for (int k = 0; k < count; k++) {
            const qf_peak peak = loop_at(d, first + found[k]);
            if (peak.height > 0) qf_threshold_offer(&d->rule, stream, peak);
        }
        qf_threshold_advance(&d->rule, stream, (first + t->count - d->longest) * t->hop);
    }
}

const qf_method qf_phase = {
    .name = "phase",
    .history_s = QF_THRESHOLD_DELAY_S + 1,
    .tail_s = 3,
    .create = create,
    .process = process,
    .destroy = destroy,
};

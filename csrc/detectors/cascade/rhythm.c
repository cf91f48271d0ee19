/* Describes where a candidate lies in the rhythm of its neighbours. An anchor is a neighbour that is
 * more likely a beat than not. */
#include <string.h>

#include "cascade.h"

#define LONGEST_INTERVAL_S 3.0f
#define SURE_LOGIT 4.0f
#define SURE_GAIN 0.06f
#define FRAMES_BACK 96
#define BINS 14 /* on either side */
#define BINS_PER_INTERVAL 6
#define SIDE (BINS + 9)

void qf_cascade_rhythm_scout(cascade *d, int pass, int64_t horizon)
{
    context_pass *p = d->pass + pass;
    const int64_t end = pass ? d->pass[pass - 1].next : d->shaped;
    for (; p->scout < end && candidate_at(d, p->scout)->frame <= horizon; p->scout++) {
        const candidate *c = candidate_at(d, p->scout);
        const float logit = c->logit[pass], interval = (float)(c->at - p->last_anchor);
        if (logit <= 0) {
            p->last_sure &= logit < -SURE_LOGIT;
            continue;
        }
        if (interval < REFRACTORY_S * d->wave_hz) continue;
        if (interval < LONGEST_INTERVAL_S * d->wave_hz) {
            p->intervals[p->anchors++ % INTERVALS] = interval;
            if (p->anchors == 2 * INTERVALS) p->anchors = INTERVALS;
            if (p->last_sure && logit > SURE_LOGIT)
                p->sure_interval = p->sure_interval > 0 ? p->sure_interval + SURE_GAIN * (interval - p->sure_interval) : interval;
        }
        p->last_anchor = c->at, p->last_sure = logit > SURE_LOGIT;
    }
}

/* Rises from 0 to 1 like the logistic function, at less cost. */
static float belief(float logit)
{
    const float x = logit * (1 + 0.25f * fabsf(logit));
    return 0.5f + 0.5f * x / (1.5f + fabsf(x));
}

/* Maps a ratio from (0, infinity) to (-2, 2), like its logarithm near 1. */
static float log_like(float a, float b) { return 2 * (a - b) / (a + b); }

/* One side of the candidate. Returns the distance to the nearest anchor that is not the same complex. */
static float describe_side(const cascade *d, int pass, int64_t index, int step, float rr, float *x, float *doubt)
{
    const candidate *c = candidate_at(d, index);
    const int64_t reach = step < 0 ? FRAMES_BACK : look_ahead(pass), end = step < 0 ? -1 : d->pass[pass].scout;
    const float per_bin = BINS_PER_INTERVAL / rr, per_second = 1 / d->wave_hz;
    float bins[BINS + 3] = {0}, rivals[4] = {0}, anchors[4], beliefs[4] = {0};
    int count = 0;
    for (int64_t i = index + step; i != end; i += step) {
        const candidate *other = candidate_at(d, i);
        if ((other->frame - c->frame) * step > reach) break;
        const float distance = (float)QF_MAX((other->at - c->at) * step, 0), seconds = distance * per_second;
        const float p = belief(other->logit[pass]), place = QF_MIN(distance * per_bin, BINS + 1);
        const int bin = (int)place, zone = (seconds > 0.19f) + (seconds > 0.29f) + (seconds > 0.42f);
        bins[bin] += p * (1 - (place - (float)bin)), bins[bin + 1] += p * (place - (float)bin);
        rivals[zone] = QF_MAX(rivals[zone], p);
        *doubt += p * (1 - p);
        anchors[count] = distance, beliefs[count] = p;
        count += (count < 3) & (p > 0.5f) & (seconds > 0.14f);
    }
    for (int k = count; k < 3; k++) anchors[k] = (float)(PHASES * reach) + (float)(k - count) * rr, beliefs[k] = 0;
    memcpy(x, bins + 1, BINS * sizeof(float));
    x += BINS;
    x[0] = rivals[0], x[1] = rivals[1], x[2] = rivals[2];
    x[3] = log_like(anchors[0], rr), x[4] = log_like(anchors[0], 0.5f * d->wave_hz), x[5] = beliefs[0];
    x[6] = log_like(anchors[1] - anchors[0], rr), x[7] = log_like(anchors[2] - anchors[1], rr);
    x[8] = fabsf(log_like(anchors[0], QF_MAX(anchors[1] - anchors[0], 1)));
    return anchors[0];
}

void qf_cascade_rhythm(const cascade *d, int pass, int64_t index, float *x)
{
    const context_pass *p = d->pass + pass;
    const candidate *c = candidate_at(d, index);
    const int known = QF_MIN(p->anchors, INTERVALS);
    const float rr = known ? ranked(p->intervals, INTERVALS, INTERVALS - known + known / 2) : 0.8f * d->wave_hz;
    const float sure = p->sure_interval > 0 ? p->sure_interval : rr;
    float doubt = 0, spread = 0;
    for (int i = 0; i < known; i++) spread += QF_MIN(fabsf(p->intervals[i] - rr), 0.5f * rr);
    const float span = describe_side(d, pass, index, -1, rr, x, &doubt) + describe_side(d, pass, index, 1, rr, x + SIDE, &doubt);
    x += 2 * SIDE;
    x[0] = log_like(span, rr), x[1] = fabsf(x[0]), x[2] = log_like(span, sure);
    x[3] = log_like(rr, 0.8f * d->wave_hz), x[4] = log_like(rr, sure);
    x[5] = known ? sqrtf(spread / (rr * (float)known)) : 0.7f, x[6] = (float)known / INTERVALS;
    x[7] = sqrtf(doubt), x[8] = 0.25f * c->logit[pass], x[9] = (float)(views_of(d, c)->count > 1);
}

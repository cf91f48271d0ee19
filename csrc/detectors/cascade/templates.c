/* Compares a candidate's slopes with those of its neighbours, and with a few running averages of the
 * lead's beats, which stay clean through noise. */
#include "cascade.h"

#define LAGS 16
#define SPAN (TEMPLATE_LENGTH + LAGS)
#define SAME_SHAPE 0.75f /* correlation */
#define ALIGNABLE 0.6f
#define MEMORY_BEATS 200.0f
#define SHAPE_MEMORY_BEATS 40.0f
#define CONSISTENCY_BEATS 30.0f
#define ESTABLISHED_USAGE 1.6f
#define ESTABLISHED_SHARE 0.04f
#define MATURE_USAGE 16.0f
#define NEIGHBOUR_LOGIT 1.0f
#define NEIGHBOUR_FRAMES_BACK 96
#define SAME_COMPLEX_FRAMES 3

typedef struct {
    float correlation, size; /* size: the root of the amplitude relative to the template's */
    int lag;
} match;

static void slopes(const cascade *d, int lead, int64_t at, int n, float *restrict out)
{
    const float *restrict wave = wave_at(d, lead, at) - n / 2;
    for (int i = 0; i < n; i++) out[i] = wave[i + 1] - wave[i];
}

static float norm(const float *x)
{
    float lanes[4] = {0};
    for (int i = 0; i < TEMPLATE_LENGTH; i += 4)
        for (int j = 0; j < 4; j++) lanes[j] += x[i + j] * x[i + j];
    return sqrtf((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]));
}

/* Matches each of TEMPLATES shapes at its best lag. */
static void compare(const qf_kernels *k, const float *shapes, const float x[SPAN], match *out)
{
    float products[TEMPLATES][LAGS];
    k->dense(&(qf_layer){TEMPLATE_LENGTH, LAGS, x, 1, NULL, false}, shapes, TEMPLATE_LENGTH, TEMPLATES, products[0]);
    for (int t = 0; t < TEMPLATES; t++) {
        const float own = norm(shapes + t * TEMPLATE_LENGTH), *p = products[t];
        out[t] = (match){0, 0, LAGS / 2};
        if (!(own > 0)) continue;
        int lag = LAGS / 2 - LARGEST_SHIFT;
        float top = p[lag];
        for (int i = lag + 1; i <= LAGS / 2 + LARGEST_SHIFT; i++) lag = p[i] > top ? i : lag, top = QF_MAX(p[i], top);
        const float other = norm(x + lag);
        if (!(top > 0 && other > 0)) continue;
        /* The top of the parabola through three lags. */
        const float bend = 2 * top - p[lag - 1] - p[lag + 1], tilt = p[lag + 1] - p[lag - 1];
        if (fabsf(tilt) < bend) top += 0.125f * tilt * (tilt / bend);
        top /= own;
        out[t] = (match){QF_MIN(top / other, 1.1f), sqrtf(QF_MIN(top / own, 6)), lag};
    }
}

static float total_usage(const template_set *set)
{
    float total = 0;
    for (int t = 0; t < TEMPLATES; t++) total += set->usage[t];
    return total;
}

void qf_cascade_learn_shape(cascade *d, const candidate *c, float weight)
{
    const view_set *views = views_of(d, c);
    for (int v = 0; v < views->count; v++) {
        template_set *set = &d->lead[views->lead[v]].templates;
        float x[SPAN];
        match matches[TEMPLATES];
        slopes(d, views->lead[v], c->at, SPAN, x);
        compare(d->stream->kernels, set->shapes[0], x, matches);
        int same = -1, rarest = 0;
        float best = 0;
        for (int t = 0; t < TEMPLATES; t++) {
            set->usage[t] = set->usage[t] > 1e-3f ? (1 - weight / MEMORY_BEATS) * set->usage[t] : 0;
            best = QF_MAX(best, matches[t].correlation);
            if (matches[t].correlation > SAME_SHAPE && (same < 0 || set->usage[t] > set->usage[same])) same = t;
            if (set->usage[t] < set->usage[rarest]) rarest = t;
        }
        set->consistency += weight / QF_MIN(total_usage(set) + weight, CONSISTENCY_BEATS) * (best - set->consistency);
        const int t = same < 0 ? rarest : same, lag = same < 0 ? LAGS / 2 : matches[t].lag;
        set->usage[t] = same < 0 ? weight : set->usage[t] + weight;
        const float gain = weight / QF_MIN(set->usage[t], SHAPE_MEMORY_BEATS);
        for (int i = 0; i < TEMPLATE_LENGTH; i++) set->shapes[t][i] = (1 - gain) * set->shapes[t][i] + gain * x[lag + i];
    }
}

static float *put(float *x, match m)
{
    x[0] = m.correlation, x[1] = m.size;
    return x + 2;
}

static float *put_template(float *x, const template_set *set, const match *matches, int t)
{
    x = put(x, t < 0 ? (match){0} : matches[t]);
    *x = t < 0 ? 0 : sqrtf(set->usage[t] / (total_usage(set) + 2));
    return x + 1;
}

/* Fills up to `wanted` shapes with the nearest likely beats on one side. */
static void neighbours(const cascade *d, int64_t index, int lead, int step, int wanted, float *shapes)
{
    const int64_t frame = candidate_at(d, index)->frame, end = step < 0 ? -1 : d->pass[0].scout;
    for (int64_t i = index + step; wanted && i != end; i += step) {
        const candidate *other = candidate_at(d, i);
        const int64_t distance = (other->frame - frame) * step;
        if (distance > NEIGHBOUR_FRAMES_BACK) break;
        if (other->logit[0] < NEIGHBOUR_LOGIT || distance <= SAME_COMPLEX_FRAMES) continue;
        slopes(d, lead, other->at, TEMPLATE_LENGTH, shapes);
        shapes += TEMPLATE_LENGTH, wanted--;
    }
}

int qf_cascade_similarity(const cascade *d, int64_t index, int lead, float *out)
{
    const template_set *set = &d->lead[lead].templates;
    const candidate *c = candidate_at(d, index);
    float x[SPAN], shapes[TEMPLATES][TEMPLATE_LENGTH] = {{0}};
    match matches[TEMPLATES];
    slopes(d, lead, c->at, SPAN, x);

    compare(d->stream->kernels, set->shapes[0], x, matches);
    int dominant = 0, best = 0, established = -1;
    for (int t = 1; t < TEMPLATES; t++) {
        if (set->usage[t] > set->usage[dominant]) dominant = t;
        if (matches[t].correlation > matches[best].correlation) best = t;
    }
    for (int t = 0; t < TEMPLATES; t++)
        if (t != dominant && set->usage[t] > QF_MAX(ESTABLISHED_USAGE, ESTABLISHED_SHARE * total_usage(set)) &&
            (established < 0 || matches[t].correlation > matches[established].correlation))
            established = t;
    out = put_template(out, set, matches, dominant);
    out = put_template(out, set, matches, established);
    out = put_template(out, set, matches, best);
    const int shift = matches[dominant].correlation > ALIGNABLE ? matches[dominant].lag - LAGS / 2 : 0;
    *out++ = (float)(matches[dominant].lag - LAGS / 2) / 4;
    *out++ = QF_MIN(sqrtf(norm(set->shapes[dominant])) / block_at(d->lead + lead, block_of(c))->level, 3);
    *out++ = set->consistency;

    neighbours(d, index, lead, -1, 3, shapes[0]);
    neighbours(d, index, lead, 1, 2, shapes[3]);
    compare(d->stream->kernels, shapes[0], x, matches);
    float closest = 0;
    for (int t = 0; t < TEMPLATES; t++) {
        out = put(out, matches[t]);
        closest = QF_MAX(closest, matches[t].correlation);
    }
    out[0] = closest, out[1] = QF_MIN(total_usage(set) / MATURE_USAGE, 1);
    return shift;
}

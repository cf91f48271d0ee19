#include "rhythm.h"

#include "numbers.h"

#define TYPICAL_INTERVAL_S 0.8f
#define LONGEST_INTERVAL_S 3.0f
#define SAME_COMPLEX_S 0.14f
#define SURE_LOGIT 4.0f
#define SURE_GAIN 0.06f
/* After a long time with no doubt, only so many of the candidates that have passed are taken in. */
#define CATCH_UP 32
#define BINS_PER_INTERVAL 6
#define ANCHORS 3 /* on either side */
#define UNKNOWN_IRREGULARITY 0.7f

rhythm_tracker qf_cascade_rhythm_tracker(int look_ahead, float wave_hz)
{
    return (rhythm_tracker){
        .look_ahead = look_ahead, .wave_hz = wave_hz, .last_anchor = LONG_AGO, .last_sure = LONG_AGO};
}

static void add_interval(rhythm_tracker *rhythm, float interval, bool sure)
{
    rhythm->intervals[rhythm->next_interval++ % INTERVALS] = (int16_t)interval;
    rhythm->known_intervals = QF_MIN(rhythm->known_intervals + 1, INTERVALS);
    if (!sure) return;
    const float usual = rhythm->sure_interval;
    rhythm->sure_interval = usual > 0 ? usual + SURE_GAIN * (interval - usual) : interval;
}

void qf_cascade_scout(rhythm_tracker *rhythm, const candidate_list *list, int64_t judged, int64_t index)
{
    const int64_t frame = candidate_at(list, index)->frame;
    if (rhythm->scouted < index - CATCH_UP) {
        rhythm->scouted = index - CATCH_UP;
        rhythm->last_anchor = LONG_AGO;
    }
    for (; rhythm->scouted < judged; rhythm->scouted++) {
        const candidate *c = candidate_at(list, rhythm->scouted);
        if (c->frame > frame + rhythm->look_ahead) break;
        const float logit = c->logit[BY_SHAPE];
        if (logit <= 0) {
            rhythm->last_anchor_sure &= logit < -SURE_LOGIT;
            continue;
        }
        const float interval = (float)(c->at - rhythm->last_anchor);
        if (interval < REFRACTORY_S * rhythm->wave_hz) continue;
        if (interval < LONGEST_INTERVAL_S * rhythm->wave_hz)
            add_interval(rhythm, interval, rhythm->last_anchor_sure && logit > SURE_LOGIT);
        rhythm->last_anchor = c->at;
        rhythm->last_anchor_sure = logit > SURE_LOGIT;
        if (rhythm->last_anchor_sure) rhythm->last_sure = c->at;
    }
}

/* Rises from 0 to 1 like the logistic function, at less cost. */
static float belief(float logit)
{
    const float x = logit * (1 + 0.25f * fabsf(logit));
    return 0.5f + 0.5f * x / (1.5f + fabsf(x));
}

/* What the two sides add up to. */
typedef struct {
    float span, doubt;
} both_sides;

/* step is -1 for the side before the candidate, and 1 for the side after. */
static inline void describe_side(const rhythm_tracker *rhythm, const candidate_list *list, int64_t index,
                                 int step, float rr, rhythm_side *x, both_sides *sums)
{
    const candidate *c = candidate_at(list, index);
    const int64_t reach = step < 0 ? FRAMES_BACK : rhythm->look_ahead;
    const int64_t end = step < 0 ? -1 : rhythm->scouted;
    const float per_bin = BINS_PER_INTERVAL / rr;
    const float per_second = 1 / rhythm->wave_hz;
    /* Each array has spare places for what is too near or too far. */
    float bins[RHYTHM_BINS + 3] = {0};
    float rivals[4] = {0};
    float anchors[ANCHORS + 1];
    float beliefs[ANCHORS + 1] = {0};
    int found = 0;
    float doubt = 0;
    for (int64_t i = index + step; i != end; i += step) {
        const candidate *other = candidate_at(list, i);
        if ((other->frame - c->frame) * step > reach) break;
        const float distance = (float)QF_MAX((other->at - c->at) * step, 0);
        const float seconds = distance * per_second;
        const float p = belief(other->logit[BY_SHAPE]);
        doubt += p * (1 - p);
        const float place = distance * per_bin;
        if (place < RHYTHM_BINS + 1) {
            const int bin = (int)place;
            bins[bin] += p * (1 - (place - (float)bin));
            bins[bin + 1] += p * (place - (float)bin);
        }
        const int zone = (seconds > 0.19f) + (seconds > 0.29f) + (seconds > 0.42f);
        rivals[zone] = QF_MAX(rivals[zone], p);
        anchors[found] = distance;
        beliefs[found] = p;
        found += (found < ANCHORS) & (p > 0.5f) & (seconds > SAME_COMPLEX_S);
    }
    for (int k = found; k < ANCHORS; k++) {
        anchors[k] = (float)(PHASES * reach) + (float)(k - found) * rr;
        beliefs[k] = 0;
    }
    memcpy(x->beliefs, bins + 1, sizeof x->beliefs);
    memcpy(x->rivals, rivals, sizeof x->rivals);
    x->anchor_over_rr = ratio(anchors[0], rr);
    x->anchor_over_half_second = ratio(anchors[0], 0.5f * rhythm->wave_hz);
    x->anchor_belief = beliefs[0];
    x->second_interval_over_rr = ratio(anchors[1] - anchors[0], rr);
    x->third_interval_over_rr = ratio(anchors[2] - anchors[1], rr);
    x->interval_change = fabsf(ratio(anchors[0], QF_MAX(anchors[1] - anchors[0], 1)));
    sums->span += anchors[0];
    sums->doubt += doubt;
}

/* The unknown intervals are zero. */
static float median_interval(const rhythm_tracker *rhythm)
{
    const int rank = INTERVALS - rhythm->known_intervals + rhythm->known_intervals / 2;
    int16_t below[INTERVALS] = {0};
    for (int i = 0; i < INTERVALS; i++) {
        QF_SHORT
        for (int j = 0; j < INTERVALS; j++)
            below[j] = (int16_t)(below[j] + (rhythm->intervals[i] < rhythm->intervals[j]));
    }
    int16_t median = 0;
    QF_SHORT
    for (int j = 0; j < INTERVALS; j++) {
        const int16_t allowed = (int16_t)(rhythm->intervals[j] & -(below[j] <= rank));
        median = QF_MAX(median, allowed);
    }
    return median;
}

static float irregularity(const rhythm_tracker *rhythm, float rr)
{
    const int known = rhythm->known_intervals;
    float spread = 0;
    for (int i = 0; i < known; i++) spread += QF_MIN(fabsf((float)rhythm->intervals[i] - rr), 0.5f * rr);
    return known ? sqrtf(spread / (rr * (float)known)) : UNKNOWN_IRREGULARITY;
}

void qf_cascade_describe_rhythm(const rhythm_tracker *rhythm, const candidate_list *list, int64_t index,
                                rhythm_inputs *x)
{
    const int known = rhythm->known_intervals;
    const float typical = TYPICAL_INTERVAL_S * rhythm->wave_hz;
    const float rr = known ? median_interval(rhythm) : typical;
    const float sure_rr = rhythm->sure_interval > 0 ? rhythm->sure_interval : rr;
    both_sides sums = {0};
    describe_side(rhythm, list, index, -1, rr, &x->before, &sums);
    describe_side(rhythm, list, index, 1, rr, &x->after, &sums);
    x->span_over_rr = ratio(sums.span, rr);
    x->span_mismatch = fabsf(x->span_over_rr);
    x->span_over_sure_rr = ratio(sums.span, sure_rr);
    x->rr_over_typical = ratio(rr, typical);
    x->rr_over_sure_rr = ratio(rr, sure_rr);
    x->irregularity = irregularity(rhythm, rr);
    x->intervals_known = (float)known / INTERVALS;
    x->doubt = sqrtf(sums.doubt);
    x->own_logit = 0.25f * candidate_at(list, index)->logit[BY_SHAPE];
    x->screen_logit = 0.25f * candidate_at(list, index)->logit[BY_SCREEN];
    x->since_sure = ratio(QF_MAX((float)(candidate_at(list, index)->at - rhythm->last_sure), 0), 4 * rr);
}

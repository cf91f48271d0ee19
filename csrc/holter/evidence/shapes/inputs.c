#include "inputs.h"

#define SINUS_GAIN 0.15f
#define SLOW_GAIN (1.0f / 32)
#define PACING_FADES 0.995f /* a beat */
#define LONGEST_RUN 24
#define FURTHEST_PREDECESSOR 0.7f
/* Keeps the averages clear of denormal numbers. */
#define TRACE 1e-6f

void qf_habits_init(qf_recent_habits *habits)
{
    *habits = (qf_recent_habits){.sinus_change = 0.05f, .strangers = 0.1f, .scatter = 0.02f};
}

void qf_habits_follow(qf_recent_habits *habits, const qf_recent_beat *beat, float distance, bool typical)
{
    if (typical && habits->last_typical) {
        if (habits->sinus_interval_s == 0) habits->sinus_interval_s = beat->interval_s;
        const float change =
            fabsf(beat->interval_s - habits->last_sinus_interval_s) / habits->sinus_interval_s;
        habits->sinus_change += 2 * SLOW_GAIN * (qf_limit(change, TRACE, 0.25f) - habits->sinus_change);
        habits->sinus_interval_s += SINUS_GAIN * (beat->interval_s - habits->sinus_interval_s);
        habits->last_sinus_interval_s = beat->interval_s;
    }
    habits->last_typical = typical;
    habits->strangers += SLOW_GAIN * ((distance < QF_FAMILIAR ? TRACE : 1) - habits->strangers);
    if (distance < 2 * QF_FAMILIAR) habits->scatter += SLOW_GAIN * (distance + TRACE - habits->scatter);
}

void qf_habits_follow_pacing(qf_recent_habits *habits, const qf_kin *kin)
{
    habits->paced_lately = QF_MAX(PACING_FADES * habits->paced_lately, TRACE);
    /* Few kin say little. */
    const float paced = kin->paced * (1 - kin->inputs.habits.members * kin->inputs.habits.members);
    if (paced < habits->paced_lately) return;
    habits->paced_lately = paced;
    habits->paced_log_interval = kin->inputs.habits.interval;
}

static void contrast(const qf_shape *shape, const qf_reference *dominant, const int *order, qf_contrast *out)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        if (l && order[l] == order[0]) {
            out[l] = out[0];
            continue;
        }
        qf_anatomy own;
        qf_dissect(shape->lead[order[l]], dominant->qrs_onset, &own);
        qf_contrast_with(&own, dominant->anatomy + order[l], out + l);
    }
}

static qf_timing_inputs timing_of(const qf_recent_habits *habits, qf_window *window, int64_t number)
{
    const float usual_s = qf_mean_interval(window, number - 4, number + 4);
    const float own_s = qf_interval_before(window, number);
    const float next_s = qf_interval_before(window, number + 1);
    const float sinus_s = habits->sinus_interval_s > 0 ? habits->sinus_interval_s : usual_s;
    const float scale = 1 / usual_s;
    const float departure = qf_rough_log(own_s / sinus_s) / (habits->sinus_change + 0.01f);
    return (qf_timing_inputs){
        .usual = qf_rough_log(usual_s),
        .before = {qf_rough_log(scale * qf_interval_before(window, number - 2)),
                   qf_rough_log(scale * qf_interval_before(window, number - 1))},
        .own = qf_rough_log(scale * own_s),
        .after = {qf_rough_log(scale * next_s), qf_rough_log(scale * qf_interval_before(window, number + 2))},
        .own_and_next = qf_rough_log(0.5f * (own_s + next_s) / sinus_s),
        .earlier = qf_rough_log(scale * qf_mean_interval(window, number - 9, number - 1)),
        .later = qf_rough_log(scale * qf_mean_interval(window, number + 1, number + 9)),
        .far = qf_rough_log(scale * qf_mean_interval(window, number - 32, number + 32)),
        .sinus = qf_rough_log(scale * sinus_s),
        .irregularity = sqrtf(habits->sinus_change),
        .surprise = departure / (4 + fabsf(departure)),
    };
}

/* The number of unfamiliar beats in a row around one, which counts itself. */
static int run_around(const qf_dominant *dominant, qf_window *window, int64_t number)
{
    int length = 1;
    for (int step = -1; step <= 1; step += 2) {
        for (int64_t other = number + step; other >= 0 && other < window->arrived; other += step) {
            if (length == LONGEST_RUN || qf_dominant_distance(dominant, window, other) < QF_FAMILIAR) break;
            length++;
        }
    }
    return length;
}

static qf_neighbour_inputs neighbours_of(const qf_recent_habits *habits, const qf_dominant *dominant,
                                         qf_window *window, int64_t number, float distance)
{
    static const int OFFSETS[4] = {-2, -1, 1, 2};
    const qf_recent_beat *beat = qf_window_beat(window, number);
    qf_neighbour_inputs out = {
        .is_kin = {beat->to_earlier_kin == 1, beat->to_later_kin == 1},
        .confidence = {qf_window_beat(window, qf_window_clamp(window, number - 1))->confidence,
                       qf_window_beat(window, qf_window_clamp(window, number + 1))->confidence},
        .is_missing = {number == 0, number == window->arrived - 1},
        .run = distance < QF_FAMILIAR ? 0 : qf_rough_log((float)run_around(dominant, window, number)),
        .strangers = habits->strangers,
        .scatter = sqrtf(habits->scatter),
    };
    for (int i = 0; i < 4; i++) {
        const int64_t other = number + OFFSETS[i];
        if (other == qf_window_clamp(window, other))
            out.distance[i] = sqrtf(qf_dominant_distance(dominant, window, other));
    }
    return out;
}

static qf_pacing_inputs pacing_of(const qf_recent_habits *habits, const qf_reference *against,
                                  const qf_kin *kin, const qf_recent_beat *beat)
{
    const float shortfall = habits->paced_log_interval - qf_rough_log(beat->interval_s);
    return (qf_pacing_inputs){
        .spike = beat->spike,
        .kin = kin->paced,
        .dominant = against->paced,
        .lately = habits->paced_lately,
        .early = habits->paced_lately * sqrtf(QF_MAX(shortfall, 0)),
    };
}

void qf_gather_label_inputs(const qf_recent_habits *habits, qf_reference *against, qf_kin_memory *memory,
                            qf_window *window, int64_t number, float distance, qf_label_inputs *out)
{
    const qf_dominant *dominant = against->dominant;
    const qf_recent_beat *beat = qf_window_beat(window, number);
    const qf_shape *shape = qf_window_shape(window, number);
    for (int l = 0; l < QF_SHAPE_LEADS && !against->dissected; l++)
        qf_dissect(dominant->mean.lead[l], against->qrs_onset, against->anatomy + l);
    against->dissected = true;

    /* A lead that is off in this beat, or in the dominant one, cannot be compared. */
    float weight[QF_SHAPE_LEADS];
    for (int l = 0; l < QF_SHAPE_LEADS; l++)
        weight[l] = beat->weight[l] > 0 && dominant->pattern.energy[l] > 0 ? against->weight[l] : 0;
    int order[QF_SHAPE_LEADS];
    qf_order_leads(weight, order);
    contrast(shape, against, order, out->beat);
    if (!memory->contrasted || memcmp(memory->order, order, sizeof order)) {
        if (memory->kin.members == 1)
            memcpy(memory->contrast, out->beat, sizeof memory->contrast);
        else
            contrast(&memory->kin.mean, against, order, memory->contrast);
        memcpy(memory->order, order, sizeof order);
        memory->contrasted = true;
    }
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        out->kin[l] = memory->contrast[l];
        out->dominant[l] = against->anatomy[order[l]].form;
    }
    out->habits = memory->kin.inputs.habits;
    out->timing = timing_of(habits, window, number);
    out->neighbours = neighbours_of(habits, dominant, window, number, distance);
    out->pacing = pacing_of(habits, against, &memory->kin, beat);
    out->second_weight = weight[!order[0]];
    out->confidence = beat->confidence;
    out->distance = sqrtf(distance);
    out->predecessor_distance = FURTHEST_PREDECESSOR;
    if (dominant->has_predecessor) {
        const float to_predecessor = qf_compare_shifted(&dominant->predecessor, shape, beat->weight).distance;
        out->predecessor_distance = QF_MIN(sqrtf(to_predecessor), FURTHEST_PREDECESSOR);
    }
    out->in_dominant_group = beat->group == dominant->group;
    out->kin_ventricular = memory->kin.ventricular;
}

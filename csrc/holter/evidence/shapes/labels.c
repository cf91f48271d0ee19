#include "labels.h"

#include "nn/network.h"

#include "label_weights.inc"

/* A beat is plainly the dominant one below this distance, or below the second if it is premature. */
#define PLAIN 0.04f
#define PLAIN_IF_PREMATURE 0.015f
#define PREMATURE (-0.1f)
/* Beats of one shape mostly share their origin, so a beat's log-odds move this far towards its group's. */
#define GROUP_SHARE 0.3f
#define LARGEST_LOG_ODDS 6.0f
#define GROUP_BEATS 16
/* A long, fast run of beats whose kin look this ventricular is V whatever the dominant beat is like. */
#define TACHYCARDIA_BPM 100
#define TACHYCARDIA_CHANCE 0.7f
#define PACED_CHANCE 0.7f
#define PACED_GAIN 0.4f

#define KIN_BEFORE 6
#define KIN_VALID_BEATS 96
#define DOMINANT_GAIN (1.0f / 16)
#define SINUS_GAIN 0.15f
#define SLOW_GAIN (1.0f / 32)
#define LONGEST_RUN 24
/* A beat that lies further out of line would smear the dominant one. */
#define IN_LINE 0.5f

/* The dominant beat, as it stands during a batch. */
typedef struct {
    float weight[QF_SHAPE_LEADS];
    int qrs_onset;
    bool dissected;
    qf_anatomy anatomy[QF_SHAPE_LEADS];
} reference;

/* What the first look at a beat leaves for its verdict. */
typedef struct {
    qf_likeness likeness;
    float lateness;
    int row; /* of the network's inputs; -1 for a plain beat */
    int run;
    float paced;
    float kin_ventricular;
    float kin_bpm;
} assessment;

void qf_labeller_init(qf_labeller *labeller, const qf_kernels *kernels, double fs, float wave_hz)
{
    labeller->kernels = kernels;
    labeller->fs = fs;
    labeller->wave_hz = wave_hz;
    labeller->dominant = (qf_dominant){0};
    labeller->reported_reign = 0;
    labeller->dominant_memory.reign = 0;
    for (int i = 0; i < QF_REMEMBERED_KIN; i++) labeller->memories[i].reign = 0;
    labeller->last_typical = false;
    labeller->sinus_interval_s = 0;
    labeller->last_sinus_interval_s = 0;
    labeller->sinus_change = 0.05f;
    labeller->strangers = 0.1f;
    labeller->scatter = 0.02f;
}

static qf_kin_memory *place_of(qf_labeller *labeller, int32_t group)
{
    if (group == labeller->dominant.group) return &labeller->dominant_memory;
    return labeller->memories + group % QF_REMEMBERED_KIN;
}

static qf_kin_memory *recall_kin(qf_labeller *labeller, qf_window *window, int64_t number)
{
    const int32_t group = qf_window_beat(window, number)->group;
    qf_kin_memory *memory = place_of(labeller, group);
    const bool known = memory->reign == labeller->dominant.reign && memory->group == group;
    if (known && number < memory->valid_until) return memory;

    int64_t first = number;
    for (int back = 0; back < KIN_BEFORE; back++) {
        const int32_t step = qf_window_beat(window, first)->to_earlier_kin;
        if (!step || first - step < number - QF_LOOK_BACK + 8) break;
        first -= step;
    }
    const int64_t end = QF_MIN(window->arrived, number + QF_LOOK_AHEAD - 8);
    qf_describe_kin(labeller->kernels, window, labeller->fs, first, end, &memory->kin);
    memory->paced =
        known ? memory->paced + PACED_GAIN * (memory->kin.paced - memory->paced) : memory->kin.paced;
    if (!known) {
        memory->judged = 0;
        memory->log_odds = 0;
    }
    memory->group = group;
    memory->reign = labeller->dominant.reign;
    /* In a run the kin are soon passed, and the rate may change. */
    const bool in_run = group != labeller->dominant.group && memory->kin.inputs.habits.density > -0.3f;
    memory->valid_until = number + (in_run ? QF_MOST_KIN : KIN_VALID_BEATS);
    memory->contrasted = false;
    return memory;
}

static void contrast(const qf_shape *shape, const reference *dominant, const int *order, qf_contrast *out)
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

static qf_timing_inputs timing_of(const qf_labeller *labeller, qf_window *window, int64_t number)
{
    const float usual_s = qf_mean_interval(window, number - 4, number + 4);
    const float own_s = qf_interval_before(window, number);
    const float next_s = qf_interval_before(window, number + 1);
    const float sinus_s = labeller->sinus_interval_s > 0 ? labeller->sinus_interval_s : usual_s;
    const float scale = 1 / usual_s;
    const float departure = qf_rough_log(own_s / sinus_s) / (labeller->sinus_change + 0.01f);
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
        .irregularity = sqrtf(labeller->sinus_change),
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

static qf_neighbour_inputs neighbours_of(const qf_labeller *labeller, qf_window *window, int64_t number,
                                         int run)
{
    static const int OFFSETS[4] = {-2, -1, 1, 2};
    const qf_recent_beat *beat = qf_window_beat(window, number);
    qf_neighbour_inputs out = {
        .is_kin = {beat->to_earlier_kin == 1, beat->to_later_kin == 1},
        .confidence = {qf_window_beat(window, qf_window_clamp(window, number - 1))->confidence,
                       qf_window_beat(window, qf_window_clamp(window, number + 1))->confidence},
        .run = qf_rough_log((float)run),
        .strangers = labeller->strangers,
        .scatter = sqrtf(labeller->scatter),
    };
    for (int i = 0; i < 4; i++) {
        const int64_t other = number + OFFSETS[i];
        if (other == qf_window_clamp(window, other))
            out.distance[i] = sqrtf(qf_dominant_distance(&labeller->dominant, window, other));
    }
    return out;
}

static void gather_inputs(qf_labeller *labeller, qf_window *window, int64_t number, reference *against,
                          qf_kin_memory *memory, const assessment *seen, qf_label_inputs *inputs)
{
    const qf_dominant *dominant = &labeller->dominant;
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
    contrast(shape, against, order, inputs->beat);
    if (!memory->contrasted || memcmp(memory->order, order, sizeof order)) {
        if (memory->kin.members == 1)
            memcpy(memory->contrast, inputs->beat, sizeof memory->contrast);
        else
            contrast(&memory->kin.mean, against, order, memory->contrast);
        memcpy(memory->order, order, sizeof order);
        memory->contrasted = true;
    }
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        inputs->kin[l] = memory->contrast[l];
        inputs->dominant[l] = against->anatomy[order[l]].form;
    }
    inputs->habits = memory->kin.inputs.habits;
    inputs->timing = timing_of(labeller, window, number);
    inputs->neighbours = neighbours_of(labeller, window, number, seen->run);
    inputs->second_weight = weight[!order[0]];
    inputs->confidence = beat->confidence;
    inputs->distance = sqrtf(seen->likeness.distance);
    inputs->predecessor_distance = 0.7f;
    if (dominant->has_predecessor) {
        const float distance = qf_compare_shifted(&dominant->predecessor, shape, beat->weight).distance;
        inputs->predecessor_distance = QF_MIN(sqrtf(distance), inputs->predecessor_distance);
    }
    inputs->in_dominant_group = beat->group == dominant->group;
    qf_network_show(&qf_label_network, beat->sample, (const float *)inputs, QF_INPUT_COUNT(qf_label_inputs));
}

/* Returns whether the network is needed. */
static bool assess(qf_labeller *labeller, qf_window *window, int64_t number, reference *against,
                   assessment *seen, qf_label_inputs *inputs)
{
    const qf_dominant *dominant = &labeller->dominant;
    const qf_recent_beat *beat = qf_window_beat(window, number);
    const qf_shape *shape = qf_window_shape(window, number);
    const bool member = beat->group == dominant->group;
    *seen = (assessment){.row = -1, .run = 1, .lateness = qf_lateness(window, number)};
    seen->likeness = member ? qf_compare(&dominant->pattern, shape, beat->weight, 0)
                            : qf_compare_shifted(&dominant->pattern, shape, beat->weight);
    const float limit = seen->lateness < PREMATURE ? PLAIN_IF_PREMATURE : PLAIN;
    const bool plain = seen->likeness.distance < limit && !dominant->vacant;
    const qf_kin_memory *of_dominant = &labeller->dominant_memory;
    const bool dominant_known = of_dominant->reign == dominant->reign;
    if (plain && !member && dominant_known) {
        seen->paced = of_dominant->paced;
        return false;
    }
    qf_kin_memory *memory = recall_kin(labeller, window, number);
    const bool familiar = seen->likeness.distance < QF_FAMILIAR;
    seen->paced = familiar && dominant_known ? of_dominant->paced : memory->paced;
    seen->kin_ventricular = memory->kin.ventricular;
    seen->kin_bpm = 60 / memory->kin.interval_s;
    if (plain || dominant->vacant) return false;
    if (!familiar) seen->run = run_around(dominant, window, number);
    gather_inputs(labeller, window, number, against, memory, seen, inputs);
    return true;
}

static float log_sum(float a, float b)
{
    return QF_MAX(a, b) + qf_rough_log(1 + expf(-fabsf(a - b)));
}

static float log_odds_of_v(const float *logits)
{
    return qf_limit(logits[QF_VENTRICULAR] - logits[QF_OWN], -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS);
}

/* The memory of a beat's group, unless another group has taken its place within the batch. */
static qf_kin_memory *memory_of(qf_labeller *labeller, int32_t group)
{
    qf_kin_memory *memory = place_of(labeller, group);
    return memory->reign && memory->group == group && group != labeller->dominant.group ? memory : NULL;
}

static bool is_in_ventricular_run(const assessment *seen)
{
    if (seen->run < QF_SHORTEST_ABSENCE) return false;
    if (seen->kin_bpm > QF_RACING_BPM && seen->likeness.distance > QF_ALIEN) return true;
    return seen->kin_bpm > TACHYCARDIA_BPM && seen->kin_ventricular > TACHYCARDIA_CHANCE;
}

static void decide(qf_labeller *labeller, const qf_recent_beat *beat, const assessment *seen,
                   const float *logits, qf_judged_beat *out)
{
    out->origin = QF_OWN;
    out->ventricular = 0;
    if (labeller->dominant.vacant) {
        out->ventricular = seen->likeness.distance < QF_FAMILIAR ? 1 : seen->kin_ventricular;
        if (out->ventricular > 0.5f) out->origin = QF_VENTRICULAR;
    } else if (logits) {
        const qf_kin_memory *memory = memory_of(labeller, beat->group);
        float log_odds = log_odds_of_v(logits);
        if (memory && memory->judged) log_odds += GROUP_SHARE * (memory->log_odds - log_odds);
        out->ventricular = 1 / (1 + expf(-log_odds));
        if (log_odds > 0) out->origin = QF_VENTRICULAR;
        if (logits[QF_NO_BEAT] > log_sum(logits[QF_OWN], logits[QF_VENTRICULAR])) out->origin = QF_NO_BEAT;
    }
    if (beat->in_tachycardia || is_in_ventricular_run(seen)) {
        out->origin = QF_VENTRICULAR;
        out->ventricular = QF_MAX(out->ventricular, TACHYCARDIA_CHANCE);
    }
    const bool may_be_paced =
        !beat->in_tachycardia && !labeller->dominant.vacant && out->origin != QF_NO_BEAT;
    out->paced = may_be_paced && seen->paced > PACED_CHANCE;
    if (out->paced) {
        out->origin = QF_OWN;
        out->ventricular = QF_MIN(out->ventricular, 1 - seen->paced);
    }
    out->typical =
        out->origin == QF_OWN && seen->likeness.distance < QF_FAMILIAR && fabsf(seen->likeness.lag) < IN_LINE;
}

/* Follows the dominant beat and the sinus rhythm. */
static void learn(qf_labeller *labeller, const qf_judged_beat *beat, const assessment *seen,
                  const float *weight)
{
    if (beat->typical && seen->lateness > PREMATURE)
        qf_blend_shape(&labeller->dominant.mean, beat->shape, weight, DOMINANT_GAIN);
    if (beat->typical && labeller->last_typical) {
        const float interval_s = QF_MIN(beat->interval_s, QF_LONGEST_INTERVAL_S);
        if (labeller->sinus_interval_s == 0) labeller->sinus_interval_s = interval_s;
        const float change = fabsf(interval_s - labeller->last_sinus_interval_s) / labeller->sinus_interval_s;
        labeller->sinus_change += 2 * SLOW_GAIN * (QF_MIN(change, 0.25f) - labeller->sinus_change);
        labeller->sinus_interval_s += SINUS_GAIN * (interval_s - labeller->sinus_interval_s);
        labeller->last_sinus_interval_s = interval_s;
    }
    labeller->last_typical = beat->typical;
    /* The constant keeps the averages clear of denormal numbers. */
    const float distance = seen->likeness.distance + 1e-6f;
    labeller->strangers += SLOW_GAIN * ((distance < QF_FAMILIAR ? 1e-6f : 1) - labeller->strangers);
    if (distance < 2 * QF_FAMILIAR) labeller->scatter += SLOW_GAIN * (distance - labeller->scatter);
}

static float seconds_between(const qf_labeller *labeller, qf_window *window, int64_t earlier)
{
    if (window->arrived < 2) return 1;
    earlier = QF_MAX(0, QF_MIN(earlier, window->arrived - 2));
    const int64_t samples =
        qf_window_beat(window, earlier + 1)->sample - qf_window_beat(window, earlier)->sample;
    return (float)samples / (float)labeller->fs;
}

int qf_label_beats(qf_labeller *labeller, qf_window *window, int64_t first, qf_beat_listener listener,
                   void *context)
{
    qf_dominant *dominant = &labeller->dominant;
    const int count = qf_dominant_settle(dominant, labeller->kernels, window, labeller->fs, first);
    reference against;
    memcpy(against.weight, qf_window_beat(window, first + count - 1)->weight, sizeof against.weight);
    against.qrs_onset = qf_qrs_onset(&dominant->mean, against.weight);
    against.dissected = false;

    assessment seen[QF_BATCH];
    qf_label_inputs inputs[QF_BATCH];
    float logits[QF_BATCH][QF_LAYER_STEP];
    int rows = 0;
    for (int i = 0; i < count; i++) {
        if (assess(labeller, window, first + i, &against, seen + i, inputs + rows)) seen[i].row = rows++;
    }
    qf_network_run(labeller->kernels, &qf_label_network, (const float *)inputs,
                   QF_INPUT_COUNT(qf_label_inputs), rows, logits[0]);
    for (int i = 0; i < count; i++) {
        qf_kin_memory *memory =
            seen[i].row < 0 ? NULL : memory_of(labeller, qf_window_beat(window, first + i)->group);
        if (!memory) continue;
        memory->judged = QF_MIN(memory->judged + 1, GROUP_BEATS);
        memory->log_odds += (log_odds_of_v(logits[seen[i].row]) - memory->log_odds) / (float)memory->judged;
    }

    qf_judged_beat judged = {
        .wave_hz = labeller->wave_hz, .dominant = &dominant->mean, .qrs_onset = against.qrs_onset};
    for (int l = 0; l < QF_SHAPE_LEADS; l++)
        judged.qrs_norm[l] = sqrtf(dominant->pattern.energy[l] + QF_NO_ENERGY);
    for (int i = 0; i < count; i++) {
        const qf_recent_beat *beat = qf_window_beat(window, first + i);
        judged.sample = beat->sample;
        judged.time_s = (double)beat->sample / labeller->fs;
        judged.interval_s = seconds_between(labeller, window, first + i - 1);
        judged.next_interval_s = seconds_between(labeller, window, first + i);
        judged.confidence = beat->confidence;
        judged.new_dominant = labeller->reported_reign != dominant->reign;
        judged.shape = qf_window_shape(window, first + i);
        memcpy(judged.lead, beat->lead, sizeof judged.lead);
        memcpy(judged.weight, beat->weight, sizeof judged.weight);
        decide(labeller, beat, seen + i, seen[i].row < 0 ? NULL : logits[seen[i].row], &judged);
        listener(context, &judged, beat->group);
        learn(labeller, &judged, seen + i, beat->weight);
        labeller->reported_reign = dominant->reign;
    }
    qf_pattern_from(&dominant->mean, &dominant->pattern);
    return count;
}

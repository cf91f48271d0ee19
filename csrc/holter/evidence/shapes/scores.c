#include "scores.h"

#include "nn/network.h"

#include "label_weights.inc"

enum { OWN, VENTRICULAR, PACED, FUSION, NO_BEAT, CLASSES };

/* A beat is plainly the dominant one below this distance, or below the second if it is premature. */
#define PLAIN 0.04f
#define PLAIN_IF_PREMATURE 0.015f
#define PREMATURE (-0.1f)
/* One typical beat in so many moves the dominant one. */
#define BLEND_EVERY 2
#define DOMINANT_GAIN (1.0f / 12)
/* A beat that lies further out of line would smear the dominant one. */
#define IN_LINE 0.5f

/* What the first look at a beat leaves for the second. */
typedef struct {
    qf_shape_row row;
    qf_likeness likeness;
    bool premature;
    float kin_ventricular;
    float kin_paced;
} first_look;

void qf_scorer_init(qf_scorer *scorer, float wave_hz)
{
    scorer->wave_hz = wave_hz;
    scorer->dominant = (qf_dominant){0};
    scorer->reported_reign = 0;
    scorer->typical_beats = 0;
    scorer->last_plain = true;
    qf_habits_init(&scorer->habits);
    qf_memories_init(&scorer->memories);
}

static qf_likeness likeness_to_dominant(const qf_dominant *dominant, const qf_recent_beat *beat,
                                        const qf_shape *shape, bool premature)
{
    if (beat->group != dominant->group) return qf_compare_shifted(&dominant->pattern, shape, beat->weight);
    /* A steady beat was compared with its group, and put in line with it, when it arrived. */
    if (!premature && beat->to_group < PLAIN) return (qf_likeness){.distance = beat->to_group};
    return qf_compare(&dominant->pattern, shape, beat->weight, 0);
}

static float distance_to_previous(qf_window *window, int64_t number)
{
    const qf_recent_beat *beat = qf_window_beat(window, number);
    if (number == 0 || beat->new_leads) return 0;
    if (beat->to_earlier_kin == 1) return beat->to_group;
    qf_pattern previous;
    qf_pattern_from(qf_window_shape(window, number - 1), &previous);
    return qf_compare_shifted(&previous, qf_window_shape(window, number), beat->weight).distance;
}

/* Fills the inputs if the beat is to be compared. */
static first_look look_at(qf_scorer *scorer, qf_reference *against, qf_window *window, int64_t number,
                          qf_label_inputs *inputs)
{
    const qf_dominant *dominant = &scorer->dominant;
    const qf_recent_beat *beat = qf_window_beat(window, number);
    const bool premature = qf_lateness(window, number) < PREMATURE;
    const qf_likeness likeness =
        likeness_to_dominant(dominant, beat, qf_window_shape(window, number), premature);
    const bool plain = likeness.distance < (premature ? PLAIN_IF_PREMATURE : PLAIN) && !dominant->vacant;

    qf_kin_memory *memory = &scorer->memories.of_dominant;
    if (!plain || beat->group == dominant->group || memory->reign != dominant->reign)
        memory = qf_recall_kin(&scorer->memories, dominant, window, number);
    const qf_kin *kin = &memory->kin;
    if (beat->group == dominant->group) against->paced = kin->paced;
    qf_habits_follow_pacing(&scorer->habits, kin);

    first_look look = {
        .row = {.kin_ventricular = qf_pack_score(kin->ventricular_score),
                .kin_paced = qf_pack_score(kin->paced_score),
                .to_dominant = qf_pack_distance(likeness.distance),
                .compared = !plain && !dominant->vacant,
                .vacant = dominant->vacant,
                .in_tachycardia = beat->in_tachycardia},
        .likeness = likeness,
        .premature = premature,
        .kin_ventricular = kin->ventricular,
        .kin_paced = kin->paced,
    };
    if (!plain || !scorer->last_plain)
        look.row.to_previous = qf_pack_distance(distance_to_previous(window, number));
    scorer->last_plain = plain;
    if (look.row.compared) {
        qf_gather_label_inputs(&scorer->habits, against, memory, window, number, likeness.distance, inputs);
        qf_network_show(&qf_label_network, beat->sample, (const float *)inputs,
                        QF_INPUT_COUNT(qf_label_inputs));
    }
    return look;
}

static void note_scores(const float *logits, qf_shape_row *row)
{
    row->ventricular = qf_pack_score(logits[VENTRICULAR] - logits[OWN]);
    row->no_beat = qf_pack_score(logits[NO_BEAT] - logits[OWN]);
    row->paced = qf_pack_score(logits[PACED] - logits[OWN]);
    row->fusion = qf_pack_score(logits[FUSION] - logits[OWN]);
}

/* `chances` is NULL for a beat that was not compared. */
static void guess(const first_look *look, const float *chances, qf_judged_beat *out)
{
    out->ventricular = look->row.vacant ? look->kin_ventricular : 0;
    if (chances) out->ventricular = chances[VENTRICULAR];
    if (look->row.in_tachycardia) out->ventricular = 1;
    out->origin = out->ventricular > 0.5f ? QF_VENTRICULAR : QF_OWN;
    if (out->origin == QF_OWN && chances && chances[NO_BEAT] > 0.5f) out->origin = QF_NO_BEAT;
    const float paced = chances ? chances[PACED] + chances[FUSION] : look->kin_paced;
    out->paced = out->origin == QF_OWN && paced > 0.5f;
    out->typical =
        out->origin == QF_OWN && look->likeness.distance < QF_FAMILIAR && fabsf(look->likeness.lag) < IN_LINE;
}

static float seconds_between(qf_window *window, int64_t earlier)
{
    if (window->arrived < 2) return 1;
    earlier = QF_MAX(0, QF_MIN(earlier, window->arrived - 2));
    const int64_t samples =
        qf_window_beat(window, earlier + 1)->sample - qf_window_beat(window, earlier)->sample;
    return (float)samples / (float)window->fs;
}

static void describe(qf_window *window, int64_t number, qf_judged_beat *out)
{
    const qf_recent_beat *beat = qf_window_beat(window, number);
    out->sample = beat->sample;
    out->time_s = (double)beat->sample / window->fs;
    out->interval_s = seconds_between(window, number - 1);
    out->next_interval_s = seconds_between(window, number);
    out->confidence = beat->confidence;
    out->shape = qf_window_shape(window, number);
    memcpy(out->lead, beat->lead, sizeof out->lead);
    memcpy(out->weight, beat->weight, sizeof out->weight);
}

static qf_reference reference_for(qf_scorer *scorer, const float *weight)
{
    qf_reference against = {.dominant = &scorer->dominant};
    memcpy(against.weight, weight, sizeof against.weight);
    against.qrs_onset = qf_qrs_onset(&scorer->dominant.mean, weight);
    const qf_kin_memory *memory = &scorer->memories.of_dominant;
    if (memory->reign == scorer->dominant.reign) {
        against.paced = memory->kin.paced;
        qf_dominant_prove(&scorer->dominant, &memory->kin);
    }
    return against;
}

void qf_score_beats(qf_scorer *scorer, qf_window *window, int64_t first, qf_beat_listener listener,
                    void *context)
{
    qf_dominant *dominant = &scorer->dominant;
    const int count = qf_dominant_settle(dominant, window, first);
    qf_reference against = reference_for(scorer, qf_window_beat(window, first + count - 1)->weight);

    first_look looks[QF_BATCH];
    qf_label_inputs inputs[QF_BATCH];
    int compared = 0;
    for (int i = 0; i < count; i++) {
        looks[i] = look_at(scorer, &against, window, first + i, inputs + compared);
        compared += looks[i].row.compared;
    }
    float outputs[QF_BATCH][QF_LAYER_STEP];
    qf_network_run(window->kernels, &qf_label_network, (const float *)inputs, QF_INPUT_COUNT(qf_label_inputs),
                   compared, outputs[0]);

    qf_judged_beat judged = {
        .wave_hz = scorer->wave_hz, .dominant = &dominant->mean, .qrs_onset = against.qrs_onset};
    for (int l = 0; l < QF_SHAPE_LEADS; l++)
        judged.qrs_norm[l] = sqrtf(dominant->pattern.energy[l] + QF_NO_ENERGY);
    for (int i = 0, next_output = 0; i < count; i++) {
        first_look *look = looks + i;
        float *output = look->row.compared ? outputs[next_output++] : NULL;
        if (output) {
            note_scores(output, &look->row);
            qf_softmax(output, CLASSES);
        }
        describe(window, first + i, &judged);
        guess(look, output, &judged);
        judged.new_dominant = scorer->reported_reign != dominant->reign;
        scorer->reported_reign = dominant->reign;
        const qf_recent_beat *beat = qf_window_beat(window, first + i);
        listener(context, &judged, &look->row, beat->group);

        if (judged.typical && !look->premature && ++scorer->typical_beats % BLEND_EVERY == 0)
            qf_blend_shape(&dominant->mean, judged.shape, beat->weight, DOMINANT_GAIN);
        qf_habits_follow(&scorer->habits, beat, look->likeness.distance, judged.typical);
    }
    qf_pattern_from(&dominant->mean, &dominant->pattern);
}

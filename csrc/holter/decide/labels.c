#include "labels.h"

#include <stdlib.h>

#include "holter/rules.h"
#include "nn/network.h"
#include "viterbi.h"

/* From a step's inputs to its costs, [state of the beat before][state of this beat]. */
#include "label_costs_weights.inc"

enum { OWN, VENTRICULAR, PACED, NO_BEAT, STATES };

#define STEPS_AT_ONCE 40
#define LASTING_BEATS 150.0f
#define LASTING_BPM 115.0f

/* Two settled beats in a row need no step: the path is in OWN at both. */
static bool needs_step(const qf_scored_beats *beats, size_t beat)
{
    return !qf_is_settled(beats->rows + beat) || (beat > 0 && !qf_is_settled(beats->rows + beat - 1));
}

/* However ventricular it looks, a dominant beat that is slow and has lasted is the patient's own. */
static bool is_lasting_shape(const qf_step_inputs *step)
{
    const bool plain = step->beat.compared == 0 && step->beat.vacant == 0;
    return plain && step->shape_count > logf(LASTING_BEATS) && step->usual_interval > logf(60 / LASTING_BPM);
}

static void rule_out(const qf_step_inputs *step, float *costs)
{
    int only = step->settled > 0 ? OWN : STATES;
    if (step->beat.in_tachycardia > 0) {
        if (qf_rule_on(QF_RULE_WATCHED_TACHYCARDIA)) only = VENTRICULAR;
    } else if (qf_rule_on(QF_RULE_LASTING_SHAPE) && is_lasting_shape(step)) {
        costs[VENTRICULAR] = INFINITY;
    }
    for (int state = 0; state < STATES && only != STATES; state++)
        costs[state] = state == only ? 0 : INFINITY;
}

static void take_steps(qf_decoder *decoder, const qf_kernels *kernels, const qf_step_inputs *inputs,
                       int count)
{
    float costs[STEPS_AT_ONCE][STATES * STATES];
    qf_network_run(kernels, &qf_label_costs_network, (const float *)inputs, QF_INPUT_COUNT(qf_step_inputs),
                   count, costs[0]);
    for (int i = 0; i < count; i++) {
        float ruled_out[STATES] = {0};
        rule_out(inputs + i, ruled_out);
        qf_decoder_step(decoder, costs[i], ruled_out);
    }
}

/* The path starts in OWN, a step before the first beat. */
static bool decode(const qf_kernels *kernels, const qf_scored_beats *beats, qf_context *context,
                   uint8_t *path)
{
    static const float AT_THE_START[STATES] = {0, INFINITY, INFINITY, INFINITY};
    qf_decoder decoder;
    if (!qf_decoder_start(&decoder, STATES, beats->count + 1)) return false;
    qf_decoder_step(&decoder, NULL, AT_THE_START);
    qf_step_inputs inputs[STEPS_AT_ONCE];
    int waiting = 0;
    for (size_t beat = 0; beat < beats->count; beat++) {
        if (!needs_step(beats, beat)) continue;
        qf_context_at(context, beat, inputs + waiting);
        qf_network_show(&qf_label_costs_network, beats->sample[beat], (const float *)(inputs + waiting),
                        QF_INPUT_COUNT(qf_step_inputs));
        if (++waiting < STEPS_AT_ONCE) continue;
        take_steps(&decoder, kernels, inputs, waiting);
        waiting = 0;
    }
    take_steps(&decoder, kernels, inputs, waiting);
    qf_decoder_finish(&decoder, path);
    return true;
}

bool qf_decide_labels(const qf_kernels *kernels, const qf_scored_beats *beats, char *label, bool *paced,
                      bool *fusion)
{
    static const char LETTERS[STATES] = {[OWN] = 'N', [VENTRICULAR] = 'V', [PACED] = 'N', [NO_BEAT] = 'Q'};
    uint8_t *path = malloc(beats->count + 1);
    qf_context *context = qf_context_create(beats);
    const bool decoded = path && context && decode(kernels, beats, context, path);
    for (size_t beat = 0, step = 1; decoded && beat < beats->count; beat++) {
        const int state = needs_step(beats, beat) ? path[step++] : OWN;
        label[beat] = LETTERS[state];
        paced[beat] = state == PACED;
        fusion[beat] = state == PACED && beats->rows[beat].fusion > beats->rows[beat].paced;
    }
    qf_context_destroy(context);
    free(path);
    return decoded;
}

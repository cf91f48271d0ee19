/* The beat network: for each beat, the probabilities of AF and of S. training/rhythm/network.py is its twin.
 *
 * A convolution over three beats is followed by two rounds of remembering and mixing. To remember is to run
 * a mean forwards and another backwards, where the network says what each beat adds and how much it weighs.
 * So it can keep the sinus interval through a run of ectopic beats, and forget all at the onset of AF. */
#include <stdlib.h>
#include <string.h>

#include "steps.h"

#include "rhythm_weights.inc"

#define INPUTS QF_INPUT_COUNT(qf_beat_rhythm_inputs)
#define HIDDEN 32
#define MEMORY 16
#define ROUNDS 2
/* Beats are judged in blocks that stay in cache, with some more to either side. */
#define BLOCK 1024
#define MARGIN 64
/* What the textbook signs of AF add to the network's opinion. */
#define PLAIN_AF_LOG_ODDS 6.0f

enum { FORWARDS, BACKWARDS, DIRECTIONS };
enum { CLASS_N, CLASS_S, CLASS_AF };

typedef struct {
    struct {
        float value[MEMORY];
        float gate[MEMORY];
    } direction[DIRECTIONS];
} offer;

typedef struct {
    float hidden[HIDDEN];
    float memory[DIRECTIONS][MEMORY];
} recalled;

_Static_assert(HIDDEN + QF_INPUT_COUNT(offer) + QF_INPUT_COUNT(recalled) <= QF_RHYTHM_SCRATCH,
               "the scratch must hold the layers");

/* x has spare rows, which stand for the beats beyond: one before it, and two after it, because a layer's
 * inputs are widened to a multiple of 8. */
#define SPARE_ROWS 3

static void run_layer(const qf_kernels *kernels, int layer, const float *x, int channels, int count,
                      float *out)
{
    qf_network_run_layer(kernels, &qf_rhythm_network, layer, x, channels, count, out);
}

/* Runs a layer that sees each beat with its two neighbours. */
static void convolve(const qf_kernels *kernels, int layer, float *x, int channels, int count, float *out)
{
    memset(x - channels, 0, (size_t)channels * sizeof(float));
    memset(x + count * channels, 0, (SPARE_ROWS - 1) * (size_t)channels * sizeof(float));
    run_layer(kernels, layer, x - channels, channels, count, out);
}

static void remember(const offer *restrict offers, int count, int direction, recalled *restrict out)
{
    float memory[MEMORY] = {0};
    for (int step = 0; step < count; step++) {
        const int i = direction == FORWARDS ? step : count - 1 - step;
        QF_SHORT
        for (int m = 0; m < MEMORY; m++) {
            const float open = 0.5f + 0.5f * qf_squash(offers[i].direction[direction].gate[m], 1);
            memory[m] += open * open * (offers[i].direction[direction].value[m] - memory[m]);
            out[i].memory[direction][m] = memory[m];
        }
    }
}

/* Returns the log-odds of each beat's classes, in rows of QF_LAYER_STEP. */
static const float *run_layers(const qf_kernels *kernels, qf_beat_rhythm_inputs *inputs, int count,
                               float *scratch)
{
    int layer = 0;
    float *hidden = scratch;
    offer *offers = (offer *)(hidden + count * HIDDEN);
    recalled *joined = (recalled *)(offers + count) + 1;

    convolve(kernels, layer++, (float *)inputs, INPUTS, count, hidden);
    for (int turn = 0; turn < ROUNDS; turn++) {
        run_layer(kernels, layer++, hidden, HIDDEN, count, (float *)offers);
        for (int i = 0; i < count; i++) memcpy(joined[i].hidden, hidden + i * HIDDEN, sizeof joined->hidden);
        remember(offers, count, FORWARDS, joined);
        remember(offers, count, BACKWARDS, joined);
        if (turn == 0)
            convolve(kernels, layer++, (float *)joined, QF_INPUT_COUNT(recalled), count, hidden);
        else
            run_layer(kernels, layer++, (float *)joined, QF_INPUT_COUNT(recalled), count, hidden);
    }
    run_layer(kernels, layer, hidden, HIDDEN, count, (float *)offers);
    return (const float *)offers;
}

static void keep(const float *log_odds, float plain_af, const qf_wave_inputs *waves, qf_rhythm_beat *beat)
{
    const float s_odds = expf(qf_clamp(log_odds[CLASS_S] - log_odds[CLASS_N], -30, 30));
    const float af_odds =
        expf(qf_clamp(log_odds[CLASS_AF] - log_odds[CLASS_N] + PLAIN_AF_LOG_ODDS * plain_af, -30, 30));
    beat->af = af_odds / (1 + s_odds + af_odds);
    beat->ectopic = s_odds / (1 + s_odds);
    for (int half = 0; half < QF_P_HALVES; half++)
        beat->p_likeness[half] = qf_pack(waves->half[half].like_lasting);
    beat->activity = qf_pack(waves->activity);
}

bool qf_rhythm_weigh_beats(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                           qf_rhythm_beat *beats)
{
    const size_t rows = QF_MIN(evidence->count, BLOCK + 2 * MARGIN) + SPARE_ROWS;
    float *memory = malloc(rows * (INPUTS + 1 + QF_RHYTHM_SCRATCH) * sizeof(float));
    if (!memory) return false;
    qf_beat_rhythm_inputs *inputs = (qf_beat_rhythm_inputs *)memory + 1;
    float *scratch = memory + rows * INPUTS;
    float *plain_af = scratch + rows * QF_RHYTHM_SCRATCH;

    for (size_t first = 0; first < evidence->count; first += BLOCK) {
        const size_t after = QF_MIN(first + BLOCK, evidence->count);
        const qf_beat_range seen = {first - QF_MIN(first, MARGIN), QF_MIN(after + MARGIN, evidence->count)};
        qf_rhythm_timing(evidence, beats, seen, scratch, inputs);
        qf_rhythm_waves(evidence, seen, scratch, inputs);
        const int count = (int)(seen.after - seen.first);
        qf_rhythm_plain_af(inputs, count, scratch, plain_af);
        const float *log_odds = run_layers(kernels, inputs, count, scratch);
        for (size_t at = first; at < after; at++) {
            const size_t row = at - seen.first;
            qf_network_show(&qf_rhythm_network, evidence->sample[at], (const float *)(inputs + row), INPUTS);
            keep(log_odds + row * QF_LAYER_STEP, plain_af[row], &inputs[row].waves, beats + at);
        }
    }
    free(memory);
    return true;
}

/* training/rhythm/network.py is the twin of this network.
 *
 * A convolution over three beats is followed by two rounds of remembering and mixing. To remember is to run
 * a mean forwards and another backwards, where the network says what each beat adds and how much it weighs.
 * So it can keep the sinus interval through a run of ectopic beats, and forget all at the onset of AF. */
#include "beats.h"

#include <stdlib.h>
#include <string.h>

#include "around.h"
#include "holter/rules.h"
#include "inputs.h"
#include "nn/network.h"

#include "rhythm_weights.inc"

#define INPUTS QF_INPUT_COUNT(qf_beat_rhythm_inputs)
#define HIDDEN 32
#define MEMORY 16
#define ROUNDS 2
/* Beats are judged in blocks that stay in cache, with some more to either side. */
#define BLOCK 768
#define MARGIN 48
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

static void keep(const float *log_odds, float plain_af, const qf_wave_inputs *waves, qf_beat_scores *beat)
{
    const float s_odds = expf(qf_limit(log_odds[CLASS_S] - log_odds[CLASS_N], -30, 30));
    const float af_odds = expf(qf_limit(log_odds[CLASS_AF] - log_odds[CLASS_N] + plain_af, -30, 30));
    beat->af = af_odds / (1 + s_odds + af_odds);
    beat->ectopic = s_odds / (1 + s_odds);
    for (int half = 0; half < QF_P_HALVES; half++)
        beat->p_likeness[half] = qf_pack(waves->half[half].like_lasting);
    beat->activity = qf_pack(waves->activity);
}

/* Lists the beats that need scores of their own, and marks the others. Returns how many do. */
static size_t choose_beats(const qf_atrial_beats *beats, qf_beat_scores *scores, size_t *numbers)
{
    size_t count = 0;
    for (size_t i = 0; i < beats->count; i++) {
        scores[i].reused = beats->rows && beats->rows[i].reused && scores[i].interval_s > 0 &&
                           beats->label[i] == 'N' && beats->label[i - 1] == 'N';
        numbers[count] = i;
        count += !scores[i].reused;
    }
    return count;
}

static void score_chosen(const qf_kernels *kernels, const qf_atrial_beats *beats, const size_t *numbers,
                         size_t count, float *memory, qf_beat_scores *scores)
{
    const size_t rows = QF_MIN(count, BLOCK + 2 * MARGIN) + SPARE_ROWS;
    qf_beat_rhythm_inputs *inputs = (qf_beat_rhythm_inputs *)memory + 1;
    float *scratch = memory + rows * INPUTS;
    float *plain_af = scratch + rows * QF_RHYTHM_SCRATCH;
    const float plain_af_log_odds = qf_rule_on(QF_RULE_PLAIN_AF) ? PLAIN_AF_LOG_ODDS : 0;

    for (size_t first = 0; first < count; first += BLOCK) {
        const size_t after = QF_MIN(first + BLOCK, count);
        const qf_beat_range seen = {first - QF_MIN(first, MARGIN), QF_MIN(after + MARGIN, count)};
        const qf_beat_block block = {beats, scores, numbers + seen.first, (int)(seen.after - seen.first)};
        qf_compare_intervals(&block, scratch, inputs);
        qf_compare_p_waves(&block, scratch, inputs);
        qf_plain_af(inputs, block.count, scratch, plain_af);
        const float *log_odds = run_layers(kernels, inputs, block.count, scratch);
        for (size_t at = first; at < after; at++) {
            const size_t row = at - seen.first;
            const size_t number = numbers[at];
            qf_network_show(&qf_rhythm_network, beats->sample[number], (const float *)(inputs + row), INPUTS);
            keep(log_odds + row * QF_LAYER_STEP, plain_af_log_odds * plain_af[row], &inputs[row].waves,
                 scores + number);
        }
    }
}

static void reuse_scores(qf_beat_scores *scores, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (!scores[i].reused) continue;
        const float interval_s = scores[i].interval_s;
        scores[i] = scores[i - 1];
        scores[i].interval_s = interval_s;
        scores[i].reused = true;
    }
}

bool qf_score_atria(const qf_kernels *kernels, const qf_atrial_beats *beats, qf_beat_scores *scores)
{
    const size_t rows = QF_MIN(beats->count, BLOCK + 2 * MARGIN) + SPARE_ROWS;
    float *memory = malloc(rows * (INPUTS + 1 + QF_RHYTHM_SCRATCH) * sizeof(float));
    size_t *numbers = malloc(beats->count * sizeof *numbers);
    const bool has_memory = memory && numbers;
    if (has_memory) {
        score_chosen(kernels, beats, numbers, choose_beats(beats, scores, numbers), memory, scores);
        reuse_scores(scores, beats->count);
    }
    free(memory);
    free(numbers);
    return has_memory;
}

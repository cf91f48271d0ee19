#include "block.h"

#include <stdlib.h>

#include "block_types.h"
#include "holter/rules.h"
#include "nn/network.h"
#include "viterbi.h"

/* One layer: weight [from][to] is the cost of a change of state where the interval changes too, weight
 * [STATES + from][to] where it does not. */
#include "block_costs_weights.inc"

#define STATES QF_CONDUCTION_STATES
/* The state of an interval that is not all readable. */
#define UNREADABLE STATES
/* An interval this long is said to hold no P wave only if that is this likely, as a logarithm. */
#define LONG_S 1.5
#define LOG_SURE (-0.3f)
#define SLOWEST_PACING_S 1.3
/* Block seldom begins or ends between intervals that differ by less. training/block/recipe.py has it too. */
#define STEADY_RATIO 1.18

static qf_time_span span_of(const qf_examined_interval *row, double fs)
{
    return (qf_time_span){(double)row->start / fs, (double)row->end / fs};
}

/* Under possible asystole, P waves are what tells of its cause. */
static bool is_readable(const qf_assessment *signal, qf_time_span span)
{
    const double lost_s =
        qf_spans_covered_s(&signal->unreadable, span) - qf_spans_covered_s(&signal->silent, span);
    return lost_s + qf_spans_covered_s(&signal->fibrillation, span) < 0.05;
}

/* Whether a pacemaker keeps the rate in a row, or fails to: its spikes look like P waves. `next` skips
 * earlier beats. */
static bool is_paced(const qf_findings *findings, size_t *next, const qf_examined_interval *row, double fs)
{
    if (qf_spans_covered_s(&findings->pacing.failure_to_capture, span_of(row, fs)) > 0) return true;
    if ((double)(row->end - row->start) > SLOWEST_PACING_S * fs) return false;
    while (*next < findings->count && findings->sample[*next] < row->start - 1) ++*next;
    for (size_t beat = *next; beat < findings->count && findings->sample[beat] <= row->end + 1; beat++)
        if (findings->paced[beat]) return true;
    return false;
}

static bool is_as_long(const qf_examined_interval *row, const qf_examined_interval *other)
{
    const double ratio = (double)(row->end - row->start) / (double)QF_MAX(other->end - other->start, 1);
    return ratio < STEADY_RATIO && ratio > 1 / STEADY_RATIO;
}

static bool may_hold_p_wave(const qf_examined_interval *row)
{
    return row->log_chance[QF_CONDUCTS] < LOG_SURE || row->clearly_blocked > 0;
}

static bool decode(const qf_examined_intervals *examined, double fs, const qf_findings *findings,
                   uint8_t *states)
{
    const qf_layer *fitted = qf_block_costs_network.layers;
    float change[2 * STATES * STATES];
    for (int from = 0; from < 2 * STATES; from++)
        memcpy(change + from * STATES, fitted->weights + from * fitted->stride, STATES * sizeof(float));
    qf_decoder decoder;
    if (!qf_decoder_start(&decoder, STATES, examined->count)) return false;
    size_t next_beat = 0;
    for (const qf_examined_interval *row = examined->rows; row < examined->rows + examined->count; row++) {
        float cost[STATES] = {0};
        if (is_readable(&findings->assessment, span_of(row, fs)))
            for (int state = 0; state < STATES; state++) cost[state] = -row->log_chance[state];
        if (qf_rule_on(QF_RULE_PACED_IS_NO_BLOCK) && is_paced(findings, &next_beat, row, fs))
            cost[QF_SECOND_DEGREE] = cost[QF_THIRD_DEGREE] = INFINITY;
        const bool steady = row > examined->rows && is_as_long(row, row - 1);
        qf_decoder_step(&decoder, steady ? change + STATES * STATES : change, cost);
    }
    qf_decoder_finish(&decoder, states);
    for (size_t i = 0; i < examined->count; i++) {
        const qf_examined_interval *row = examined->rows + i;
        const qf_time_span span = span_of(row, fs);
        if (!is_readable(&findings->assessment, span))
            states[i] = UNREADABLE;
        else if (states[i] == QF_CONDUCTS && span.end - span.start > LONG_S && may_hold_p_wave(row))
            states[i] = QF_NO_P_WAVES;
    }
    return true;
}

static bool add_p_wave(qf_sample_list *list, const qf_examined_interval *row, double fs, int ms)
{
    if (list->count == list->capacity) {
        const size_t capacity = 2 * list->capacity + 16;
        int64_t *samples = realloc(list->samples, capacity * sizeof *samples);
        if (!samples) return false;
        list->samples = samples;
        list->capacity = capacity;
    }
    const int64_t sample = row->start + llround(ms * fs / 1000);
    const bool is_inside = sample > row->start && sample <= row->end;
    if (is_inside && (!list->count || sample > list->samples[list->count - 1]))
        list->samples[list->count++] = sample;
    return true;
}

static bool add_p_waves(qf_sample_list *list, const qf_examined_interval *row, double fs, int state)
{
    if (state == QF_PREMATURE_P) return add_p_wave(list, row, fs, row->stray_ms);
    if (state != QF_SECOND_DEGREE && state != QF_THIRD_DEGREE) return true;
    for (int i = 0; i < row->blocked; i++)
        if (!add_p_wave(list, row, fs, row->blocked_ms[i])) return false;
    if (state == QF_SECOND_DEGREE) return row->blocked || add_p_wave(list, row, fs, row->midway_ms);
    const int length_ms = (int)(1000 * (double)(row->end - row->start) / fs);
    return !row->pr_ms || add_p_wave(list, row, fs, length_ms - row->pr_ms);
}

/* What was not examined is taken to lack P waves if the rows on both sides of it do. */
static bool add_no_p_waves(const qf_examined_intervals *examined, const uint8_t *states, double fs,
                           double duration_s, qf_span_list *list)
{
    for (size_t i = 0; i < examined->count; i++) {
        if (states[i] != QF_NO_P_WAVES) continue;
        qf_time_span span = span_of(examined->rows + i, fs);
        if (i == 0) span.start = 0;
        if (i + 1 == examined->count)
            span.end = duration_s;
        else if (states[i + 1] >= QF_NO_P_WAVES)
            span.end = span_of(examined->rows + i + 1, fs).start;
        if (!qf_span_add(list, span, 0)) return false;
    }
    return true;
}

bool qf_decide_block(const qf_follower *follower, double fs, int64_t length, qf_findings *findings)
{
    const qf_examined_intervals *examined = qf_follower_intervals(follower);
    if (examined->count == 0) return true;
    qf_conduction *out = &findings->conduction;
    uint8_t *states = malloc(examined->count);
    bool fits = states && decode(examined, fs, findings, states);
    for (size_t i = 0; fits && i < examined->count; i++) {
        const qf_examined_interval *row = examined->rows + i;
        fits = add_p_waves(&out->blocked_p, row, fs, states[i]);
        if (fits && states[i] == QF_THIRD_DEGREE) fits = qf_span_add(&out->third_degree, span_of(row, fs), 0);
    }
    fits = fits && qf_type_second_degree(examined, states, fs, out->second_degree) &&
           add_no_p_waves(examined, states, fs, (double)length / fs, &out->no_p_waves);
    free(states);
    return fits;
}

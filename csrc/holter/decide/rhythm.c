/* From the scores of beats and windows, through the decoder, to labels and spans. */
#include "rhythm.h"

#include <stdlib.h>

#include "holter/evidence/atria/around.h"
#include "holter/evidence/atria/beats.h"
#include "holter/rules.h"
#include "rhythm_whole.h"

/* A step of the rate is measured by two medians of so many intervals to either side. */
#define SIDE 5
/* The step between the two nearest intervals may fall short of that by this much: a focus warms up. */
#define WARMING 0.1f
#define SMALLEST_STEP 1.08f
/* An interval that doubles this exactly holds a blocked beat or a missed one, and is half a step at most. */
#define DOUBLING_TOLERANCE 0.05f
#define DOUBLING_STEP 0.2f
#define NO_FLUTTER_LOG_ODDS (-9.0f)
/* Far from its edges the network doubts a mild bigeminy. It goes on while its early intervals stay
 * within this share of each other and are shorter than those between them by as much. */
#define SAME_COUPLING 0.06f
/* So many conducted beats to either side of a dropped one look early. */
#define BESIDE_BLOCK 3
/* So many beats at either edge of AF may pass for a run of S beats. */
#define AF_EDGE_BEATS 8

static size_t first_beat_after(const qf_atrial_beats *beats, size_t from, double time_s)
{
    while (from < beats->count && qf_beat_time_s(beats, from) <= time_s) from++;
    return from;
}

static void forget_intervals_across(const qf_atrial_beats *beats, const qf_span_list *list,
                                    qf_beat_scores *scores)
{
    size_t beat = 0;
    for (size_t i = 0; i < list->count; i++) {
        beat = first_beat_after(beats, beat, list->spans[i].start);
        if (beat < beats->count) scores[beat].interval_s = 0;
    }
}

static void measure_intervals(const qf_rhythm_evidence *evidence, qf_beat_scores *scores)
{
    const qf_atrial_beats *beats = &evidence->beats;
    const double sample_s = 1 / beats->fs;
    for (size_t i = 1; i < beats->count; i++)
        scores[i].interval_s = (float)((double)(beats->sample[i] - beats->sample[i - 1]) * sample_s);
    forget_intervals_across(beats, &evidence->unreadable, scores);
    forget_intervals_across(beats, &evidence->vf, scores);
}

/* Marks the beats that end an interval of block. */
static void mark_block(const qf_atrial_beats *beats, const qf_span_list *list, uint8_t *rhythms)
{
    const double half_sample_s = 0.5 / beats->fs;
    size_t beat = 0;
    for (size_t i = 0; i < list->count; i++) {
        beat = first_beat_after(beats, beat, list->spans[i].start + half_sample_s);
        const size_t after = first_beat_after(beats, beat, list->spans[i].end + half_sample_s);
        for (; beat < after; beat++) rhythms[beat] = QF_IN_BLOCK;
    }
}

/* The longer of two medians, so that a fast side must last, and ectopy does not hide a slow one. */
static float side_interval_s(const qf_beat_scores *scores)
{
    float intervals_s[2 * SIDE];
    for (int i = 0; i < 2 * SIDE; i++) intervals_s[i] = scores[i].interval_s;
    return fmaxf(qf_median_of_5(intervals_s), qf_median_of_5(intervals_s + SIDE));
}

static bool is_doubling(float step)
{
    return fabsf(step - logf(2)) < DOUBLING_TOLERANCE;
}

/* See qf_rhythm_step. In AF, or where V beats make the fast side, a step says nothing of the sinus node. */
static float speeding_at(const qf_atrial_beats *beats, const qf_beat_scores *scores, size_t at)
{
    if (at < 2 * SIDE || at + 2 * SIDE > beats->count) return 0;
    const float own_s = scores[at].interval_s;
    const float previous_s = scores[at - 1].interval_s;
    const bool is_level = own_s < SMALLEST_STEP * previous_s && previous_s < SMALLEST_STEP * own_s;
    if (is_level || own_s == 0 || previous_s == 0) return 0;
    const float before_s = side_interval_s(scores + at - 2 * SIDE);
    const float after_s = side_interval_s(scores + at);
    if (before_s == 0 || after_s == 0) return 0;

    const float sign = previous_s > own_s ? 1 : -1;
    const char *fast_side = beats->label + (sign > 0 ? at : at - SIDE);
    const char *first_v = memchr(fast_side, 'V', SIDE);
    if (first_v && memchr(first_v + 1, 'V', (size_t)(fast_side + SIDE - first_v - 1))) return 0;
    const float lasting = sign * qf_rough_log(before_s / after_s);
    const float sudden = sign * qf_rough_log(previous_s / own_s);
    const bool doubles = is_doubling(lasting) && is_doubling(sudden);
    const float step = qf_limit(lasting, 0, doubles ? DOUBLING_STEP : sudden + WARMING);
    return sign * step * (1 - QF_MAX(scores[at - SIDE].af, scores[at + SIDE - 1].af));
}

static size_t after_reused(const qf_beat_scores *scores, size_t count, size_t at)
{
    for (at++; at < count && scores[at].reused;) at++;
    return at;
}

static qf_rhythm_step step_at(const qf_atrial_beats *beats, const qf_beat_scores *scores, qf_beat_range range)
{
    const qf_beat_scores *own = scores + range.first;
    const float before = range.first ? own[-1].ectopic : 0;
    const float after = range.first + 1 < beats->count ? own[1].ectopic : 0;
    const float around = QF_MIN(before, after);
    return (qf_rhythm_step){
        .duration_s = own->interval_s * (float)(range.after - range.first),
        .interval_s = own->interval_s,
        .af = own->af,
        .ectopic = own->ectopic,
        .in_run = QF_MIN(own->ectopic, around),
        .speeding = speeding_at(beats, scores, range.first),
        .ventricular = beats->label[range.first] == 'V',
    };
}

/* Fills in the rhythms of the beats that are not in block. */
static bool decode(const qf_rhythm_evidence *evidence, const qf_beat_scores *scores,
                   const qf_summary_scores *summary, uint8_t *rhythms)
{
    const qf_atrial_beats *beats = &evidence->beats;
    const qf_window_scores *windows = &evidence->windows;
    qf_rhythm_path path;
    uint8_t *states = malloc(beats->count + 1);
    if (!states || !qf_rhythm_path_start(&path, qf_fitted_rhythm_costs(), beats->count)) {
        free(states);
        return false;
    }
    size_t window = 0;
    for (qf_beat_range range = {0, 0}; range.first < beats->count; range.first = range.after) {
        range.after = after_reused(scores, beats->count, range.first);
        const int64_t sample = beats->sample[range.first];
        while (window + 1 < windows->count && windows->scores[window + 1].start <= sample) window++;
        qf_rhythm_step step = step_at(beats, scores, range);
        step.af_shortfall = summary->af - summary->af_by_beats;
        step.window_shortfall = summary->af_by_windows - summary->af_by_beats;
        step.flutter = windows->count ? windows->scores[window].flutter : NO_FLUTTER_LOG_ODDS;
        step.blocked = rhythms[range.first] == QF_IN_BLOCK;
        step.is_short = evidence->duration_s <= QF_SUMMARISED_WHOLE_S;
        qf_rhythm_path_step(&path, &step, sample);
    }
    qf_rhythm_path_finish(&path, states);
    for (size_t i = 0, steps = 0; i < beats->count; i++) {
        steps += !scores[i].reused;
        if (rhythms[i] != QF_IN_BLOCK) rhythms[i] = states[steps - 1];
    }
    free(states);
    return true;
}

/* The signal that is readable around a beat without a break. */
static qf_time_span readable_around(const qf_rhythm_evidence *evidence, double time_s)
{
    const qf_span_list *lists[] = {&evidence->unreadable, &evidence->vf};
    qf_time_span readable = {0, evidence->duration_s};
    for (int i = 0; i < 2; i++) {
        const size_t next = qf_span_after(lists[i], time_s);
        if (next > 0) readable.start = QF_MAX(readable.start, lists[i]->spans[next - 1].end);
        if (next < lists[i]->count) readable.end = QF_MIN(readable.end, lists[i]->spans[next].start);
    }
    return readable;
}

/* A span covers the intervals before its beats, and reaches an end of the readable signal that it borders. */
static bool list_spans(const qf_rhythm_evidence *evidence, const qf_beat_scores *scores,
                       const uint8_t *rhythms, qf_atrial_state state, qf_span_list *out)
{
    const qf_atrial_beats *beats = &evidence->beats;
    for (size_t first = 0, after; first < beats->count; first = after) {
        after = first + 1;
        if (rhythms[first] != state) continue;
        while (after < beats->count && rhythms[after] == state && scores[after].interval_s > 0) after++;
        qf_time_span span = readable_around(evidence, qf_beat_time_s(beats, first));
        if (scores[first].interval_s > 0) span.start = qf_beat_time_s(beats, first - 1);
        if (after < beats->count && scores[after].interval_s > 0) span.end = qf_beat_time_s(beats, after - 1);
        if (span.end > span.start && !qf_span_add(out, span, 0)) return false;
    }
    return true;
}

static bool is_ectopic(const qf_beat_scores *beat)
{
    return beat->ectopic > 0.5f;
}

static void carry_bigeminy_on(qf_beat_scores *scores, size_t count)
{
    for (size_t i = 4; i < count; i++) {
        qf_beat_scores *own = scores + i;
        if (!is_ectopic(own - 2) || !is_ectopic(own - 4)) continue;
        const float slack_s = SAME_COUPLING * own->interval_s;
        const bool is_coupled = fabsf(own->interval_s - own[-2].interval_s) < slack_s;
        if (is_coupled && own->interval_s + slack_s < own[-1].interval_s)
            own->ectopic = QF_MAX(own->ectopic, own[-2].ectopic);
    }
}

/* At the ends of AF for a step of 1, and at its starts for -1. */
static void join_runs_to_af(const qf_beat_scores *scores, ptrdiff_t count, ptrdiff_t step, uint8_t *rhythms)
{
    for (ptrdiff_t edge = step > 0 ? 1 : count - 2; edge >= 0 && edge < count; edge += step) {
        if (rhythms[edge - step] != QF_IN_AF || rhythms[edge] != QF_IN_SINUS) continue;
        ptrdiff_t at = edge + step;
        for (int beats = 1; beats < AF_EDGE_BEATS && at >= 0 && at < count; beats++, at += step) {
            if (rhythms[at] != QF_IN_SINUS || scores[at].interval_s == 0) break;
            if (!is_ectopic(scores + at) || !is_ectopic(scores + at - step)) continue;
            for (; edge != at + step; edge += step) rhythms[edge] = QF_IN_AF;
        }
    }
}

static bool is_beside_block(const uint8_t *rhythms, size_t count, size_t at)
{
    const size_t first = at - QF_MIN(at, BESIDE_BLOCK);
    return memchr(rhythms + first, QF_IN_BLOCK, QF_MIN(at + BESIDE_BLOCK + 1, count) - first) != NULL;
}

static void label_s_beats(const qf_rhythm_evidence *evidence, const qf_beat_scores *scores,
                          const uint8_t *rhythms, char *label)
{
    const size_t count = evidence->beats.count;
    const float threshold = qf_fitted_rhythm_costs()->s_threshold;
    for (size_t i = 0; i < count; i++) {
        const bool is_early = scores[i].ectopic > threshold;
        if (rhythms[i] != QF_IN_SVT && !(rhythms[i] == QF_IN_SINUS && is_early)) continue;
        if (qf_rule_on(QF_RULE_NO_S_BESIDE_BLOCK) && is_beside_block(rhythms, count, i)) continue;
        if (label[i] == 'N' && !(evidence->paced && evidence->paced[i])) label[i] = 'S';
    }
}

static bool decide_beats(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                         qf_beat_scores *scores, qf_summary_scores *summary, uint8_t *rhythms)
{
    const qf_atrial_beats *beats = &evidence->beats;
    measure_intervals(evidence, scores);
    if (!qf_can_judge_atria(evidence)) return true;
    if (!qf_score_atria(kernels, beats, scores)) return false;
    if (qf_rule_on(QF_RULE_BIGEMINY_GOES_ON)) carry_bigeminy_on(scores, beats->count);
    if (beats->rows && evidence->duration_s <= QF_SUMMARISED_WHOLE_S)
        *summary =
            qf_score_summary(kernels, beats, scores, &evidence->windows, (qf_beat_range){0, beats->count});
    for (int type = 0; type < QF_BLOCK_TYPES; type++)
        mark_block(beats, evidence->conduction.second_degree + type, rhythms);
    mark_block(beats, &evidence->conduction.third_degree, rhythms);
    if (!decode(evidence, scores, summary, rhythms)) return false;
    if (qf_rule_on(QF_RULE_RUNS_JOIN_AF)) {
        join_runs_to_af(scores, (ptrdiff_t)beats->count, 1, rhythms);
        join_runs_to_af(scores, (ptrdiff_t)beats->count, -1, rhythms);
    }
    return true;
}

bool qf_rhythm_decide(const qf_kernels *kernels, const qf_rhythm_evidence *evidence, char *label,
                      qf_span_list *af, qf_span_list *flutter, qf_rhythm *rhythm)
{
    qf_beat_scores *scores = calloc(evidence->beats.count + 1, sizeof *scores);
    uint8_t *rhythms = calloc(evidence->beats.count + 1, sizeof *rhythms);
    qf_summary_scores summary = {0};
    bool done = scores && rhythms && decide_beats(kernels, evidence, scores, &summary, rhythms);
    if (done) {
        *rhythm = qf_rhythm_of_recording(kernels, evidence, scores, rhythms, &summary);
        label_s_beats(evidence, scores, rhythms, label);
        done = list_spans(evidence, scores, rhythms, QF_IN_AF, af) &&
               list_spans(evidence, scores, rhythms, QF_IN_FLUTTER, flutter);
    }
    free(scores);
    free(rhythms);
    return done;
}

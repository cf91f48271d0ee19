#include "signal_spans.h"

#include <stdlib.h>

#include "holter/evidence/signal/scores.h"
#include "holter/rules.h"
#include "signal_islands.h"

/* A beat keeps this much to either side of its mark. */
#define BEAT_MARGIN_S 0.1
/* A finding reaches to a beat, or to an end of the recording, that is this near. */
#define REACH_S 1.5
/* A longer silence is far more often a loose electrode than an asystole. */
#define LONGEST_PAUSE_S 60.0
/* Before the first beat and after the last, and beside fibrillation, this much is ordinary. */
#define OPEN_INTERVAL_S 3.0
#define LONGEST_CYCLE_S 1.0
/* A few beats between two unreadable spans do not split them. */
#define SHORTEST_READABLE_S 2.0
/* Possible asystole and doubtful fibrillation last this long, and are one finding if they are this near. */
#define SHORTEST_DOUBT_S 3.0
#define SAME_FINDING_S 10.0

/* The recording is cut into intervals by the beats that count, and by fibrillation. */
typedef struct {
    qf_time_span time;
    const qf_beat *from, *to; /* NULL at an end of the recording or of fibrillation */
} interval;

typedef struct {
    const qf_signal_evidence *evidence;
    const uint8_t *states;
    qf_assessment *out;
    size_t block, gap; /* the first of each that is not over */
} walk;

static size_t first_beat_from(const qf_signal_evidence *evidence, double time_s)
{
    size_t low = 0;
    size_t high = evidence->found.beat_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (qf_found_beat_s(evidence, middle) < time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static qf_time_span reaching_to_beats(const qf_signal_evidence *evidence, qf_time_span span)
{
    const size_t within = first_beat_from(evidence, span.start);
    const size_t after = first_beat_from(evidence, span.end);
    const double earliest = within ? qf_found_beat_s(evidence, within - 1) + BEAT_MARGIN_S : 0;
    const double latest = after < evidence->found.beat_count
                              ? qf_found_beat_s(evidence, after) - BEAT_MARGIN_S
                              : evidence->duration_s;
    return (qf_time_span){span.start - earliest < REACH_S ? earliest : span.start,
                          latest - span.end < REACH_S ? latest : span.end};
}

static bool find_runs(const qf_signal_evidence *evidence, const uint8_t *path, qf_signal_state state,
                      qf_span_list *out)
{
    const size_t count = evidence->found.stretch_count;
    for (size_t first = 0; first < count; first++) {
        if (path[first] != state) continue;
        size_t after = first;
        while (after < count && path[after] == state) after++;
        const qf_time_span blocks = {qf_block_start_s(evidence, first), qf_block_start_s(evidence, after)};
        const qf_time_span span = reaching_to_beats(evidence, blocks);
        if (span.end > span.start && !qf_span_add(out, span, 0)) return false;
        first = after;
    }
    return true;
}

/* A block in which every lead is constant shows no heart at rest, only that nothing was recorded. */
static bool touches_bad_block(walk *w, qf_time_span time)
{
    const qf_signal_evidence *evidence = w->evidence;
    const size_t count = evidence->found.stretch_count;
    while (w->block + 1 < count && qf_block_start_s(evidence, w->block + 1) <= time.start) w->block++;
    for (size_t i = w->block; i < count && qf_block_start_s(evidence, i) < time.end; i++) {
        if (w->states[i] == QF_SIGNAL_NOISE || w->states[i] == QF_SIGNAL_LEAD_OFF) return true;
        const bool constant = evidence->found.stretches[i].live == 0 && i + 1 < count;
        if (constant && qf_rule_on(QF_RULE_CONSTANT_IS_UNREADABLE)) return true;
    }
    return false;
}

/* A tachycardia at the amplifier's rails can lack samples in every cycle, and must stay one run. */
static bool is_interrupted(walk *w, const interval *span)
{
    const qf_span_list *gaps = &w->evidence->gaps.spans;
    while (w->gap < gaps->count && gaps->spans[w->gap].end < span->time.start) w->gap++;
    if (w->gap == gaps->count || gaps->spans[w->gap].start > span->time.end) return false;
    const bool cycle = span->from && span->to && span->from->ventricular && span->to->ventricular &&
                       span->time.end - span->time.start <= LONGEST_CYCLE_S;
    return !(cycle && qf_rule_on(QF_RULE_CYCLE_OVER_GAP));
}

static bool add_unreadable(qf_assessment *out, qf_time_span span)
{
    const double last_end = out->unreadable.count ? out->unreadable.spans[out->unreadable.count - 1].end : 0;
    const bool vf_between = qf_spans_covered_s(&out->fibrillation, (qf_time_span){last_end, span.start}) > 0;
    return span.end <= span.start ||
           qf_span_add(&out->unreadable, span, vf_between ? 0 : SHORTEST_READABLE_S);
}

static bool judge(walk *w, const interval *span)
{
    const double length_s = span->time.end - span->time.start;
    const double margin_s = QF_MIN(BEAT_MARGIN_S, length_s / 3);
    const qf_time_span inner = {span->time.start + (span->from ? margin_s : 0),
                                span->time.end - (span->to ? margin_s : 0)};
    const bool endless = qf_rule_on(QF_RULE_ENDLESS_SILENCE) &&
                         length_s > (span->from && span->to ? LONGEST_PAUSE_S : OPEN_INTERVAL_S);
    const bool empty = !span->from && !span->to && !w->out->fibrillation.count;
    const bool bad = endless || empty || is_interrupted(w, span) || touches_bad_block(w, span->time);
    return !bad || add_unreadable(w->out, inner);
}

/* Judges the interval that ends at a beat, or at the recording's end, and any that fibrillation cuts off. */
static bool judge_up_to(walk *w, interval *span, size_t *next_vf, const qf_beat *beat)
{
    const qf_span_list *vf = &w->out->fibrillation;
    const double time_s = beat ? (double)beat->sample / w->evidence->fs : w->evidence->duration_s;
    for (; *next_vf < vf->count && vf->spans[*next_vf].start < time_s; ++*next_vf) {
        span->time.end = vf->spans[*next_vf].start;
        if (!judge(w, span)) return false;
        *span = (interval){.time.start = vf->spans[*next_vf].end};
    }
    if (time_s < span->time.start) return true;
    span->time.end = time_s;
    span->to = beat;
    if (!judge(w, span)) return false;
    *span = (interval){.time.start = time_s, .from = beat};
    return true;
}

static bool find_unreadable(const qf_signal_evidence *evidence, const uint8_t *states, qf_assessment *out)
{
    walk w = {.evidence = evidence, .states = states, .out = out};
    interval span = {0};
    size_t next_vf = 0;
    size_t next_standstill = 0;
    for (size_t i = 0; i < evidence->found.beat_count; i++) {
        if (qf_lies_inside(&out->standstill, &next_standstill, qf_found_beat_s(evidence, i))) continue;
        if (!judge_up_to(&w, &span, &next_vf, evidence->found.beats + i)) return false;
    }
    return judge_up_to(&w, &span, &next_vf, NULL);
}

static bool add_parts_within(const qf_span_list *runs, qf_time_span within, qf_span_list *out)
{
    double join_s = 0;
    for (size_t i = qf_span_after(runs, within.start); i < runs->count && runs->spans[i].start < within.end;
         i++) {
        const qf_time_span part = {QF_MAX(runs->spans[i].start, within.start),
                                   QF_MIN(runs->spans[i].end, within.end)};
        if (part.end - part.start < SHORTEST_DOUBT_S) continue;
        if (!qf_span_add(out, part, join_s)) return false;
        join_s = SAME_FINDING_S;
    }
    return true;
}

/* The parts of the unreadable spans in which the wary path has a state. */
static bool find_doubts(const qf_signal_evidence *evidence, const uint8_t *wary, qf_signal_state state,
                        const qf_span_list *unreadable, qf_span_list *out)
{
    qf_span_list runs = {0};
    bool found = find_runs(evidence, wary, state, &runs);
    for (size_t i = 0; found && i < unreadable->count; i++)
        found = add_parts_within(&runs, unreadable->spans[i], out);
    free(runs.spans);
    return found;
}

bool qf_find_signal_spans(const qf_signal_evidence *evidence, const uint8_t *likeliest, const uint8_t *wary,
                          qf_assessment *out)
{
    return find_runs(evidence, likeliest, QF_SIGNAL_VF, &out->fibrillation) &&
           find_runs(evidence, likeliest, QF_SIGNAL_STANDSTILL, &out->standstill) &&
           find_unreadable(evidence, likeliest, out) &&
           qf_sink_islands(evidence, likeliest, &out->unreadable) &&
           find_doubts(evidence, wary, QF_SIGNAL_STANDSTILL, &out->unreadable, &out->silent) &&
           find_doubts(evidence, wary, QF_SIGNAL_VF, &out->unreadable, &out->doubtful);
}

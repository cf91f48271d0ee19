/* From the probabilities of each beat and the verdict of each strip to labels, spans and one rhythm. */
#include <stdlib.h>

#include "holter/evidence/atria/steps.h"

/* AF starts and ends where that pays at least this many certain beats. */
#define SWITCH_COST 3.0f
#define AF_TAIL_BEATS 8
#define STRIP_S 30.0
/* In an unreadable strip a beat speaks faintly against AF at best: AF may last through noise, but not start.
 */
#define MOST_AF_IN_NOISE 0.49f
/* With this much readable signal, a recording has a rhythm however much else is unreadable. */
#define ENOUGH_READABLE_S 3600.0
/* A long recording with this much AF is not called sinus rhythm. */
#define NOTABLE_AF_S 30.0
/* Nor is one with so many V beats in a row. */
#define SUSTAINED_RUN_BEATS 30

static void forget_intervals_across(const qf_rhythm_evidence *evidence, const qf_span_list *list,
                                    qf_rhythm_beat *beats)
{
    size_t beat = 0;
    for (size_t i = 0; i < list->count; i++) {
        while (beat < evidence->count && qf_beat_time_s(evidence, beat) <= list->spans[i].start) beat++;
        if (beat < evidence->count) beats[beat].interval_s = 0;
    }
}

static void measure_intervals(const qf_rhythm_evidence *evidence, qf_rhythm_beat *beats)
{
    for (size_t i = 1; i < evidence->count; i++)
        beats[i].interval_s = (float)((double)(evidence->sample[i] - evidence->sample[i - 1]) / evidence->fs);
    forget_intervals_across(evidence, &evidence->assessment->unreadable, beats);
    forget_intervals_across(evidence, &evidence->assessment->fibrillation, beats);
}

/* The path through "AF" and "not AF" that agrees best with the beats, when each switch has a cost. `lead` is
 * how much better the best path that ends in AF does than the best that does not. Where it exceeds the cost,
 * the beats since the last such place are settled. */
static void settle_af(qf_rhythm_beat *beats, size_t count)
{
    float lead = 0;
    size_t settled = 0;
    for (size_t i = 0; i < count; i++) {
        lead += 2 * beats[i].af - 1;
        if (fabsf(lead) < SWITCH_COST && i + 1 < count) continue;
        for (; settled <= i; settled++) beats[settled].in_af = lead > 0;
        lead = qf_clamp(lead, -SWITCH_COST, SWITCH_COST);
    }
}

/* The last few beats of AF may pass for a run of S beats. */
static void join_runs_to_af(qf_rhythm_beat *beats, size_t count)
{
    for (size_t end = 1; end < count; end++) {
        if (!beats[end - 1].in_af || beats[end].in_af) continue;
        const size_t limit = QF_MIN(end + AF_TAIL_BEATS, count);
        for (size_t i = end + 1; i < limit && beats[i].interval_s > 0; i++)
            if (beats[i - 1].ectopic > 0.5f && beats[i].ectopic > 0.5f)
                while (end <= i) beats[end++].in_af = true;
    }
}

/* The strip network has the last word on a single strip, so that its rhythm and its spans agree. */
static void agree_with_strip(qf_rhythm rhythm, qf_rhythm_beat *beats, size_t count)
{
    size_t in_af = 0;
    for (size_t i = 0; i < count; i++) in_af += beats[i].in_af;
    const bool mostly_af = 2 * in_af > count;
    const bool partly_af_is_possible = rhythm == QF_RHYTHM_OTHER && !mostly_af;
    const bool onset_is_clear =
        rhythm == QF_RHYTHM_AF && mostly_af && (float)(count - in_af) > 2 * SWITCH_COST;
    if (partly_af_is_possible || onset_is_clear) return;
    for (size_t i = 0; i < count; i++) beats[i].in_af = rhythm == QF_RHYTHM_AF;
}

/* The signal that is readable around a beat without a break. */
static qf_time_span readable_around(const qf_rhythm_evidence *evidence, double time_s)
{
    const qf_span_list *lists[] = {&evidence->assessment->unreadable, &evidence->assessment->fibrillation};
    qf_time_span readable = {0, evidence->duration_s};
    for (int i = 0; i < 2; i++) {
        const size_t next = qf_span_after(lists[i], time_s);
        if (next > 0) readable.start = QF_MAX(readable.start, lists[i]->spans[next - 1].end);
        if (next < lists[i]->count) readable.end = QF_MIN(readable.end, lists[i]->spans[next].start);
    }
    return readable;
}

/* A span covers the intervals before its beats, and reaches an end of the readable signal that it borders. */
static bool list_af(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats, qf_span_list *af)
{
    for (size_t first = 0, after; first < evidence->count; first = after) {
        after = first + 1;
        if (!beats[first].in_af) continue;
        while (after < evidence->count && beats[after].in_af && beats[after].interval_s > 0) after++;
        qf_time_span span = readable_around(evidence, qf_beat_time_s(evidence, first));
        if (beats[first].interval_s > 0) span.start = qf_beat_time_s(evidence, first - 1);
        if (after < evidence->count && beats[after].interval_s > 0)
            span.end = qf_beat_time_s(evidence, after - 1);
        if (span.end > span.start && !qf_span_add(af, span, 0)) return false;
    }
    return true;
}

static void judge_strips(const qf_kernels *kernels, const qf_rhythm_evidence *evidence, qf_rhythm_beat *beats,
                         double seconds[QF_RHYTHMS])
{
    const size_t strips = (size_t)(evidence->duration_s / STRIP_S + 0.5);
    const double length_s = evidence->duration_s / (double)strips;
    qf_beat_range range = {0, 0};
    for (size_t i = 0; i < strips; i++) {
        const qf_time_span strip = {(double)i * length_s, (double)(i + 1) * length_s};
        range.first = range.after;
        while (range.after < evidence->count && qf_beat_time_s(evidence, range.after) < strip.end)
            range.after++;
        const qf_rhythm rhythm = qf_rhythm_of_strip(kernels, evidence, beats, range, strip);
        seconds[rhythm] += length_s;
        if (rhythm != QF_RHYTHM_UNREADABLE) continue;
        for (size_t at = range.first; at < range.after; at++)
            beats[at].af = QF_MIN(beats[at].af, MOST_AF_IN_NOISE);
    }
}

static bool holds_sustained_run(const qf_rhythm_evidence *evidence)
{
    int run = 0;
    for (size_t i = 0; i < evidence->count && run < SUSTAINED_RUN_BEATS; i++)
        run = evidence->label[i] == 'V' ? run + 1 : 0;
    return run >= SUSTAINED_RUN_BEATS;
}

static qf_rhythm rhythm_of_long_recording(const qf_rhythm_evidence *evidence, const qf_span_list *af,
                                          const double seconds[QF_RHYTHMS])
{
    const qf_time_span whole = {0, evidence->duration_s};
    const double readable_s = evidence->duration_s - seconds[QF_RHYTHM_UNREADABLE];
    const double af_s = qf_spans_covered_s(af, whole);
    const bool dangerous = evidence->assessment->fibrillation.count || holds_sustained_run(evidence);
    if (readable_s < seconds[QF_RHYTHM_UNREADABLE] && readable_s < ENOUGH_READABLE_S)
        return dangerous ? QF_RHYTHM_OTHER : QF_RHYTHM_UNREADABLE;
    if (2 * af_s >= readable_s) return QF_RHYTHM_AF;
    if (dangerous || af_s >= NOTABLE_AF_S || 2 * seconds[QF_RHYTHM_SINUS] < readable_s)
        return QF_RHYTHM_OTHER;
    return QF_RHYTHM_SINUS;
}

static bool decide(const qf_kernels *kernels, const qf_rhythm_evidence *evidence, qf_rhythm_beat *beats,
                   qf_span_list *af, qf_rhythm *rhythm)
{
    measure_intervals(evidence, beats);
    if (!qf_rhythm_weigh_beats(kernels, evidence, beats)) return false;

    const bool is_long = evidence->duration_s > QF_LONGEST_STRIP_S;
    double seconds[QF_RHYTHMS] = {0};
    *rhythm = QF_RHYTHM_UNREADABLE;
    if (evidence->atrial && is_long) judge_strips(kernels, evidence, beats, seconds);
    settle_af(beats, evidence->count);
    join_runs_to_af(beats, evidence->count);
    if (evidence->atrial && !is_long) {
        const qf_beat_range all = {0, evidence->count};
        *rhythm = qf_rhythm_of_strip(kernels, evidence, beats, all, (qf_time_span){0, evidence->duration_s});
        agree_with_strip(*rhythm, beats, evidence->count);
    }

    for (size_t i = 0; i < evidence->count; i++)
        if (evidence->label[i] == 'N' && !beats[i].in_af && beats[i].ectopic > 0.5f) evidence->label[i] = 'S';
    qf_rhythm_follow_paroxysms(evidence, beats);
    if (!list_af(evidence, beats, af)) return false;
    if (evidence->atrial && is_long) *rhythm = rhythm_of_long_recording(evidence, af, seconds);
    return true;
}

bool qf_rhythm_decide(const qf_kernels *kernels, const qf_rhythm_evidence *evidence, qf_span_list *af,
                      qf_rhythm *rhythm)
{
    if (!evidence->count) {
        *rhythm = evidence->assessment->fibrillation.count ? QF_RHYTHM_OTHER : QF_RHYTHM_UNREADABLE;
        return true;
    }
    qf_rhythm_beat *beats = calloc(evidence->count, sizeof *beats);
    const bool done = beats && decide(kernels, evidence, beats, af, rhythm);
    free(beats);
    return done;
}

/* Of a strip that is too noisy for a rhythm, only the clean parts and the dangerous ones stay readable.
 * Where no shape ever repeats, neither is believed. */
#include <stdlib.h>

#include "holter/ventricular.h"
#include "steps.h"

#define CLEAN_QUALITY 0.85f
#define SHORTEST_CLEAN_S 5.0

static bool is_clean(const qf_rhythm_evidence *evidence, size_t beat)
{
    const qf_assessment *assessment = evidence->assessment;
    const size_t second = QF_MIN((size_t)qf_beat_time_s(evidence, beat), assessment->seconds - 1);
    return evidence->proven.count && evidence->confidence[beat] >= QF_SURE &&
           assessment->quality[second] >= CLEAN_QUALITY;
}

static bool is_ventricular(const qf_rhythm_evidence *evidence, size_t beat)
{
    return evidence->proven.count && evidence->label[beat] == 'V' && evidence->confidence[beat] >= QF_SURE;
}

/* The last beat of a clean part, a V run or a pause that starts at `first`; `first` if none does. */
static size_t kept_until(const qf_rhythm_evidence *evidence, size_t first)
{
    size_t after = first;
    while (after < evidence->count && is_clean(evidence, after)) after++;
    const double first_s = qf_beat_time_s(evidence, first);
    if (after > first && qf_beat_time_s(evidence, after - 1) - first_s >= SHORTEST_CLEAN_S) return after - 1;
    after = first;
    while (after < evidence->count && is_ventricular(evidence, after)) after++;
    if (after - first >= QF_RUN_BEATS) return after - 1;
    const bool has_next = first + 1 < evidence->count;
    const qf_time_span interval = {first_s, has_next ? qf_beat_time_s(evidence, first + 1) : first_s};
    const bool is_quiet = qf_spans_covered_s(&evidence->assessment->unreadable, interval) == 0;
    return first + (is_quiet && interval.end - interval.start >= QF_PAUSE_S);
}

/* Adds a span to `out`, after those of `old` that start before it. */
static bool add_in_order(const qf_span_list *old, size_t *next, qf_time_span span, qf_span_list *out)
{
    for (; *next < old->count && old->spans[*next].start <= span.start; ++*next)
        if (!qf_span_add(out, old->spans[*next], 0)) return false;
    return span.end <= span.start || qf_span_add(out, span, 0);
}

static bool list_unreadable(const qf_rhythm_evidence *evidence, qf_span_list *out)
{
    const qf_span_list *old = &evidence->assessment->unreadable;
    size_t next = 0;
    double start_s = 0;
    for (size_t first = 0; first < evidence->count;) {
        const size_t last = kept_until(evidence, first);
        if (last == first) {
            first++;
            continue;
        }
        const qf_time_span before = {start_s, qf_beat_time_s(evidence, first) - QF_BEAT_MARGIN_S};
        if (!add_in_order(old, &next, before, out)) return false;
        start_s = qf_beat_time_s(evidence, last) + QF_BEAT_MARGIN_S;
        first = last;
    }
    const double end_s = evidence->duration_s;
    return add_in_order(old, &next, (qf_time_span){start_s, end_s}, out) &&
           add_in_order(old, &next, (qf_time_span){end_s, end_s}, out);
}

bool qf_rhythm_widen_unreadable(const qf_rhythm_evidence *evidence, qf_assessment *assessment)
{
    if (evidence->duration_s > QF_LONGEST_STRIP_S || evidence->count < QF_FEWEST_BEATS) return true;
    qf_span_list widened = {0};
    if (!list_unreadable(evidence, &widened)) {
        free(widened.spans);
        return false;
    }
    for (size_t second = 0; second < assessment->seconds; second++) {
        const qf_time_span time = {(double)second, fmin((double)second + 1, evidence->duration_s)};
        const double readable_s = time.end - time.start - qf_spans_covered_s(&assessment->unreadable, time);
        const double left_s = time.end - time.start - qf_spans_covered_s(&widened, time);
        if (left_s < readable_s) assessment->quality[second] *= left_s > 0 ? (float)(left_s / readable_s) : 0;
    }
    free(assessment->unreadable.spans);
    assessment->unreadable = widened;
    return true;
}

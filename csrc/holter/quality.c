/* The recording is cut into intervals by its beats and its spans of fibrillation, and each interval is
 * judged by the detector's stretches that it touches. docs/quality.md has the rules. */
#include "quality.h"

#include <math.h>
#include <stdlib.h>

#include "islands.h"
#include "opening.h"
#include "standstill.h"
#include "ventricular.h"

#define HEAVY_DOUBT 0.3f
#define HEAVY_NOISE 0.22f
#define LARGEST_NOISE 10.0f
/* The most of each that a pause may hold, unless the watch sees a standstill. */
#define QUIET_DOUBT 0.5f
#define QUIET_NOISE 0.2f
#define QUIET_PEAK 0.6f
#define LIVE_SHARE 0.95f
/* A beat shows in the stretches from this long before its mark to this long after. */
#define BEAT_HEAD_S 0.2
#define BEAT_TAIL_S 0.45
/* An interval could also hide a beat if it is this many times the usual one. */
#define LONG_RATIO 1.6
#define USUAL_RADIUS 8 /* beats */
#define LONGEST_CYCLE_S 1.0
/* A longer silence is far more often a loose electrode than an asystole. */
#define LONGEST_PAUSE_S 60.0
/* Before the first beat and after the last, and beside fibrillation, this much is ordinary. */
#define OPEN_INTERVAL_S 3.0
/* A few beats between two bad spans do not split them. */
#define SHORTEST_READABLE_S 2.0
/* The noise, relative to the QRS, at which quality is a half. */
#define HALF_QUALITY_NOISE 0.3f

typedef struct {
    double start, end;
    bool from_beat, to_beat; /* otherwise an end of the recording or of fibrillation */
    size_t next_beat;        /* the first that is not before its end */
} interval;

/* What the stretches and gaps say of an interval. */
typedef struct {
    size_t first, after; /* the stretches that it touches */
    bool missing, noisy, constant;
} evidence;

typedef struct {
    const qf_detection *detection;
    qf_assessment *out;
    size_t stretch, gap; /* the first of each that is not over */
    /* A doubtful beat does not end bad signal, so intervals are chained from one sure beat to the next. */
    double chain_start;
    bool chain_open, chain_bad;
} walk;

static float noise_of(const qf_stretch *stretch)
{
    return QF_MIN(stretch->noise, LARGEST_NOISE);
}

static bool is_ventricular(const qf_stretch *stretch)
{
    return stretch->verdict == QF_TACHYCARDIA || stretch->verdict == QF_FIBRILLATION;
}

/* Whether noise hides the beats of stretch i. */
static bool is_heavy(const qf_detection *detection, size_t i)
{
    const qf_stretch *stretches = detection->stretches;
    if (stretches[i].verdict != QF_ORDINARY) return stretches[i].verdict == QF_ARTEFACT;
    float doubt = 0;
    float noise = 0;
    const ptrdiff_t last = (ptrdiff_t)detection->stretch_count - 1;
    for (ptrdiff_t offset = -2; offset <= 2; offset++) {
        const qf_stretch *near = stretches + QF_MAX(QF_MIN((ptrdiff_t)i + offset, last), 0);
        if (is_ventricular(near) || near->verdict == QF_STANDSTILL) continue;
        doubt += near->doubt;
        noise += offset >= -1 && offset <= 1 ? noise_of(near) : 0;
    }
    return doubt > 5 * HEAVY_DOUBT && noise > 3 * HEAVY_NOISE;
}

static evidence gather(walk *w, const interval *span)
{
    const qf_detection *detection = w->detection;
    const size_t count = detection->stretch_count;
    while (w->stretch + 1 < count && qf_stretch_start_s(detection, w->stretch + 1) <= span->start)
        w->stretch++;
    while (w->gap < detection->gaps.count && detection->gaps.spans[w->gap].end < span->start) w->gap++;
    evidence found = {.first = w->stretch, .after = w->stretch};
    found.missing = w->gap < detection->gaps.count && detection->gaps.spans[w->gap].start <= span->end;
    for (; found.after < count && qf_stretch_start_s(detection, found.after) <= span->end; found.after++) {
        found.noisy |= is_heavy(detection, found.after);
        found.constant |= detection->stretches[found.after].live < LIVE_SHARE && found.after + 1 < count;
    }
    return found;
}

/* Whether a long interval holds noise, large deflections or doubtful beats. */
static bool is_restless(const qf_detection *detection, const interval *span, const evidence *found)
{
    float noise = 0;
    float doubt = 0;
    for (size_t i = found->first; i < found->after; i++) {
        const qf_stretch *stretch = detection->stretches + i;
        const bool clear = qf_stretch_start_s(detection, i) >= span->start + BEAT_TAIL_S &&
                           qf_stretch_start_s(detection, i + 1) < span->end - BEAT_HEAD_S;
        if (stretch->verdict == QF_STANDSTILL || is_ventricular(stretch)) continue;
        if (clear && stretch->peak > QUIET_PEAK) return true;
        noise += noise_of(stretch);
        doubt += stretch->doubt;
    }
    return noise > QUIET_NOISE * (float)(found->after - found->first) || doubt > QUIET_DOUBT;
}

static bool could_hide_beat(const qf_detection *detection, const interval *span)
{
    const double length = span->end - span->start;
    if (!span->from_beat || !span->to_beat) return length > OPEN_INTERVAL_S;
    if (length > QF_LONG_INTERVAL_S) return true;
    const size_t first = span->next_beat > USUAL_RADIUS ? span->next_beat - USUAL_RADIUS : 1;
    const size_t after = QF_MIN(span->next_beat + USUAL_RADIUS + 1, detection->beat_count);
    double total = 0;
    for (size_t i = first; i < after; i++)
        total += fmin((double)(detection->beats[i].sample - detection->beats[i - 1].sample) / detection->fs,
                      QF_LONG_INTERVAL_S);
    return length * (double)(after - first) > LONG_RATIO * total;
}

/* A tachycardia at the amplifier's rails can lack samples in every cycle, and must stay one run. */
static bool is_cycle(const qf_detection *detection, const interval *span)
{
    if (!span->from_beat || !span->to_beat || span->end - span->start > LONGEST_CYCLE_S) return false;
    return detection->beats[span->next_beat - 1].ventricular && detection->beats[span->next_beat].ventricular;
}

static bool add_unreadable(walk *w, qf_time_span span)
{
    const qf_span_list *unreadable = &w->out->unreadable;
    const qf_span_list *fibrillation = &w->out->fibrillation;
    double join_s = SHORTEST_READABLE_S;
    const double last_end = unreadable->count ? unreadable->spans[unreadable->count - 1].end : 0;
    if (span.start - last_end <= join_s)
        for (size_t i = 0; i < fibrillation->count; i++)
            if (fibrillation->spans[i].start >= last_end && fibrillation->spans[i].end <= span.start)
                join_s = 0;
    return span.end <= span.start || qf_span_add(&w->out->unreadable, span, join_s);
}

static bool judge(walk *w, const interval *span)
{
    const qf_detection *detection = w->detection;
    const double length = span->end - span->start;
    const double margin = fmin(QF_BEAT_MARGIN_S, length / 3);
    const qf_time_span inner = {span->start + (span->from_beat ? margin : 0),
                                span->end - (span->to_beat ? margin : 0)};
    const evidence found = gather(w, span);
    const bool restless = length > QF_LONG_INTERVAL_S && is_restless(detection, span, &found);
    const bool endless = length > LONGEST_PAUSE_S || !span->from_beat || !span->to_beat;
    const bool empty = !detection->beat_count && !w->out->fibrillation.count;
    const bool interrupted = found.missing && !is_cycle(detection, span);
    const bool bad = empty || interrupted || found.noisy ||
                     ((restless || found.constant || endless) && could_hide_beat(detection, span));
    if (bad && length > QF_LONG_INTERVAL_S) {
        const bool quiet = !found.missing && (found.constant || !restless) && span->start > 0;
        if (quiet && !qf_span_add(&w->out->silent, inner, 0)) return false;
    }

    if (!w->chain_open) w->chain_start = inner.start;
    w->chain_bad = bad || (w->chain_open && w->chain_bad);
    w->chain_open = span->to_beat && detection->beats[span->next_beat].confidence < QF_SURE_CONFIDENCE &&
                    !detection->beats[span->next_beat].ventricular;
    return w->chain_open || !w->chain_bad || add_unreadable(w, (qf_time_span){w->chain_start, inner.end});
}

/* Moves the first interval on to the first true beat. */
static bool skip_opening_standstill(walk *w, interval *span)
{
    const ptrdiff_t first = qf_beat_after_opening_standstill(w->detection);
    if (first < 0) return true;
    const double first_s = qf_beat_s(w->detection, (size_t)first);
    if (w->out->fibrillation.count && w->out->fibrillation.spans[0].start < first_s) return true;
    *span = (interval){.start = first_s, .from_beat = true, .next_beat = (size_t)first + 1};
    const qf_time_span opening = {0, first_s - QF_BEAT_MARGIN_S};
    return qf_span_add(&w->out->silent, opening, 0) && add_unreadable(w, opening);
}

static bool judge_intervals(const qf_detection *detection, qf_assessment *out)
{
    walk w = {.detection = detection, .out = out};
    interval span = {0};
    const double duration_s = (double)detection->length / detection->fs;
    if (!skip_opening_standstill(&w, &span)) return false;
    for (size_t episode = 0;;) {
        const bool beats_left = span.next_beat < detection->beat_count;
        span.end = beats_left ? qf_beat_s(detection, span.next_beat) : duration_s;
        const bool fibrillates =
            episode < out->fibrillation.count && out->fibrillation.spans[episode].start < span.end;
        if (fibrillates) span.end = out->fibrillation.spans[episode].start;
        span.to_beat = beats_left && !fibrillates;
        if (!judge(&w, &span)) return false;
        if (!beats_left && !fibrillates) return true;
        span.start = fibrillates ? out->fibrillation.spans[episode++].end : span.end;
        span.from_beat = span.to_beat;
        span.next_beat += span.to_beat;
    }
}

static float quality_of(const qf_stretch *stretch)
{
    if (is_ventricular(stretch)) return stretch->danger;
    const float noise = noise_of(stretch) / HALF_QUALITY_NOISE;
    return stretch->live / ((1 + noise * noise * noise * noise) * (1 + stretch->doubt));
}

/* Each second has the quality of the stretch at its middle, less its unreadable share. */
static bool rate_seconds(const qf_detection *detection, qf_assessment *out)
{
    const double duration_s = (double)detection->length / detection->fs;
    out->seconds = (size_t)ceil(duration_s);
    out->quality = calloc(out->seconds + 1, sizeof(float));
    if (!out->quality) return false;
    for (size_t second = 0, i = 0; second < out->seconds && detection->stretch_count; second++) {
        while (i + 1 < detection->stretch_count &&
               qf_stretch_start_s(detection, i + 1) <= (double)second + 0.5)
            i++;
        out->quality[second] = quality_of(detection->stretches + i);
    }
    for (size_t n = 0; n < out->unreadable.count; n++) {
        const qf_time_span span = out->unreadable.spans[n];
        for (size_t second = (size_t)span.start; second < out->seconds && (double)second < span.end;
             second++) {
            const double start = (double)second;
            const double end = fmin(start + 1, duration_s);
            out->quality[second] *=
                (float)(1 - (fmin(span.end, end) - fmax(span.start, start)) / (end - start));
        }
    }
    return true;
}

bool qf_assess(const qf_detection *detection, qf_assessment *out)
{
    *out = (qf_assessment){0};
    return qf_find_fibrillation(detection, &out->fibrillation) && judge_intervals(detection, out) &&
           qf_sink_islands(detection, &out->unreadable) &&
           qf_find_standstill(detection, &out->unreadable, &out->silent) &&
           qf_find_doubtful(detection, &out->unreadable, &out->doubtful) && rate_seconds(detection, out);
}

void qf_assessment_free(qf_assessment *assessment)
{
    free(assessment->unreadable.spans);
    free(assessment->silent.spans);
    free(assessment->doubtful.spans);
    free(assessment->fibrillation.spans);
    free(assessment->quality);
}

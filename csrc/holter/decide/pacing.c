#include "pacing.h"

#include <math.h>
#include <stdlib.h>

#include "viterbi.h"

/* These costs define what is listed: a span has at least three paced beats, goes on through up to two of the
 * patient's own, and is split for ten beats of other chambers. A paced beat outside a span costs 1. */
enum { UNPACED = QF_CHAMBERS, STATES };
#define START_OR_END_COST 1.4f
#define OTHER_CHAMBER_COST 0.3f
#define UNSEEN_SPIKE_COST 0.01f
#define CHANGE_OF_CHAMBER_COST 1.45f
#define LONGEST_PACED_INTERVAL_S 3.0

/* A pacemaker is proven by so many beats in a row that its pulses drive with one lead. */
#define PROOF_BEATS 4
/* A pulse has failed if it comes at least this share of the pacemaker's interval after the last beat, ... */
#define DUE 0.8
/* ... is within this factor of the height of those that captured, ... */
#define LIKE_HEIGHT 5.0f
/* ... and is followed by less than this multiple of what followed those. */
#define VENTRICULAR_RESPONSE 0.6f
#define ATRIAL_RESPONSE 2.0f
/* In unreadable signal it must also keep the pacemaker's interval, within this share. */
#define SAME_INTERVAL 0.08
#define PULSES_A_CYCLE 2
#define REFERENCE_GAIN 0.25f
/* A span of failure reaches from beat to beat, but no further than this from its pulses. */
#define FAILURE_REACH_S 2.0

static double time_of(const qf_pulsed_beats *beats, size_t beat)
{
    return (double)beats->sample[beat] / beats->fs;
}

static int chamber_of(const qf_drive *drive, bool paced)
{
    if (drive->atrial) return paced ? QF_DUAL : QF_ATRIAL;
    if (!paced) return UNPACED;
    return drive->ventricular_lead ? QF_VENTRICULAR_ONLY : QF_CHAMBER_UNKNOWN;
}

static float cost_of(int state, int seen)
{
    if (state == seen) return 0;
    if (state == UNPACED || seen == UNPACED) return 1;
    return seen == QF_CHAMBER_UNKNOWN && state != QF_ATRIAL ? UNSEEN_SPIKE_COST : OTHER_CHAMBER_COST;
}

/* Turns each beat's chamber into that of its span. */
static bool smooth_chambers(uint8_t *chambers, size_t count)
{
    float change[STATES][STATES];
    float costs[STATES][STATES];
    for (int from = 0; from < STATES; from++) {
        for (int to = 0; to < STATES; to++) {
            change[from][to] = from == UNPACED || to == UNPACED ? START_OR_END_COST : CHANGE_OF_CHAMBER_COST;
            costs[from][to] = cost_of(to, from);
        }
        change[from][from] = 0;
    }
    qf_decoder decoder;
    if (!qf_decoder_start(&decoder, STATES, count)) return false;
    for (size_t beat = 0; beat < count; beat++) qf_decoder_step(&decoder, change[0], costs[chambers[beat]]);
    qf_decoder_finish(&decoder, chambers);
    return true;
}

static bool list_spans(const qf_pulsed_beats *beats, const uint8_t *chambers, qf_span_list *of_chamber)
{
    for (size_t beat = 1; beat < beats->count; beat++) {
        if (chambers[beat] == UNPACED || chambers[beat - 1] == UNPACED) continue;
        const qf_time_span interval = {time_of(beats, beat - 1), time_of(beats, beat)};
        if (interval.end - interval.start > LONGEST_PACED_INTERVAL_S) continue;
        if (!qf_span_add(of_chamber + chambers[beat], interval, 0)) return false;
    }
    return true;
}

static bool find_paced_rhythm(const qf_pulsed_beats *beats, const qf_drive *drives, qf_span_list *of_chamber)
{
    uint8_t *chambers = malloc(beats->count + 1);
    if (!chambers) return false;
    bool any = false;
    for (size_t beat = 0; beat < beats->count; beat++) {
        chambers[beat] = (uint8_t)chamber_of(drives + beat, beats->paced[beat]);
        any |= chambers[beat] != UNPACED;
    }
    const bool done =
        !any || (smooth_chambers(chambers, beats->count) && list_spans(beats, chambers, of_chamber));
    free(chambers);
    return done;
}

/* The pacemaker, as its recent captures show it. Sizes are as in a qf_pulse. */
typedef struct {
    double interval_s; /* 0 until it is proven */
    double lead_s;     /* of its pulse, before the beat's mark */
    float height;
    float largest_failed_response;
} pacemaker;

static bool proves_pacemaker(const qf_drive *drives, size_t last)
{
    if (last + 1 < PROOF_BEATS) return false;
    for (size_t beat = last + 1 - PROOF_BEATS; beat <= last; beat++) {
        const bool by_atria = drives[last].atrial && drives[beat].atrial;
        if (!by_atria && !qf_same_lead(drives[beat].ventricular_lead, drives[last].ventricular_lead))
            return false;
    }
    return true;
}

static void follow_pacemaker(pacemaker *known, const qf_pulsed_beats *beats, const qf_drive *drives,
                             size_t last)
{
    const qf_pulse *pulse = beats->pulses->pulses + drives[last].last_pulse;
    const float factor = drives[last].ventricular_lead ? VENTRICULAR_RESPONSE : ATRIAL_RESPONSE;
    const float response = pulse->response + QF_PULSE_LOG_STEPS * logf(factor);
    const float gain = known->interval_s > 0 ? REFERENCE_GAIN : 1;
    if (pulse->response == INT16_MAX) return;
    known->height += gain * (pulse->height - known->height);
    known->largest_failed_response += gain * (response - known->largest_failed_response);
    known->lead_s = time_of(beats, last) - pulse->tick * QF_PULSE_TICK_S;
    /* The shortest, since a failure may lie in any. */
    known->interval_s = INFINITY;
    for (size_t beat = last + 2 - PROOF_BEATS; beat <= last; beat++)
        known->interval_s = fmin(known->interval_s, time_of(beats, beat) - time_of(beats, beat - 1));
}

static bool covers(const qf_span_list *spans, double time_s)
{
    size_t next = qf_span_after(spans, time_s);
    return qf_lies_inside(spans, &next, time_s);
}

/* Spikes alone can pass for an electrode that is off, but one that is off shows no pacemaker. */
static bool keeps_time(const qf_pulse *pulse, const qf_pulse *first, const pacemaker *known)
{
    for (ptrdiff_t back = 1; back <= QF_MIN(PULSES_A_CYCLE, pulse - first); back++) {
        const double interval_s = (pulse->tick - pulse[-back].tick) * QF_PULSE_TICK_S;
        if (fabs(interval_s / known->interval_s - 1) < SAME_INTERVAL) return true;
    }
    return false;
}

static bool has_failed(const qf_pulse *pulse, const qf_pulse *first, const pacemaker *known,
                       qf_time_span between, const qf_blind_spans *blind)
{
    const double time_s = pulse->tick * QF_PULSE_TICK_S;
    if (time_s - between.start < DUE * known->interval_s - known->lead_s) return false;
    if (between.end - time_s <= QF_ATRIAL_SPIKE_BEFORE_S) return false;
    if (fabsf(pulse->height - known->height) > QF_PULSE_LOG_STEPS * logf(LIKE_HEIGHT)) return false;
    if (pulse->response > known->largest_failed_response) return false;
    if (covers(blind->vf, time_s)) return false;
    return !covers(blind->unreadable, time_s) || covers(blind->silent, time_s) ||
           keeps_time(pulse, first, known);
}

static bool find_failures(const qf_pulsed_beats *beats, const qf_drive *drives, const qf_blind_spans *blind,
                          qf_span_list *failures)
{
    /* What comes before the first proof is judged by it. */
    pacemaker known = {0};
    for (size_t beat = 0; beat < beats->count && known.interval_s == 0; beat++) {
        if (proves_pacemaker(drives, beat)) follow_pacemaker(&known, beats, drives, beat);
    }
    if (known.interval_s == 0) return true;

    const qf_pulse *pulse = beats->pulses->pulses;
    const qf_pulse *last = pulse + beats->pulses->count;
    qf_time_span between = {0, 0};
    for (size_t beat = 0; beat <= beats->count; beat++) {
        if (beat < beats->count && beats->label[beat] == 'Q') continue;
        between = (qf_time_span){between.end, beat < beats->count ? time_of(beats, beat) : blind->end_s};
        for (; pulse < last && pulse->tick * QF_PULSE_TICK_S < between.end; pulse++) {
            if (!has_failed(pulse, beats->pulses->pulses, &known, between, blind)) continue;
            const double time_s = pulse->tick * QF_PULSE_TICK_S;
            const qf_time_span span = {fmax(between.start, time_s - FAILURE_REACH_S),
                                       fmin(between.end, time_s + FAILURE_REACH_S)};
            if (!qf_span_add(failures, span, 0)) return false;
        }
        if (beat < beats->count && proves_pacemaker(drives, beat))
            follow_pacemaker(&known, beats, drives, beat);
    }
    return true;
}

bool qf_decide_pacing(const qf_pulsed_beats *beats, const qf_blind_spans *blind, bool *paced, qf_pacing *out)
{
    qf_drive *drives = malloc((beats->count + 1) * sizeof *drives);
    if (!drives) return false;
    qf_find_drives(beats, drives);
    const bool done = find_paced_rhythm(beats, drives, out->rhythm) &&
                      find_failures(beats, drives, blind, &out->failure_to_capture);
    for (size_t beat = 0; beat < beats->count; beat++) paced[beat] |= drives[beat].atrial;
    free(drives);
    return done;
}

/* Deep inside a long supraventricular tachycardia nothing is premature, and the beat network sees only a
 * fast, steady rhythm. Such a run is found by its abrupt start or end, and followed from there. */
#include "holter/evidence/atria/steps.h"

#define SLOWEST_INTERVAL_S 0.54f
/* A run this fast may change the dominant beat. Where a slower one does, two recordings may have been joined.
 */
#define SLOWEST_CHANGED_INTERVAL_S 0.47f
/* The rhythm outside the run is slower by this factor, at once. */
#define ABRUPTNESS 1.2f
/* A run that the network did not label must start with a step by this factor between two beats, and end
 * abruptly. A large step is enough at either edge. */
#define STEP 1.3f
#define LARGE_STEP 1.5f
/* An interval that doubles this exactly holds a blocked beat, or a missed one. */
#define DOUBLING_TOLERANCE 0.04f
/* An edge is judged by so many beats to either side. */
#define EDGE_BEATS 10
#define FEWEST_LABELLED 8
/* The intervals of a run stay within this factor of its own. */
#define STEADINESS 1.12f
/* A rate that drifts by more than this factor wears off gradually, as sinus tachycardia does. */
#define LARGEST_DRIFT 1.3f
/* Ectopy comes earlier than the beat before it, or is followed by a longer interval, by this factor at least.
 */
#define LEAST_EDGE 1.05f
/* AF within this many beats of a run makes it flutter. */
#define AF_REACH 20
/* A rate that so many N beats keep up is the sinus node's. */
#define LASTING_BEATS 24
/* The run's own interval is a mean over about this many beats. */
#define FOLLOWED_BEATS 16

typedef struct {
    char *label;
    const qf_rhythm_beat *beats;
    const qf_atrial_row *atrial;
    ptrdiff_t count;
    ptrdiff_t step; /* 1 to follow runs from their starts, -1 from their ends */
} walk;

typedef enum { SLOWS_ABRUPTLY, OUTLASTS_RECORDING, IS_NO_PAROXYSM } outcome;

static bool inside(const walk *w, ptrdiff_t at)
{
    return at >= 0 && at < w->count;
}

/* The median of five intervals from `at` on, which passes over an ectopic beat and its pause. 0 at an end. */
static float interval_from(const walk *w, ptrdiff_t at)
{
    if (!inside(w, at) || !inside(w, at + 4 * w->step)) return 0;
    float intervals_s[5];
    for (int i = 0; i < 5; i++) intervals_s[i] = w->beats[at + i * w->step].interval_s;
    return qf_median_of_5(intervals_s);
}

/* Whether the beats from `first` on are fast, and border on a slower rhythm. */
static bool is_edge(const walk *w, ptrdiff_t first, float interval_s)
{
    if (interval_s == 0 || interval_s > SLOWEST_INTERVAL_S) return false;
    const bool may_be_joined = w->atrial && interval_s > SLOWEST_CHANGED_INTERVAL_S;
    for (ptrdiff_t at = first - 2; may_be_joined && at <= first + 2; at++)
        if (at > 0 && at < w->count && w->atrial[at].new_dominant) return false;
    return interval_from(w, first - 5 * w->step) > ABRUPTNESS * interval_s ||
           interval_from(w, first - 10 * w->step) > ABRUPTNESS * interval_s;
}

static bool is_labelled(const walk *w, ptrdiff_t first)
{
    int labelled = 0;
    for (int i = 0; i < EDGE_BEATS; i++) labelled += w->label[first + i * w->step] == 'S';
    return w->label[first] == 'S' && labelled >= FEWEST_LABELLED;
}

/* The nearest interval outside the run that lies between two own beats; 0 if there is none nearby. */
static float own_interval_outside(const walk *w, ptrdiff_t first)
{
    for (int i = 1; i <= EDGE_BEATS; i++) {
        const ptrdiff_t at = first - i * w->step;
        if (at > 0 && w->label[at] == 'N' && w->label[at - 1] != 'V') return w->beats[at].interval_s;
    }
    return 0;
}

/* The factor by which the rate changes between two beats, from a slower rhythm that is not AF to a steady
 * one at `first`; 0 if that is not what happens there. */
static float step_at(const walk *w, ptrdiff_t first, float interval_s)
{
    if (!inside(w, first - EDGE_BEATS * w->step) || w->label[first] == 'V') return 0;
    int steady = 0;
    float outside_s = 0;
    for (int i = 0; i < EDGE_BEATS; i++) {
        const qf_rhythm_beat *outer = w->beats + (first - (i + 1) * w->step);
        if (outer->in_af || outer->interval_s == 0) return 0;
        outside_s += outer->interval_s / EDGE_BEATS;
        const ptrdiff_t inner = first + i * w->step;
        const float ratio = w->beats[inner].interval_s / interval_s;
        steady += w->label[inner] != 'V' && ratio < STEADINESS && ratio * STEADINESS > 1;
    }
    if (steady < FEWEST_LABELLED) return 0;
    const float first_s = QF_MAX(w->beats[first].interval_s, interval_s);
    return fminf(outside_s / interval_s, own_interval_outside(w, first) / first_s);
}

static bool is_double(float longer_s, float shorter_s)
{
    return fabsf(2 * shorter_s - longer_s) < DOUBLING_TOLERANCE * longer_s;
}

static bool doubles_at(const walk *w, ptrdiff_t at)
{
    const float before_s = interval_from(w, at - 5 * w->step);
    const float after_s = interval_from(w, at);
    return is_double(before_s, after_s) || is_double(after_s, before_s);
}

static bool borders_on_af(const walk *w, ptrdiff_t edge)
{
    for (ptrdiff_t at = edge - AF_REACH; at <= edge + AF_REACH; at++)
        if (inside(w, at) && w->beats[at].in_af) return true;
    return false;
}

/* Moves `at` to where the run stops. */
static outcome follow(const walk *w, float first_interval_s, ptrdiff_t *at)
{
    float usual_s = first_interval_s;
    for (; inside(w, *at); *at += w->step) {
        if (w->beats[*at].in_af) return IS_NO_PAROXYSM;
        const float ahead_s = interval_from(w, *at);
        if (ahead_s == 0) continue;
        if (ahead_s > ABRUPTNESS * usual_s) {
            if (w->beats[*at].interval_s > ABRUPTNESS * usual_s) return SLOWS_ABRUPTLY;
            continue;
        }
        usual_s += (ahead_s - usual_s) / FOLLOWED_BEATS;
        if (usual_s > LARGEST_DRIFT * first_interval_s || LARGEST_DRIFT * usual_s < first_interval_s)
            return IS_NO_PAROXYSM;
    }
    return OUTLASTS_RECORDING;
}

static void follow_all(const walk *w)
{
    for (ptrdiff_t first = w->step > 0 ? 0 : w->count - 1; inside(w, first + EDGE_BEATS * w->step);
         first += w->step) {
        const float interval_s = interval_from(w, first + 3 * w->step);
        if (!is_edge(w, first, interval_s)) continue;
        const float step = step_at(w, first, interval_s);
        const bool is_certain = is_labelled(w, first) || (step > LARGE_STEP && !doubles_at(w, first));
        /* A sinus node slows more suddenly than it speeds up. */
        if (!is_certain && (step < STEP || w->step < 0)) continue;
        ptrdiff_t end = first + FEWEST_LABELLED * w->step;
        const outcome found = follow(w, interval_s, &end);
        const bool is_framed = found == SLOWS_ABRUPTLY && !(doubles_at(w, first) && doubles_at(w, end));
        const bool is_flutter = borders_on_af(w, first) || borders_on_af(w, end);
        if (!is_flutter && (is_framed || (is_certain && found != IS_NO_PAROXYSM)))
            for (ptrdiff_t at = first; at != end; at += w->step)
                if (w->label[at] == 'N') w->label[at] = 'S';
        first = end - w->step;
    }
}

/* Whether the beats from `first` on are no S beats, and none comes much later than `interval_s`. */
static bool rate_lasts(const walk *w, ptrdiff_t first, float interval_s)
{
    int pauses = 0;
    for (int i = 0; i < LASTING_BEATS; i++) {
        const ptrdiff_t at = first + i * w->step;
        if (!inside(w, at) || w->label[at] == 'S' || w->beats[at].in_af) return false;
        const bool is_late = w->beats[at].interval_s > STEADINESS * interval_s;
        if (is_late && (i < 3 || ++pauses > LASTING_BEATS / 6)) return false;
    }
    return true;
}

/* S beats that merge into a lasting rhythm at their own rate were only a change of the sinus rate. */
static void clear_changes_of_rate(const walk *w)
{
    int run = 0;
    for (ptrdiff_t at = w->step > 0 ? 0 : w->count - 1; inside(w, at); at += w->step) {
        if (w->label[at] == 'S') {
            run++;
            continue;
        }
        if (run >= 2 && rate_lasts(w, at, w->beats[at - w->step].interval_s))
            for (int i = 1; i <= run; i++) w->label[at - i * w->step] = 'N';
        run = 0;
    }
}

/* Whether one of the two intervals from `at` on is unknown, or longer than that of the run beside it
 * without being a blocked beat's. */
static bool is_longer(const walk *w, ptrdiff_t at, ptrdiff_t step)
{
    const float run_s = w->beats[at - step].interval_s;
    for (int i = 0; i < 2; i++, at += step) {
        if (!inside(w, at)) return true;
        const float interval_s = w->beats[at].interval_s;
        if (interval_s == 0 || (interval_s > LEAST_EDGE * run_s && !is_double(interval_s, run_s)))
            return true;
    }
    return false;
}

/* In a steady rhythm no beat is premature, whatever its P wave looks like. */
static void clear_runs_without_edge(const walk *w)
{
    for (ptrdiff_t first = 0, after; first < w->count; first = after) {
        after = first + 1;
        if (w->label[first] != 'S') continue;
        while (after < w->count && w->label[after] == 'S') after++;
        if (is_longer(w, first - 1, -1) || is_longer(w, after, 1)) continue;
        for (ptrdiff_t at = first; at < after; at++) w->label[at] = 'N';
    }
}

void qf_rhythm_follow_paroxysms(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats)
{
    walk w = {
        .label = evidence->label,
        .beats = beats,
        .atrial = evidence->atrial,
        .count = (ptrdiff_t)evidence->count,
        .step = 1,
    };
    clear_runs_without_edge(&w);
    follow_all(&w);
    w.step = -1;
    follow_all(&w);
    clear_changes_of_rate(&w);
    w.step = 1;
    clear_changes_of_rate(&w);
}

/* One network judges each lead, and a second part of it the strongest and the mean of their signs, so the
 * leads may be any and of any number. training/rhythm/flutter.py is its twin. */
#include "flutter.h"

#include <stdlib.h>

#include "engine/wave.h"
#include "nn/network.h"

#include "flutter_weights.inc"

#define WINDOW_S 10.2f
/* What is left at the end of a recording is scored if it is this long, or all there is. */
#define SHORTEST_WINDOW_S 5.0f
/* After so long without a beat, the open window may have left the rings. */
#define LONGEST_GAP_S 3.0f

/* After a window that was plainly no flutter, the next ones take its score: for five minutes while their
 * rate and P waves stay the same, and for one where there are no P waves to compare. */
#define ALWAYS_SCORED 7
#define PLAINLY_NOT (-2.5f)
#define MOST_SKIPPED_ALIKE 30
#define MOST_SKIPPED_UNLIKE 5
#define SAME_RATE 1.25f
#define ALIKE 0.7f
#define UNLIKE 0.4f
#define OUTLINED_BEATS 4
#define OUTLINE_START (-30)

#define SIGNS 16
enum { LEAD_HIDDEN, LEAD_SIGNS, WINDOW_HIDDEN, WINDOW_CLASSES };
enum { CLASS_NEITHER, CLASS_AF, CLASS_FLUTTER };

void qf_flutter_init(qf_flutter_scan *scan, const qf_kernels *kernels, const qf_wave_ring *waves, int leads,
                     double fs)
{
    *scan = (qf_flutter_scan){.kernels = kernels, .waves = waves, .leads = leads, .hop = qf_frame_hop(fs)};
    qf_cycle_combs_init(&scan->combs, (float)(PHASES * fs / scan->hop));
}

static qf_window_outline outline(const qf_flutter_scan *scan)
{
    enum { EACH = QF_OUTLINE / 2 };
    const qf_window_beats *beats = &scan->open;
    qf_window_outline out = {.interval = (float)beats->at[beats->count - 1] / (float)(beats->count - 1)};
    for (int lead = 0; lead < QF_MIN(scan->leads, 2); lead++) {
        for (int beat = beats->count - OUTLINED_BEATS; beat < beats->count; beat++) {
            const int64_t place = beats->start + beats->at[beat] + OUTLINE_START;
            const float *x = qf_wave_ring_at(scan->waves + lead, place);
            for (int i = 0; i < EACH; i++) out.p_slopes[lead * EACH + i] += x[2 * i + 2] - x[2 * i];
        }
    }
    return out;
}

static bool needs_score(qf_flutter_scan *scan, const qf_window_outline *now)
{
    const qf_window_outline *then = &scan->scored;
    const float *a = now->p_slopes;
    const float *b = then->p_slopes;
    const float likeness =
        2 * qf_dot(a, b, QF_OUTLINE) / (qf_dot(a, a, QF_OUTLINE) + qf_dot(b, b, QF_OUTLINE) + QF_NO_ENERGY);
    const bool lost_p_waves = scan->was_alike && likeness < UNLIKE;
    scan->was_alike = likeness > ALIKE;
    const qf_window_scores *found = &scan->found;
    if (found->count < ALWAYS_SCORED || found->scores[found->count - 1].flutter > PLAINLY_NOT) return true;
    const bool new_rate =
        now->interval > SAME_RATE * then->interval || then->interval > SAME_RATE * now->interval;
    return new_rate || lost_p_waves ||
           scan->skipped >= (likeness < UNLIKE ? MOST_SKIPPED_UNLIKE : MOST_SKIPPED_ALIKE);
}

static void run_layer(const qf_flutter_scan *scan, int layer, const float *x, float *out)
{
    qf_network_run_layer(scan->kernels, &qf_flutter_network, layer, x, 0, 1, out);
}

/* The largest of each sign over the leads, and then its mean. False if no lead shows anything. */
static bool pool_signs(const qf_flutter_scan *scan, float pooled[2 * SIGNS])
{
    int alive = 0;
    for (int lead = 0; lead < scan->leads; lead++) {
        qf_lead_inputs inputs;
        if (!qf_measure_periodicity(scan->kernels, &scan->combs, scan->waves + lead, &scan->open, &inputs))
            continue;
        qf_network_show(&qf_flutter_network, scan->open_sample, (const float *)&inputs,
                        QF_INPUT_COUNT(qf_lead_inputs));
        float hidden[QF_WIDEST_LAYER];
        float signs[SIGNS];
        run_layer(scan, LEAD_HIDDEN, (const float *)&inputs, hidden);
        run_layer(scan, LEAD_SIGNS, hidden, signs);
        for (int i = 0; i < SIGNS; i++) {
            pooled[i] = QF_MAX(pooled[i], signs[i]);
            pooled[SIGNS + i] += signs[i];
        }
        alive++;
    }
    for (int i = 0; alive && i < SIGNS; i++) pooled[SIGNS + i] /= (float)alive;
    return alive > 0;
}

static float log_odds_of(const float *chances, int which)
{
    return logf((chances[which] + 1e-4f) / (1.0001f - chances[which]));
}

static bool add_score(qf_window_scores *list, qf_window_score score)
{
    if (list->count == list->capacity) {
        const size_t capacity = 2 * list->capacity + 8;
        qf_window_score *moved = realloc(list->scores, capacity * sizeof *moved);
        if (!moved) return false;
        list->scores = moved;
        list->capacity = capacity;
    }
    list->scores[list->count++] = score;
    return true;
}

static bool score_window(qf_flutter_scan *scan)
{
    if (scan->open.count < QF_FEWEST_WINDOW_BEATS) return true;
    const qf_window_outline now = outline(scan);
    if (!needs_score(scan, &now)) {
        scan->skipped++;
        return true;
    }
    scan->scored = now;
    scan->skipped = 0;
    float pooled[2 * SIGNS] = {0};
    if (!pool_signs(scan, pooled)) return true;
    float hidden[QF_WIDEST_LAYER];
    float chances[QF_LAYER_STEP];
    run_layer(scan, WINDOW_HIDDEN, pooled, hidden);
    run_layer(scan, WINDOW_CLASSES, hidden, chances);
    qf_softmax(chances, CLASS_FLUTTER + 1);
    const qf_window_score score = {
        .start = scan->open_sample,
        .flutter = log_odds_of(chances, CLASS_FLUTTER),
        .af = log_odds_of(chances, CLASS_AF),
    };
    return add_score(&scan->found, score);
}

static float seconds_open(const qf_flutter_scan *scan, int64_t place)
{
    return (float)(place - scan->open.start) / scan->combs.wave_hz;
}

bool qf_flutter_add_beat(qf_flutter_scan *scan, int64_t sample)
{
    qf_window_beats *open = &scan->open;
    const double place = ((double)sample - qf_wave_sample(scan->hop, 0)) * PHASES / scan->hop;
    const int64_t nearest = (int64_t)(place + 0.5);
    const float open_s = seconds_open(scan, nearest);
    if (open_s > WINDOW_S || nearest - open->start > QF_LONGEST_WINDOW ||
        open->count == QF_MOST_WINDOW_BEATS) {
        if (open_s < WINDOW_S + LONGEST_GAP_S && !score_window(scan)) return false;
        open->count = 0;
    }
    if (!open->count) {
        open->start = nearest;
        scan->open_sample = sample;
    }
    open->at[open->count++] = (int)(nearest - open->start);
    return true;
}

bool qf_flutter_flush(qf_flutter_scan *scan, int64_t wave_end)
{
    const qf_window_beats *open = &scan->open;
    if (!open->count || wave_end - open->start > QF_WAVE_RING - 2 * QF_WAVE_SPAN) return true;
    const bool is_short = seconds_open(scan, open->start + open->at[open->count - 1]) < SHORTEST_WINDOW_S;
    return (is_short && scan->found.count) || score_window(scan);
}

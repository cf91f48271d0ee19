/* Two paths are decoded side by side. The likeliest gives the verdict. The wary one gives danger the benefit
 * of the doubt, and so tells which unreadable signal may be fibrillation or asystole. */
#include "signal.h"

#include <stdlib.h>

#include "holter/evidence/signal/whole.h"
#include "holter/rules.h"
#include "nn/network.h"
#include "signal_paced_vf.h"
#include "signal_quality.h"
#include "signal_spans.h"
#include "viterbi.h"

#include "signal_costs_weights.inc"

#define STATES QF_SIGNAL_STATES
/* These are in log-odds, for each block. The wary path takes so much off the cost of each danger. */
#define BENEFIT_OF_VF 1.5f
#define BENEFIT_OF_STANDSTILL 1.0f
/* Noise may hide a standstill, but the signs of a lead that is off speak against one. */
#define BENEFIT_OF_LEAD_OFF 0.7f
/* On either path, since a new patient's fibrillation is less like the known ones than new noise is. */
#define PRIOR_OF_VF 0.4f
/* What the watch plainly sees costs at least this much less than its rivals. */
#define LEAD_OF_WATCH 1.5f
#define PLAIN_STANDSTILL 0.6f /* the watch's probability */
/* In a short recording that is too noisy, what a clean block speaks for being readable, and any other
 * against. */
#define CLEAN_IN_NOISY 2.0f
#define UNCLEAN_IN_NOISY 20.0f
/* In one that is not, the most that any block speaks for it. */
#define MOST_TRUST 3.0f
/* The most of its measures in a quiet lull. */
#define QUIET_STEP 0.3f
#define QUIET_DRIFT 0.11f
#define QUIET_RISE 0.08f
#define QUIET_PEAK 0.12f

typedef struct {
    qf_signal_scorer scorer;
    float change[STATES * STATES];
    float too_noisy; /* the log-odds, for a short recording; else 0 */
    uint8_t *likeliest, *wary;
} decision;

/* The table is stored as a layer, with a row for the state that is left. */
static void read_costs_of_change(float *change)
{
    const qf_layer *table = qf_signal_costs_network.layers;
    for (int from = 0; from < STATES; from++)
        memcpy(change + from * STATES, table->weights + from * table->stride, STATES * sizeof *change);
}

static bool is_settled(const decision *d, size_t block)
{
    return d->scorer.blocks[block].plain && d->too_noisy <= 0;
}

static bool holds_pause(const qf_signal_block *block)
{
    return block->measures[QF_MEASURE(longest_interval)] > UINT8_MAX / 2;
}

static void weigh_whole_recording(const decision *d, size_t block, float *cost)
{
    const qf_signal_block *own = d->scorer.blocks + block;
    if (own->measures[QF_MEASURE(called_tachycardia)]) return;
    if (d->too_noisy <= 0) {
        if (!holds_pause(own)) cost[QF_SIGNAL_READABLE] += QF_MAX(d->too_noisy, -MOST_TRUST);
    } else if (own->clean) {
        cost[QF_SIGNAL_NOISE] = QF_MIN(cost[QF_SIGNAL_NOISE], cost[QF_SIGNAL_READABLE] + CLEAN_IN_NOISY);
    } else {
        cost[QF_SIGNAL_NOISE] = QF_MIN(cost[QF_SIGNAL_NOISE], cost[QF_SIGNAL_READABLE]);
        cost[QF_SIGNAL_READABLE] += UNCLEAN_IN_NOISY;
    }
}

/* The watch has taken the beats of its fibrillation away, so to read it would show a false pause. And few
 * patients have taught what lies around fibrillation, so the surroundings may add to it but hardly deny it.
 */
static void heed_vf_of_watch(const qf_stretch *stretch, float *cost)
{
    if (stretch->verdict != QF_FIBRILLATION) return;
    cost[QF_SIGNAL_READABLE] = INFINITY;
    if (!qf_rule_on(QF_RULE_VF_OF_WATCH_STANDS)) return;
    float rival = QF_MIN(cost[QF_SIGNAL_NOISE], cost[QF_SIGNAL_LEAD_OFF]);
    if (stretch->chances[QF_FIBRILLATION - 1] > stretch->chances[QF_STANDSTILL - 1])
        rival = QF_MIN(rival, cost[QF_SIGNAL_STANDSTILL]);
    cost[QF_SIGNAL_VF] = QF_MIN(cost[QF_SIGNAL_VF], rival - LEAD_OF_WATCH);
}

/* Asystole often follows fibrillation, and is no more of it where the watch plainly sees a standstill. */
static void heed_standstill_of_watch(const qf_stretch *stretch, float *cost)
{
    const bool plain = stretch->chances[QF_STANDSTILL - 1] > PLAIN_STANDSTILL * UINT8_MAX;
    if (plain && qf_rule_on(QF_RULE_STANDSTILL_OF_WATCH_STANDS))
        cost[QF_SIGNAL_VF] = QF_MAX(cost[QF_SIGNAL_VF], cost[QF_SIGNAL_STANDSTILL] + LEAD_OF_WATCH);
}

/* The watch draws the line between tachycardia and fibrillation, since it alone has measured the period. */
static void heed_tachycardia_of_watch(const qf_signal_block *block, float *cost)
{
    const bool followed = block->measures[QF_MEASURE(called_tachycardia)] && !holds_pause(block);
    if (followed && qf_rule_on(QF_RULE_VT_OF_WATCH_STANDS))
        cost[QF_SIGNAL_READABLE] = QF_MIN(cost[QF_SIGNAL_READABLE], cost[QF_SIGNAL_VF] - LEAD_OF_WATCH);
}

static void find_costs(decision *d, size_t block, float *cost)
{
    if (is_settled(d, block)) {
        for (int state = 0; state < STATES; state++) cost[state] = state == QF_SIGNAL_READABLE ? 0 : INFINITY;
        return;
    }
    qf_score_block(&d->scorer, block, cost);
    for (int state = 0; state < STATES; state++) cost[state] = -cost[state];
    cost[QF_SIGNAL_VF] -= PRIOR_OF_VF;
    weigh_whole_recording(d, block, cost);
    const qf_stretch *stretch = d->scorer.evidence->found.stretches + block;
    heed_vf_of_watch(stretch, cost);
    heed_standstill_of_watch(stretch, cost);
    heed_tachycardia_of_watch(d->scorer.blocks + block, cost);
    if (d->scorer.blocks[block].measures[QF_MEASURE(missing)] == UINT8_MAX)
        cost[QF_SIGNAL_STANDSTILL] = INFINITY;
}

/* Whether nothing but the QRS has gone: no step, drift, new hum or large wave has come in its place. */
static bool is_quiet(const lull_inputs *lull)
{
    return lull->opens == 0 && lull->largest_jump < QUIET_STEP && lull->jump < QUIET_DRIFT &&
           lull->roughness < lull->roughness_before + QUIET_RISE && lull->peak < QUIET_PEAK;
}

static void make_wary(const qf_signal_scorer *scorer, size_t block, float *cost)
{
    const bool in_lull = block < scorer->lull_end;
    const bool may_be_still = in_lull && isfinite(cost[QF_SIGNAL_STANDSTILL]);
    if (may_be_still && is_quiet(&scorer->lull) && qf_rule_on(QF_RULE_QUIET_MAY_BE_ASYSTOLE))
        cost[QF_SIGNAL_STANDSTILL] =
            QF_MIN(cost[QF_SIGNAL_STANDSTILL], QF_MIN(cost[QF_SIGNAL_NOISE], cost[QF_SIGNAL_LEAD_OFF]));
    /* A tachycardia that is taken for noise is doubtful too. */
    if (scorer->blocks[block].measures[QF_MEASURE(called_tachycardia)])
        cost[QF_SIGNAL_VF] =
            QF_MIN(cost[QF_SIGNAL_VF], QF_MIN(cost[QF_SIGNAL_READABLE], cost[QF_SIGNAL_NOISE]));
    cost[QF_SIGNAL_VF] -= BENEFIT_OF_VF;
    cost[QF_SIGNAL_STANDSTILL] -= BENEFIT_OF_STANDSTILL;
    /* The signs of a lead that is off are measured against the QRS before them. */
    if (!(in_lull && (scorer->lull.opens != 0 || is_quiet(&scorer->lull))))
        cost[QF_SIGNAL_LEAD_OFF] -= BENEFIT_OF_LEAD_OFF;
}

static bool decode(decision *d, size_t first, size_t after)
{
    qf_decoder likeliest;
    qf_decoder wary;
    if (!qf_decoder_start(&likeliest, STATES, after - first)) return false;
    if (!qf_decoder_start(&wary, STATES, after - first)) {
        qf_decoder_finish(&likeliest, d->likeliest);
        return false;
    }
    for (size_t block = first; block < after; block++) {
        float cost[STATES];
        find_costs(d, block, cost);
        qf_decoder_step(&likeliest, d->change, cost);
        make_wary(&d->scorer, block, cost);
        qf_decoder_step(&wary, d->change, cost);
    }
    qf_decoder_finish(&likeliest, d->likeliest + first);
    qf_decoder_finish(&wary, d->wary + first);
    for (size_t block = first; block < after; block++)
        if (d->likeliest[block] == QF_SIGNAL_STANDSTILL) d->wary[block] = QF_SIGNAL_STANDSTILL;
    return true;
}

/* Every path passes through a settled block, so only the runs between such blocks need decoding. */
static bool decode_all(decision *d, size_t count)
{
    for (size_t first = 0; first < count; first++) {
        if (is_settled(d, first)) continue;
        size_t after = first;
        while (after < count && !is_settled(d, after)) after++;
        if (!decode(d, first - (first > 0), QF_MIN(after + 1, count))) return false;
        first = after;
    }
    qf_carry_vf_under_spikes(&d->scorer.evidence->found, d->scorer.blocks, d->likeliest);
    return true;
}

bool qf_decide_signal(const qf_kernels *kernels, const qf_signal_evidence *evidence, qf_assessment *out)
{
    *out = (qf_assessment){0};
    const size_t count = evidence->found.stretch_count;
    qf_signal_block *blocks = qf_measure_blocks(evidence);
    uint8_t *paths = calloc(2 * count + 1, sizeof *paths);
    bool decided = blocks && paths;
    if (decided) {
        decision d = {.scorer = {.kernels = kernels, .evidence = evidence, .blocks = blocks},
                      .likeliest = paths,
                      .wary = paths + count};
        read_costs_of_change(d.change);
        if (count && evidence->duration_s <= QF_LONGEST_SHORT_S) d.too_noisy = qf_score_whole(&d.scorer);
        decided = decode_all(&d, count) && qf_find_signal_spans(evidence, d.likeliest, d.wary, out) &&
                  qf_rate_seconds(evidence, d.likeliest, out);
    }
    free(blocks);
    free(paths);
    return decided;
}

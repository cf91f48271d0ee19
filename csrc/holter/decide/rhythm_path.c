/* Deep inside a supraventricular tachycardia nothing is premature, and no beat tells it from sinus
 * tachycardia. Its edges do: a path pays to enter and to leave it, and an abrupt step earns that back. */
#include "rhythm_path.h"

#include "holter/evidence/atria/around.h"
#include "nn/network.h"

#include "rhythm_costs_weights.inc"

/* SVT is faster than 110 bpm. */
#define SVT_INTERVAL_S 0.53f
#define NO_SVT_INTERVAL_S 0.6f
#define V_BEAT_IN_SVT 0.3f
/* A larger step, or higher odds, prove no more. */
#define LARGEST_STEP 0.6f
#define LARGEST_FLUTTER_LOG_ODDS 3.0f
#define ABRUPT_STEP 0.2f

#define CHANGE(from, to) ((from) * QF_ATRIAL_STATES + (to))

/* The costs are exported as the biases of a layer. */
_Static_assert(QF_INPUT_COUNT(qf_rhythm_costs) <= QF_LAYER_STEP, "the costs must fit one layer");

const qf_rhythm_costs *qf_fitted_rhythm_costs(void)
{
    return (const qf_rhythm_costs *)qf_rhythm_costs_network.layers->bias;
}

static void set_both_ways(qf_rhythm_path *path, qf_atrial_state a, qf_atrial_state b, float cost)
{
    path->change[CHANGE(a, b)] = cost;
    path->change[CHANGE(b, a)] = cost;
}

bool qf_rhythm_path_start(qf_rhythm_path *path, const qf_rhythm_costs *costs, size_t most_steps)
{
    *path = (qf_rhythm_path){.costs = costs};
    set_both_ways(path, QF_IN_SINUS, QF_IN_AF, costs->af_switch);
    set_both_ways(path, QF_IN_AF, QF_IN_FLUTTER, costs->flutter_switch);
    set_both_ways(path, QF_IN_SVT, QF_IN_AF, INFINITY);
    set_both_ways(path, QF_IN_SVT, QF_IN_FLUTTER, INFINITY);
    return qf_decoder_start(&path->decoder, QF_ATRIAL_STATES, most_steps + 1);
}

static void price_changes(qf_rhythm_path *path, const qf_rhythm_step *step)
{
    const qf_rhythm_costs *costs = path->costs;
    const float speeding = qf_limit(step->speeding, -LARGEST_STEP, LARGEST_STEP);
    const float gradual = qf_ramp(fabsf(speeding), ABRUPT_STEP, 0);
    set_both_ways(path, QF_IN_SINUS, QF_IN_FLUTTER, costs->flutter_switch + costs->gradual_flutter * gradual);
    path->change[CHANGE(QF_IN_SINUS, QF_IN_SVT)] = costs->svt_start - costs->svt_step_gain * speeding;
    path->change[CHANGE(QF_IN_SVT, QF_IN_SINUS)] = costs->svt_end + costs->svt_step_gain * speeding;
    if (step->interval_s == 0) set_both_ways(path, QF_IN_SINUS, QF_IN_SVT, costs->svt_unseen_edge);
}

static float svt_cost(const qf_rhythm_costs *costs, const qf_rhythm_step *step)
{
    const float too_slow = qf_ramp(step->interval_s, SVT_INTERVAL_S, NO_SVT_INTERVAL_S);
    const float in_run = QF_MAX(2 * step->in_run - 1, 0);
    return costs->svt_stay + too_slow + step->af + V_BEAT_IN_SVT * step->ventricular -
           (1 - too_slow) * costs->svt_gain * in_run;
}

/* Against the better of sinus rhythm and AF: the beat network does not know flutter from either. */
static float flutter_cost(const qf_rhythm_costs *costs, const qf_rhythm_step *step)
{
    const float threshold = step->is_short > 0 ? costs->short_flutter_threshold : costs->flutter_threshold;
    const float against =
        qf_limit(threshold - step->flutter, -LARGEST_FLUTTER_LOG_ODDS, LARGEST_FLUTTER_LOG_ODDS);
    return costs->flutter_gain * step->duration_s * against;
}

void qf_rhythm_path_step(qf_rhythm_path *path, const qf_rhythm_step *step, int64_t position)
{
    qf_network_show(&qf_rhythm_costs_network, position, (const float *)step, QF_INPUT_COUNT(qf_rhythm_step));
    const qf_rhythm_costs *costs = path->costs;
    float cost[QF_ATRIAL_STATES] = {0, INFINITY, INFINITY, INFINITY};
    if (step->blocked == 0) {
        const float pull =
            costs->summary_pull * step->af_shortfall + costs->window_pull * step->window_shortfall;
        cost[QF_IN_AF] = costs->af_bias + 1 - 2 * (step->af + pull);
        cost[QF_IN_FLUTTER] = QF_MIN(cost[QF_IN_AF], 0) + flutter_cost(costs, step);
        cost[QF_IN_SVT] = svt_cost(costs, step) + (path->decoder.steps ? 0 : costs->svt_unseen_edge);
    }
    price_changes(path, step);
    qf_decoder_step(&path->decoder, path->change, cost);
}

void qf_rhythm_path_finish(qf_rhythm_path *path, uint8_t *states)
{
    float change[QF_ATRIAL_STATES * QF_ATRIAL_STATES];
    for (int from = 0; from < QF_ATRIAL_STATES; from++)
        for (int to = 0; to < QF_ATRIAL_STATES; to++) change[CHANGE(from, to)] = from == to ? 0 : INFINITY;
    const float at_the_end[QF_ATRIAL_STATES] = {[QF_IN_SVT] = path->costs->svt_unseen_edge};
    qf_decoder_step(&path->decoder, change, at_the_end);
    qf_decoder_finish(&path->decoder, states);
}

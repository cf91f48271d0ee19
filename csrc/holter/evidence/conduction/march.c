/* Dynamic programming as in Ellis's beat tracker (2007), at half the wave's rate, once for each period. */
#include "march.h"

#define SHORTEST_PERIOD_S 0.4f
#define LONGEST_PERIOD_S 1.7f
#define PERIOD_STEP 1.12f
/* A step may be this much longer or shorter than the period, at a cost that grows with the square. */
#define LEEWAY 0.16f
#define UNEVEN_COST 25.0f
/* Each step picks the best of some noise, and pays for that. */
#define STEP_COST 0.2f
#define BREAK_COST 2.0f

/* No step is shorter, so that this many places can be scored at once. */
#define BLOCK 12
/* No step is longer. */
#define MARGIN 120
#define MOST_PLACES (QF_SCENE_ROOM / 2 + BLOCK)

/* The steps that one period allows. */
typedef struct {
    int shortest, longest;
    float cost[MARGIN];
} allowed_steps;

/* For each place, the best row that ends there. Rows start free of cost from the margin before place 0. */
typedef struct {
    allowed_steps gait;
    float padded[MARGIN + MOST_PLACES];
} score_table;

static void set_gait(float period, allowed_steps *out)
{
    out->shortest = QF_MAX((int)(period * (1 - LEEWAY) + 0.5f), BLOCK);
    out->longest = QF_MIN((int)(period * (1 + LEEWAY) + 0.5f), MARGIN - 1);
    for (int step = out->shortest; step <= out->longest; step++) {
        const float off = (float)step / period - 1;
        out->cost[step] = UNEVEN_COST * off * off;
    }
}

static void fill(const float *odds, int places, score_table *table)
{
    const allowed_steps *gait = &table->gait;
    float *score = table->padded + MARGIN;
    memset(table->padded, 0, MARGIN * sizeof(float));
    float best_earlier = 0;
    for (int first = 0; first < places; first += BLOCK) {
        for (int i = first - 2 * BLOCK; i < first - BLOCK; i++) best_earlier = QF_MAX(score[i], best_earlier);
        float best[BLOCK];
        for (int i = 0; i < BLOCK; i++) best[i] = best_earlier - BREAK_COST;
        for (int step = gait->shortest; step <= gait->longest; step++) {
            const float *before = score + first - step;
            const float cost = gait->cost[step];
            QF_SHORT for (int i = 0; i < BLOCK; i++) best[i] = QF_MAX(before[i] - cost, best[i]);
        }
        for (int i = 0; i < BLOCK; i++) score[first + i] = best[i] + odds[first + i];
    }
}

/* The place of the best row's last step. */
static int last_step(const score_table *table, int places)
{
    return qf_highest(table->padded + MARGIN, 0, places - 1);
}

/* The place of the step before, which is negative at the start. Counts a break. */
static int step_before(const score_table *table, int place, int *breaks)
{
    const allowed_steps *gait = &table->gait;
    const float *score = table->padded + MARGIN;
    int best = gait->shortest;
    for (int step = best + 1; step <= gait->longest; step++)
        if (score[place - step] - gait->cost[step] > score[place - best] - gait->cost[best]) best = step;
    const int earlier_end = place / BLOCK * BLOCK - BLOCK;
    const int earlier = qf_highest(score, QF_MAX(earlier_end - 4 * MARGIN, -1), earlier_end - 1);
    if (score[earlier] - BREAK_COST <= score[place - best] - gait->cost[best]) return place - best;
    ++*breaks;
    return earlier;
}

void qf_find_march(const qf_scene *scene, const float *odds, float longest_period_s, qf_march *out)
{
    const int places = scene->length / 2;
    float halved[MOST_PLACES];
    for (int i = 0; i < places; i++) halved[i] = QF_MAX(odds[2 * i], odds[2 * i + 1]) - STEP_COST;
    memset(halved + places, 0, BLOCK * sizeof(float));

    score_table tables[2];
    int best = 0;
    int place = 0;
    float most = -INFINITY;
    longest_period_s = qf_limit(longest_period_s, SHORTEST_PERIOD_S, LONGEST_PERIOD_S);
    for (float period_s = SHORTEST_PERIOD_S; period_s <= longest_period_s; period_s *= PERIOD_STEP) {
        score_table *trial = tables + !best;
        set_gait(0.5f * period_s * scene->hz, &trial->gait);
        fill(halved, places, trial);
        const int last = last_step(trial, places);
        if (trial->padded[MARGIN + last] <= most) continue;
        most = trial->padded[MARGIN + last];
        place = last;
        best = !best;
        out->period_s = period_s;
    }

    int backwards[QF_MOST_STEPS];
    out->count = out->breaks = 0;
    for (; place >= 0 && out->count < QF_MOST_STEPS; place = step_before(tables + best, place, &out->breaks))
        backwards[out->count++] = qf_highest(odds, 2 * place, 2 * place + 1);
    for (int i = 0; i < out->count; i++) out->at[i] = backwards[out->count - 1 - i];
}

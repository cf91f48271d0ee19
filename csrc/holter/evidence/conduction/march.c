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
    float best_before[MOST_PLACES / BLOCK + 2]; /* of all places before each block */
} score_table;

/* Compilers keep this in a vector register. */
typedef struct {
    float lane[4];
} four;

static inline void raise_to(four *best, const float *scores, float cost)
{
    QF_SHORT for (int j = 0; j < 4; j++) best->lane[j] = QF_MAX(best->lane[j], scores[j] - cost);
}

static void set_gait(float period, allowed_steps *out)
{
    out->shortest = QF_MAX((int)(period * (1 - LEEWAY) + 0.5f), BLOCK);
    out->longest = QF_MIN((int)(period * (1 + LEEWAY) + 0.5f), MARGIN - 1);
    for (int step = out->shortest; step <= out->longest; step++) {
        const float off = (float)step / period - 1;
        out->cost[step] = UNEVEN_COST * off * off;
    }
}

/* Returns the best score of all. */
static float fill(const float *odds, int places, score_table *table)
{
    const allowed_steps *gait = &table->gait;
    float *score = table->padded + MARGIN;
    memset(table->padded, 0, MARGIN * sizeof(float));
    table->best_before[0] = 0;
    int block = 0;
    for (int first = 0; first < places; first += BLOCK, block++) {
        const float anew = table->best_before[QF_MAX(block - 1, 0)] - BREAK_COST;
        four best[BLOCK / 4];
        for (int i = 0; i < BLOCK / 4; i++) best[i] = (four){{anew, anew, anew, anew}};
        for (int step = gait->longest; step >= gait->shortest; step--)
            for (int i = 0; i < BLOCK / 4; i++)
                raise_to(best + i, score + first - step + 4 * i, gait->cost[step]);
        four most = {{0}};
        for (int i = 0; i < BLOCK / 4; i++) {
            for (int j = 0; j < 4; j++) score[first + 4 * i + j] = best[i].lane[j] + odds[first + 4 * i + j];
            raise_to(&most, score + first + 4 * i, 0);
        }
        const float highest = QF_MAX(QF_MAX(most.lane[0], most.lane[1]), QF_MAX(most.lane[2], most.lane[3]));
        table->best_before[block + 1] = QF_MAX(table->best_before[block], highest);
    }
    return table->best_before[block];
}

/* The place of the best score before a block, or -1 if that is the start's. */
static int best_place_before(const score_table *table, int block)
{
    while (block > 0 && table->best_before[block - 1] == table->best_before[block]) block--;
    return block ? qf_highest(table->padded + MARGIN, (block - 1) * BLOCK, block * BLOCK - 1) : -1;
}

/* The place of the step before, which is negative at the start. Counts a break. */
static int step_before(const score_table *table, int place, int *breaks)
{
    const allowed_steps *gait = &table->gait;
    const float *score = table->padded + MARGIN;
    int best = gait->shortest;
    for (int step = best + 1; step <= gait->longest; step++)
        if (score[place - step] - gait->cost[step] > score[place - best] - gait->cost[best]) best = step;
    const int block = QF_MAX(place / BLOCK - 1, 0);
    if (table->best_before[block] - BREAK_COST <= score[place - best] - gait->cost[best]) return place - best;
    ++*breaks;
    return best_place_before(table, block);
}

void qf_find_march(const qf_scene *scene, const float *odds, float longest_period_s, qf_march *out)
{
    const int places = scene->length / 2;
    float halved[MOST_PLACES];
    for (int i = 0; i < places; i++) halved[i] = QF_MAX(odds[2 * i], odds[2 * i + 1]) - STEP_COST;
    for (int i = places; i < places + BLOCK; i++) halved[i] = -BREAK_COST;

    score_table tables[2];
    int best = 0;

    float most = -INFINITY;
    longest_period_s = qf_limit(longest_period_s, SHORTEST_PERIOD_S, LONGEST_PERIOD_S);
    for (float period_s = SHORTEST_PERIOD_S; period_s <= longest_period_s; period_s *= PERIOD_STEP) {
        score_table *trial = tables + !best;
        set_gait(0.5f * period_s * scene->hz, &trial->gait);
        const float score = fill(halved, places, trial);
        if (score <= most) continue;
        most = score;
        best = !best;
        out->period_s = period_s;
    }

    int backwards[QF_MOST_STEPS];
    out->count = out->breaks = 0;
    int place = QF_MAX(best_place_before(tables + best, (places + BLOCK - 1) / BLOCK), 0);
    for (; place >= 0 && out->count < QF_MOST_STEPS; place = step_before(tables + best, place, &out->breaks))
        backwards[out->count++] = qf_highest(odds, 2 * place, 2 * place + 1);
    for (int i = 0; i < out->count; i++) out->at[i] = backwards[out->count - 1 - i];
}

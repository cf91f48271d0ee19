/* Compares the decoder with a search of every path. */
#include "check.h"
#include "holter/decide/viterbi.h"

#define STATES 3
#define MOST_STEPS 7

static float cost_of(const uint8_t *path, int steps, const float *change, const float *cost)
{
    float total = 0;
    for (int step = 0; step < steps; step++) {
        total += cost[step * STATES + path[step]];
        if (step > 0) total += change[path[step - 1] * STATES + path[step]];
    }
    return total;
}

static float least_cost(uint8_t *path, int fixed, int steps, const float *change, const float *cost)
{
    if (fixed == steps) return cost_of(path, steps, change, cost);
    float least = INFINITY;
    for (uint8_t state = 0; state < STATES; state++) {
        path[fixed] = state;
        least = fminf(least, least_cost(path, fixed + 1, steps, change, cost));
    }
    return least;
}

int main(void)
{
    for (int trial = 0; trial < 400; trial++) {
        const int steps = trial % (MOST_STEPS + 1);
        float *change = random_floats(STATES * STATES);
        float *cost = random_floats(steps * STATES);
        change[1] = INFINITY;
        if (steps > 0) cost[random_below(steps * STATES)] = INFINITY;

        qf_decoder decoder;
        uint8_t path[MOST_STEPS];
        CHECK(qf_decoder_start(&decoder, STATES, (size_t)steps));
        for (int step = 0; step < steps; step++) qf_decoder_step(&decoder, change, cost + step * STATES);
        qf_decoder_finish(&decoder, path);
        const float found = cost_of(path, steps, change, cost);
        CHECK(fabsf(found - least_cost(path, 0, steps, change, cost)) < 1e-5f);
        free(change);
        free(cost);
    }
    return 0;
}

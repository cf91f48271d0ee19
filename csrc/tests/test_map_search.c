/* Compares the MAP searches with brute force, and with the paper's procedure step by step. */
#include "check.h"
#include "detectors/map_search.h"

#define LENGTH 40

static float best_total(qf_candidates c)
{
    float best = 0;
    for (unsigned subset = 0; subset < 1u << c.count; subset++) {
        float total = 0;
        for (int i = 0, last = -c.spacing; i < c.count; i++) {
            if (!(subset >> i & 1)) continue;
            total += c.positions[i] - last < c.spacing ? -INFINITY : c.gain[c.positions[i]];
            last = c.positions[i];
        }
        best = fmaxf(best, total);
    }
    return best;
}

/* Uses the gains up. */
static float greedy_total(float *gain, int spacing)
{
    int best = 0;
    for (int i = 0; i < LENGTH; i++) best = gain[i] > gain[best] ? i : best;
    const float taken = gain[best];
    for (int i = 0; i < LENGTH; i++) gain[i] = abs(i - best) < spacing ? 0 : gain[i];
    return taken > 0 ? taken + greedy_total(gain, spacing) : 0;
}

static float total_of(int (*search)(qf_candidates, int32_t *), qf_candidates c)
{
    int32_t chosen[LENGTH];
    float total = 0;
    for (int i = 0, count = search(c, chosen); i < count; i++) {
        CHECK(!i || chosen[i] - chosen[i - 1] >= c.spacing);
        total += c.gain[chosen[i]];
    }
    return total;
}

int main(void)
{
    int better = 0;
    for (int trial = 0; trial < 1000; trial++) {
        float gain[LENGTH] = {0}; /* whole numbers, so that sums are exact */
        int32_t positions[LENGTH];
        qf_candidates c = {gain, positions, 0, 1 + random_below(10)};
        for (int i = random_below(50); i < LENGTH && c.count < 11; i += 1 + random_below(5))
            gain[positions[c.count++] = i] = (float)(1 + random_below(20));
        const float exact = total_of(qf_map_exact, c), approximate = total_of(qf_map_approximate, c);
        CHECK(exact == best_total(c));
        CHECK(approximate == greedy_total(gain, c.spacing));
        better += exact > approximate;
    }
    CHECK(better > 0);
    printf("map: the exact search equals brute force, and beats the approximate one in %d of 1000 cases\n", better);
    return 0;
}

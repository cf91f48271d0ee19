#include "map_search.h"

/* A choice splits the candidates into two sides that cannot affect each other, so each is searched alone. */
int qf_map_approximate(qf_candidates c, int32_t *chosen)
{
    if (!c.count) return 0;
    int32_t best = c.positions[0];
    for (int i = 1; i < c.count; i++)
        if (c.gain[c.positions[i]] > c.gain[best]) best = c.positions[i];
    qf_candidates before = c, after = c;
    for (before.count = 0; c.positions[before.count] <= best - c.spacing;) before.count++;
    while (after.count && *after.positions < best + c.spacing) after.positions++, after.count--;
    const int count = qf_map_approximate(before, chosen);
    chosen[count] = best;
    return count + 1 + qf_map_approximate(after, chosen + count + 1);
}

int qf_map_exact(qf_candidates c, int32_t *chosen)
{
    /* total[i] is the best sum from candidate i on, and next[i] the first candidate that may follow i. */
    double total[QF_MAP_CANDIDATES + 1];
    int next[QF_MAP_CANDIDATES], count = 0;
    total[c.count] = 0;
    for (int i = c.count - 1, j = c.count; i >= 0; i--) {
        while (c.positions[j - 1] >= c.positions[i] + c.spacing) j--;
        const double taken = c.gain[c.positions[i]] + total[next[i] = j];
        total[i] = taken > total[i + 1] ? taken : total[i + 1];
    }
    for (int i = 0; i < c.count;) {
        if (total[i] == total[i + 1]) i++;
        else chosen[count++] = c.positions[i], i = next[i];
    }
    return count;
}

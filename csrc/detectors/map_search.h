/* Chooses pulses that lie at least a spacing apart, from candidates in rising order of position. Each search
 * writes the positions of its choice, in rising order, and returns their number. */
#ifndef QF_MAP_SEARCH_H
#define QF_MAP_SEARCH_H

#include <stdint.h>

#define QF_MAP_CANDIDATES 640

typedef struct {
    const float *gain;        /* by position; positive at each candidate */
    const int32_t *positions; /* of the candidates */
    int count, spacing;
} qf_candidates;

/* The paper's section IV: the largest gains in falling order, each blanking its neighbours. */
int qf_map_approximate(qf_candidates candidates, int32_t *chosen);
/* The choice with the largest total gain (eq. 10), by dynamic programming in linear time. */
int qf_map_exact(qf_candidates candidates, int32_t *chosen);

#endif

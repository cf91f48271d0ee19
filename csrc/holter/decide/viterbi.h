/* The one decoder: the cheapest path through a few states, fed one step at a time. What a state costs at a
 * step, and what a change of state costs, are the caller's. An impossible one costs INFINITY. */
#ifndef QF_HOLTER_DECIDE_VITERBI_H
#define QF_HOLTER_DECIDE_VITERBI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define QF_MOST_STATES 16

typedef struct {
    int states;
    size_t steps;
    float total[QF_MOST_STATES]; /* of the best path into each state, less the least of them */
    uint8_t *came_from;          /* [step][state] */
} qf_decoder;

/* Makes room for so many steps. Returns false if memory runs out; otherwise qf_decoder_finish must follow. */
bool qf_decoder_start(qf_decoder *decoder, int states, size_t most_steps);

/* `change[from * states + to]` is paid on the way into this step, unless it is the first, and `cost[state]`
 * at it. Some state must stay possible. Ties go to staying, and then to the lowest state. */
void qf_decoder_step(qf_decoder *decoder, const float *change, const float *cost);

/* Writes the state of each step, and frees the decoder. */
void qf_decoder_finish(qf_decoder *decoder, uint8_t *path);

#endif

#include "viterbi.h"

#include <stdlib.h>

static int cheapest(const float *totals, int states)
{
    int best = 0;
    for (int state = 1; state < states; state++)
        if (totals[state] < totals[best]) best = state;
    return best;
}

bool qf_decoder_start(qf_decoder *decoder, int states, size_t most_steps)
{
    *decoder = (qf_decoder){.states = states, .came_from = malloc((most_steps + 1) * (size_t)states)};
    return decoder->came_from != NULL;
}

void qf_decoder_step(qf_decoder *decoder, const float *change, const float *cost)
{
    const int states = decoder->states;
    uint8_t *came_from = decoder->came_from + decoder->steps * (size_t)states;
    float totals[QF_MOST_STATES] = {0};
    if (decoder->steps > 0) {
        for (int to = 0; to < states; to++) {
            int best = to;
            float least = decoder->total[to] + change[to * states + to];
            for (int from = 0; from < states; from++) {
                const float total = decoder->total[from] + change[from * states + to];
                best = total < least ? from : best;
                least = total < least ? total : least;
            }
            totals[to] = least;
            came_from[to] = (uint8_t)best;
        }
    }
    for (int state = 0; state < states; state++) totals[state] += cost[state];
    /* Only differences matter, and floats would lose them over a million steps. */
    const float least = totals[cheapest(totals, states)];
    for (int state = 0; state < states; state++) decoder->total[state] = totals[state] - least;
    decoder->steps++;
}

void qf_decoder_finish(qf_decoder *decoder, uint8_t *path)
{
    int state = cheapest(decoder->total, decoder->states);
    for (size_t step = decoder->steps; step-- > 0;) {
        path[step] = (uint8_t)state;
        if (step > 0) state = decoder->came_from[step * (size_t)decoder->states + (size_t)state];
    }
    free(decoder->came_from);
    decoder->came_from = NULL;
}

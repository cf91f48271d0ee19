/* Runs the cascade's three networks. Each sees a candidate through up to three leads, and gives for each view
 * a log-odds and how much attention it deserves. */
#ifndef QF_CASCADE_NETWORKS_H
#define QF_CASCADE_NETWORKS_H

#include "candidates.h"
#include "nn/network.h"

#define MOST_ROWS (MOST_CANDIDATES * MOST_VIEWS)
#define WIDEST_HIDDEN 96

extern qf_network qf_cascade_screen_network, qf_cascade_filters_network, qf_cascade_shape_network,
    qf_cascade_context_network;

typedef struct {
    candidate *judged;
    int first_row, views;
    float logit;
} batch_item;

/* Candidates that wait for a network, with one row of inputs for each view. */
typedef struct {
    int count, rows;
    batch_item items[MOST_CANDIDATES];
    union {
        screen_inputs screen[MOST_ROWS];
        shape_inputs shape[MOST_ROWS];
        context_inputs context[MOST_ROWS];
    } inputs;
    filter_inputs slopes[MOST_ROWS];
    float scratch[MOST_ROWS * WIDEST_HIDDEN];
    float hidden[MOST_ROWS][HIDDEN]; /* the last hidden layer */
} batch;

static inline void clear_batch(batch *b)
{
    b->count = 0;
    b->rows = 0;
}

/* Enough rows to repay the loading of the weights, and few enough to stay in the first cache. */
static inline bool batch_is_full(const batch *b)
{
    return b->rows >= 12;
}

/* Returns the first of its rows, for the caller to fill. */
static inline int add_to_batch(batch *b, candidate *c, int views)
{
    b->items[b->count++] = (batch_item){.judged = c, .first_row = b->rows, .views = views};
    b->rows += views;
    return b->rows - views;
}

/* Sets the magnitudes of the shape inputs from the slopes. */
void qf_cascade_filter(const scene *signal, batch *b);
/* Sets each item's logit and each row's hidden layer. A row of inputs is `width` floats. */
void qf_cascade_infer(const scene *signal, const qf_network *network, int width, batch *b);
/* Keeps an item's hidden layers for the next network; `listed` is its place in the list. */
void qf_cascade_keep_hidden(const batch *b, const batch_item *item, const candidate *listed,
                            candidate_list *list);

#endif

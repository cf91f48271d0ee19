/* The cascade's four networks. Each sees a candidate through up to three leads, and gives for each view a
 * log-odds and how much attention it deserves. training/ reads these sizes from the compiled code. */
#ifndef QF_NETWORK_H
#define QF_NETWORK_H

#include "kernels/kernels.h"

typedef enum { SCREEN, SHAPE, CONTEXT, REVIEW, STAGES } stage;

#define MOST_VIEWS 3
#define HIDDEN 32
#define SCREEN_INPUTS 48
#define ENVELOPE_INPUTS 80
#define WAVE_INPUTS 56
#define WAVE_FILTERS 48
#define SHAPE_INPUTS (ENVELOPE_INPUTS + WAVE_INPUTS)
#define RHYTHM_INPUTS 56
#define SIMILARITY_INPUTS 24
#define REVIEW_INPUTS (HIDDEN + RHYTHM_INPUTS)
#define CONTEXT_INPUTS (REVIEW_INPUTS + SIMILARITY_INPUTS)
#define HEAD 16
#define WIDEST 96

typedef struct {
    int inputs;
    /* If there are filters, the last WAVE_INPUTS inputs are replaced by the magnitudes of that many linear
     * filters, which makes polarity irrelevant. */
    int filters;
    int widths[2];  /* of the hidden layers; the second may be absent */
    float sure[2];  /* a log-odds outside this range is final */
} network;

extern const network qf_cascade_networks[STAGES];

#define BATCH_ROWS 40

/* Candidates that wait for a network, one row a view. */
typedef struct {
    int count, rows;
    struct { int64_t index, frame; int views; float logit; } items[BATCH_ROWS];
    float inputs[BATCH_ROWS * SHAPE_INPUTS], first[BATCH_ROWS * WIDEST], second[BATCH_ROWS * WIDEST], head[BATCH_ROWS * HEAD];
} batch;

static inline bool batch_full(const batch *b) { return b->rows + MOST_VIEWS > BATCH_ROWS; }

/* Adds a candidate, and returns its rows of inputs to fill. */
static inline float *batch_add(batch *b, stage s, int64_t index, int64_t frame, int views)
{
    b->items[b->count].index = index, b->items[b->count].frame = frame, b->items[b->count++].views = views;
    b->rows += views;
    return b->inputs + (b->rows - views) * qf_cascade_networks[s].inputs;
}

/* Sets each item's logit, and leaves the last hidden layer in `second`, [rows][HIDDEN]. */
void qf_cascade_infer(const qf_kernels *kernels, stage s, batch *b);

static inline bool in_doubt(stage s, float logit)
{
    return (logit > qf_cascade_networks[s].sure[0]) & (logit < qf_cascade_networks[s].sure[1]);
}

#endif

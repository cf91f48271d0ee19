#include "network.h"

#include <math.h>
#include <string.h>

const network qf_cascade_networks[STAGES] = {
    [SCREEN] = {SCREEN_INPUTS, 0, {32, 0}, {-5.5f, 5.0f}},
    [SHAPE] = {SHAPE_INPUTS, WAVE_FILTERS, {64, HIDDEN}, {-6.0f, 5.5f}},
    [CONTEXT] = {CONTEXT_INPUTS, 0, {96, HIDDEN}, {-5.0f, 5.0f}},
    [REVIEW] = {REVIEW_INPUTS, 0, {64, HIDDEN}, {0, 0}},
};

#ifdef QF_TRAINING
/* The trainer supplies the weights, and is shown every input. */
extern const float *qf_cascade_weights[STAGES];
void qf_cascade_tap(stage s, const batch *b);
#else
#include "weights.inc"
#define qf_cascade_tap(s, b) ((void)0)
#endif

/* Runs the layer whose weights, then biases, start at w; returns the next layer's. */
static const float *layer(const qf_kernels *k, const float *w, int inputs, int outputs, bool relu, const float *x,
                          int stride, int rows, float *out)
{
    k->dense(&(qf_layer){inputs, outputs, w, outputs, w + inputs * outputs, relu}, x, stride, rows, out);
    return w + (inputs + 1) * outputs;
}

/* The views' log-odds, averaged with a softmax of their attention. */
static float fuse(const float *head, int views)
{
    if (views == 1) return head[0];
    float total = 0, sum = 0;
    for (int v = 0; v < views; v++) {
        const float attention = v ? expf(QF_MAX(QF_MIN(head[v * HEAD + 1] - head[1], 30.0f), -30.0f)) : 1;
        total += attention, sum += attention * head[v * HEAD];
    }
    return sum / total;
}

void qf_cascade_infer(const qf_kernels *k, stage s, batch *b)
{
    qf_cascade_tap(s, b);
    const network *net = qf_cascade_networks + s;
    const float *w = qf_cascade_weights[s];
    int inputs = net->inputs;
    if (net->filters) {
        inputs -= WAVE_INPUTS;
        k->dense(&(qf_layer){WAVE_INPUTS, net->filters, w, net->filters, NULL, false}, b->inputs + inputs, net->inputs, b->rows, b->first);
        for (int r = 0; r < b->rows; r++)
            for (int j = 0; j < net->filters; j++) b->inputs[r * net->inputs + inputs + j] = fabsf(b->first[r * net->filters + j]);
        w += WAVE_INPUTS * net->filters, inputs += net->filters;
    }
    w = layer(k, w, inputs, net->widths[0], true, b->inputs, net->inputs, b->rows, b->first);
    if (net->widths[1]) w = layer(k, w, net->widths[0], net->widths[1], true, b->first, net->widths[0], b->rows, b->second);
    const int last = net->widths[net->widths[1] != 0];
    layer(k, w, last, HEAD, false, net->widths[1] ? b->second : b->first, last, b->rows, b->head);
    for (int i = 0, row = 0; i < b->count; row += b->items[i++].views) b->items[i].logit = fuse(b->head + row * HEAD, b->items[i].views);
}

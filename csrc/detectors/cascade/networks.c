#include "networks.h"

#include "numbers.h"

#include "cascade_context_weights.inc"
#include "cascade_filters_weights.inc"
#include "cascade_screen_weights.inc"
#include "cascade_shape_weights.inc"

typedef struct {
    float logit, attention;
    float unused[QF_LAYER_STEP - 2];
} view_outputs;

/* A row's position is its candidate's sample, which the views of one candidate share. */
static void show(const scene *signal, const qf_network *network, const float *inputs, int width,
                 const batch *b)
{
    for (const batch_item *item = b->items; network->observer && item < b->items + b->count; item++) {
        const double sample = qf_wave_sample(signal->front.hop, (double)(PHASES * item->judged->frame) - 0.5);
        for (int row = item->first_row; row < item->first_row + item->views; row++)
            qf_network_show(network, llround(sample), inputs + row * width, width);
    }
}

void qf_cascade_filter(const scene *signal, batch *b)
{
    const float *slopes = (const float *)b->slopes;
    show(signal, &qf_cascade_filters_network, slopes, WAVE_SLOPES, b);
    qf_network_run_layer(signal->kernels, &qf_cascade_filters_network, 0, slopes, WAVE_SLOPES, b->rows,
                         b->scratch);
    for (int row = 0; row < b->rows; row++)
        for (int j = 0; j < WAVE_FILTERS; j++)
            b->inputs.shape[row].magnitudes[j] = fabsf(b->scratch[row * WAVE_FILTERS + j]);
}

/* The views' log-odds, averaged with a softmax of their attention. */
static float fuse(const view_outputs *views, int count)
{
    if (count == 1) return views[0].logit;
    float total = 1;
    float sum = views[0].logit;
    for (int v = 1; v < count; v++) {
        const float attention = expf(clamp(views[v].attention - views[0].attention, -30, 30));
        total += attention;
        sum += attention * views[v].logit;
    }
    return sum / total;
}

/* A network has one or two hidden layers, the last of HIDDEN outputs. */
void qf_cascade_infer(const scene *signal, const qf_network *network, int width, batch *b)
{
    const float *x = (const float *)&b->inputs;
    show(signal, network, x, width, b);
    int layer = 0;
    if (network->depth > 2) {
        qf_network_run_layer(signal->kernels, network, layer++, x, width, b->rows, b->scratch);
        x = b->scratch;
        width = qf_layer_outputs(network, 0);
    }
    float *hidden = (float *)b->hidden;
    view_outputs outputs[MOST_ROWS];
    qf_network_run_layer(signal->kernels, network, layer++, x, width, b->rows, hidden);
    qf_network_run_layer(signal->kernels, network, layer, hidden, HIDDEN, b->rows, (float *)outputs);
    for (batch_item *item = b->items; item < b->items + b->count; item++)
        item->logit = fuse(outputs + item->first_row, item->views);
}

void qf_cascade_keep_hidden(const batch *b, const batch_item *item, const candidate *listed,
                            candidate_list *list)
{
    for (int v = 0; v < item->views; v++)
        memcpy(list->hidden[v][listed - list->ring], b->hidden[item->first_row + v], sizeof b->hidden[0]);
}

/* The shipped detector, built with QF_TRAINING: it takes its weights from the trainer, and hands over the
 * very inputs that its networks see. */
#include <string.h>

#include "detectors/cascade/network.h"
#include "engine/wave.h"

#define EXPORT __attribute__((visibility("default")))

EXPORT const float *qf_cascade_weights[STAGES];

/* Arrays of the caller's, with room for `capacity` candidates. */
typedef struct {
    int32_t stage, capacity, count, rows;
    double *samples;
    int32_t *views;
    float *inputs;
} tap;

static _Thread_local tap *taps;
static _Thread_local int tap_count, hop;

void qf_cascade_tap(stage s, const batch *b)
{
    const size_t width = (size_t)qf_cascade_networks[s].inputs;
    for (tap *t = taps; t < taps + tap_count; t++) {
        if (t->stage != (int32_t)s || t->count + b->count > t->capacity) continue;
        if (t->inputs) memcpy(t->inputs + (size_t)t->rows * width, b->inputs, (size_t)b->rows * width * sizeof(float));
        t->rows += b->rows;
        for (int i = 0; i < b->count; i++, t->count++) t->samples[t->count] = qf_wave_sample(hop, (double)(PHASES * b->items[i].frame) - 0.5), t->views[t->count] = b->items[i].views;
    }
}

EXPORT const network *tap_network(int s) { return qf_cascade_networks + s; }
EXPORT int tap_wave_inputs(void) { return WAVE_INPUTS; }
EXPORT int tap_head(void) { return HEAD; }

/* signal is [leads][n], and beats has room for n. Returns their number, or -1. */
EXPORT int tap_run(const float *signal, int n, int leads, double fs, tap *wanted, int count, int64_t *beats)
{
    const qf_kernels *kernels = qf_kernels_available(1) ? qf_kernels_available(1) : qf_kernels_available(0);
    qf_detector *d;
    taps = wanted, tap_count = count, hop = qf_frame_hop(fs);
    if (qf_detector_create("cascade", fs, leads, kernels, &d) != QF_OK) return -1;
    const qf_column first = {(const char *)signal, QF_FLOAT32, sizeof(float)};
    const bool done = qf_detector_push(d, first, n * first.stride, n) == QF_OK && qf_detector_flush(d) == QF_OK;
    const qf_results *results = qf_detector_results(d);
    const int found = done ? (int)results->beat_count : -1;
    for (int i = 0; i < found; i++) beats[i] = results->beats[i].sample;
    qf_detector_destroy(d);
    return found;
}

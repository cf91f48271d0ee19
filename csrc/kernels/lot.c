#include "lot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The M/2 - 1 plane rotations among the odd functions. The paper gives no angles: these are Malvar's
 * for M = 8, with the middle one repeated. */
#define OUTER_ROTATION (0.13 * QF_PI)
#define INNER_ROTATION (0.16 * QF_PI)
#define BATCH 64

static double dct(int m, int k, int t) { return sqrt((k ? 2.0 : 1.0) / m) * cos(QF_PI * k * (t + 0.5) / m); }

/* Column k of (De - Do) / 2. */
static double unrotated(int m, int k, int t) { return 0.5 * (dct(m, 2 * k, t) - dct(m, 2 * k + 1, t)); }

void qf_lot_basis(int m, int count, float *taps)
{
    memset(taps, 0, (size_t)m * (size_t)count * sizeof *taps);
    for (int t = 0; t < m; t++) {
        double even = unrotated(m, 0, t), odd = even;
        for (int band = 0; band < QF_MIN(count, m); band += 2) {
            const bool outer = band == 0 || band + 4 == m;
            const double c = outer ? cos(OUTER_ROTATION) : cos(INNER_ROTATION);
            const double s = outer ? sin(OUTER_ROTATION) : sin(INNER_ROTATION);
            taps[t * count + band] = (float)even;
            even = band + 2 < m ? unrotated(m, band / 2 + 1, t) : 0;
            if (band + 1 < count) taps[t * count + band + 1] = (float)(band + 2 < m ? c * odd - s * even : odd);
            odd = s * odd + c * even;
        }
    }
}

static float *floats(int rows, int columns) { return calloc((size_t)rows * (size_t)columns, sizeof(float)); }

bool qf_lot_decompose(const qf_kernels *kernels, int m, const float *x, int64_t n, float *bands)
{
    const int hop = m / 2, count = QF_ROUND_UP(m, 4), stride = BATCH + 8;
    const int64_t frames = qf_lot_frames(m, n);
    float *basis = floats(m, count), *taps = floats(m, count);
    float *window = floats(stride + 4, hop), *rows = floats(QF_ROUND_UP(hop, 4), stride);
    const bool ready = basis && taps && window && rows;
    if (ready) {
        qf_lot_basis(m, count, basis);
        for (int band = 0; band < count; band++)
            for (int t = 0; t < m; t++) taps[(band / 4 * m + t) * 4 + band % 4] = basis[t * count + band];
    }
    for (int64_t f = 0; ready && f < frames; f += BATCH) {
        const int batch = (int)QF_MIN(BATCH, frames - f);
        const int64_t start = (f - 3) * hop, first = QF_MAX(start, 0), last = QF_MIN((f + batch) * hop, n);
        memset(window, 0, (size_t)(stride * hop) * sizeof *window);
        if (last > first) memcpy(window + (first - start), x + first, (size_t)(last - first) * sizeof *x);
        kernels->polyphase(window, hop, batch + 3, rows, stride);
        for (int group = 0; group < count; group += 4) {
            float out[4][BATCH];
            kernels->bank(rows, stride, hop, batch, taps + group * m, (float *const[4]){out[0], out[1], out[2], out[3]});
            for (int band = group; band < QF_MIN(group + 4, m); band++)
                memcpy(bands + band * frames + f, out[band - group], (size_t)batch * sizeof *bands);
        }
    }
    free(basis), free(taps), free(window), free(rows);
    return ready;
}

bool qf_lot_reconstruct(const qf_kernels *kernels, int m, const float *bands, int64_t n, float *x)
{
    const int hop = m / 2, width = QF_ROUND_UP(2 * m, 16);
    const int64_t frames = qf_lot_frames(m, n);
    float *basis = floats(m, m), *weights = floats(m, width), *in = floats(BATCH, m), *out = floats(BATCH, width);
    const bool ready = basis && weights && in && out;
    if (ready) {
        qf_lot_basis(m, m, basis);
        /* Even and odd frames each are a whole orthogonal transform, hence the half. */
        for (int band = 0; band < m; band++)
            for (int t = 0; t < m; t++) {
                weights[band * width + t] = 0.5f * basis[t * m + band];
                weights[band * width + 2 * m - 1 - t] = (band % 2 ? -0.5f : 0.5f) * basis[t * m + band];
            }
        for (int64_t i = 0; i < n; i++) x[i] = 0;
    }
    const qf_layer synthesis = {.inputs = m, .outputs = width, .weights = weights, .stride = width};
    for (int64_t f = 0; ready && f < frames; f += BATCH) {
        const int batch = (int)QF_MIN(BATCH, frames - f);
        for (int band = 0; band < m; band++)
            for (int r = 0; r < batch; r++) in[r * m + band] = bands[band * frames + f + r];
        kernels->dense(&synthesis, in, m, batch, out);
        for (int r = 0; r < batch; r++) {
            const int64_t start = (f + r - 3) * hop, stop = QF_MIN(2 * m, n - start);
            for (int64_t t = QF_MAX(-start, 0); t < stop; t++) x[start + t] += out[r * width + t];
        }
    }
    free(basis), free(weights), free(in), free(out);
    return ready;
}

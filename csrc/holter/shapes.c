#include <stdlib.h>

#include "engine/wave.h"
#include "holter.h"

#define FRAMES (QF_SHAPE / PHASES)
#define COLUMNS (FRAMES + 3)

static void fill_gaps(qf_column lead, int64_t n, int64_t start, int length, double offset, float *window)
{
    int first = length;
    for (int i = 0; i < length; i++) {
        const bool inside = start + i >= 0 && start + i < n;
        const double value = inside ? qf_column_at(lead, (ptrdiff_t)(start + i)) - offset : NAN;
        if (fabs(value) < QF_LARGEST_SAMPLE) window[i] = (float)value, first = QF_MIN(first, i);
        else window[i] = i ? window[i - 1] : 0;
    }
    for (int i = 0; i < first && first < length; i++) window[i] = window[first];
}

bool qf_cut_shapes(const qf_kernels *k, qf_column lead, int64_t n, double fs, const int64_t *peaks, int count,
                   float *out, ptrdiff_t out_stride)
{
    qf_analysis bank;
    const bool ready = qf_wave_init(&bank, fs);
    const int hop = bank.hop, length = COLUMNS * hop, stride = QF_ROUND_UP(COLUMNS, 8);
    const int64_t before = llround(qf_wave_sample(hop, QF_SHAPE_MARK)) + 3 * hop;
    float *window = calloc((size_t)(stride * hop + QF_PAD), sizeof *window), rows[8][FRAMES];
    float *const folded[4] = {rows[0], rows[1], rows[2], rows[3]}, *const phases[4] = {rows[4], rows[5], rows[6], rows[7]};
    for (int i = 0; ready && window && i < count; i++) {
        const int64_t start = peaks[i] - before;
        double offset = peaks[i] >= 0 && peaks[i] < n ? qf_column_at(lead, (ptrdiff_t)peaks[i]) : 0;
        if (!(fabs(offset) < QF_LARGEST_SAMPLE)) offset = 0;
        if (start < 0 || start + length > n ||
            !k->convert((qf_column){lead.data + start * lead.stride, lead.type, lead.stride}, length, offset, window))
            fill_gaps(lead, n, start, length, offset, window);
        k->polyphase(window, hop, COLUMNS, bank.rows, stride);
        k->bank(bank.rows, stride, hop, FRAMES, bank.taps, folded);
        float wave[QF_SHAPE];
        k->unfold(folded, FRAMES, phases, wave);
        qf_centre(wave, QF_SHAPE, false, out + i * out_stride);
    }
    const bool done = ready && window;
    qf_analysis_free(&bank);
    free(window);
    return done;
}

/* The polyphase analysis bank, for linear-phase filters that are four hops long.
 *
 * polyphase: rows[k * stride + c] = x[c * hop + k], for k < hop and c < columns. It may round columns up
 * to a multiple of 8 and hop to a multiple of 4, in what it reads and in what it writes.
 *
 * bank: out[b][f] = sum over t < 4 * hop of filter b's tap t times x[f * hop + t], for f < frames. Filters 0
 * and 2 are symmetric and filters 1 and 3 antisymmetric, so taps holds their first halves, [2 * hop][4].
 * It needs frames + 3 columns, and may round frames up to a multiple of 16.
 */
#ifndef QF_VECTOR

static void polyphase(const float *x, int hop, int columns, float *rows, int stride)
{
    for (int k = 0; k < hop; k++)
        for (int c = 0; c < columns; c++) rows[k * stride + c] = x[c * hop + k];
}

static void bank(const float *rows, int stride, int hop, int frames, const float *taps, float *const out[4])
{
    for (int b = 0; b < 4; b++) {
        const float mirror = b % 2 ? -1.0f : 1.0f;
        for (int f = 0; f < frames; f++) out[b][f] = 0;
        for (int t = 0; t < 2 * hop; t++) {
            const int u = 4 * hop - 1 - t;
            const float *early = rows + t % hop * stride + t / hop, *late = rows + u % hop * stride + u / hop;
            for (int f = 0; f < frames; f++) out[b][f] += taps[4 * t + b] * (early[f] + mirror * late[f]);
        }
    }
}

#else

static void polyphase(const float *x, int hop, int columns, float *rows, int stride)
{
    for (ptrdiff_t c = 0; c < columns; c += 8)
        for (ptrdiff_t k = 0; k < hop; k += 4) {
            vf v[4];
            vf_load_columns(x + c * hop + k, hop, v);
            for (int j = 0; j < 4; j++) vf_store(rows + (k + j) * stride + c, v[j]);
        }
}

/* Lanes are consecutive frames, so there is no horizontal sum, and folding halves the products. */
static void bank(const float *rows, int stride, int hop, int frames, const float *taps, float *const out[4])
{
    for (int f = 0; f < frames; f += 16) {
        vf a0 = vf_set(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
        const float *tap = taps;
        for (int column = 0; column < 2; column++) {
            ptrdiff_t early = f + column, late = (ptrdiff_t)(hop - 1) * stride + f + 3 - column;
            for (int k = 0; k < hop; k++, early += stride, late -= stride, tap += 4) {
                const vf xa = vf_load(rows + early), ya = vf_load(rows + late);
                const vf xb = vf_load(rows + early + 8), yb = vf_load(rows + late + 8);
                const vf sum_a = vf_add(xa, ya), sum_b = vf_add(xb, yb), dif_a = vf_sub(xa, ya), dif_b = vf_sub(xb, yb);
                vf h = vf_set(tap[0]);
                a0 = vf_fma(h, sum_a, a0), b0 = vf_fma(h, sum_b, b0);
                h = vf_set(tap[1]);
                a1 = vf_fma(h, dif_a, a1), b1 = vf_fma(h, dif_b, b1);
                h = vf_set(tap[2]);
                a2 = vf_fma(h, sum_a, a2), b2 = vf_fma(h, sum_b, b2);
                h = vf_set(tap[3]);
                a3 = vf_fma(h, dif_a, a3), b3 = vf_fma(h, dif_b, b3);
            }
        }
        vf_store(out[0] + f, a0), vf_store(out[0] + f + 8, b0);
        vf_store(out[1] + f, a1), vf_store(out[1] + f + 8, b1);
        vf_store(out[2] + f, a2), vf_store(out[2] + f + 8, b2);
        vf_store(out[3] + f, a3), vf_store(out[3] + f + 8, b3);
    }
}

#endif

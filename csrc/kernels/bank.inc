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

#define POLYPHASE_LOOP(vector, LANES)                                                  \
    for (; columns - c > LANES - 8; c += LANES)                                        \
        for (ptrdiff_t k = 0; k < hop; k += 4) {                                       \
            vector v[4];                                                               \
            vector##_load_columns(x + c * hop + k, hop, v);                            \
            for (int j = 0; j < 4; j++) vector##_store(rows + (k + j) * stride + c, v[j]); \
        }

static void polyphase(const float *x, int hop, int columns, float *rows, int stride)
{
    ptrdiff_t c = 0;
#if QF_WIDE == 16
    POLYPHASE_LOOP(vw, 16)
#endif
    POLYPHASE_LOOP(vf, 8)
}

/* Lanes are consecutive frames, so there is no horizontal sum, and folding halves the products. */
#define BANK_LOOP(V)                                                                                       \
    for (; frames - f > QF_WIDE * V - 16; f += QF_WIDE * V) {                                              \
        vw total[4][V];                                                                                    \
        for (int b = 0; b < 4; b++)                                                                        \
            for (int v = 0; v < V; v++) total[b][v] = vw_set(0);                                           \
        const float *tap = taps;                                                                           \
        for (int column = 0; column < 2; column++) {                                                       \
            ptrdiff_t early = f + column, late = (ptrdiff_t)(hop - 1) * stride + f + 3 - column;           \
            for (int k = 0; k < hop; k++, early += stride, late -= stride, tap += 4)                       \
                for (int v = 0; v < V; v++) {                                                              \
                    const vw x = vw_load(rows + early + QF_WIDE * v), y = vw_load(rows + late + QF_WIDE * v); \
                    const vw folded[2] = {vw_add(x, y), vw_sub(x, y)};                                     \
                    for (int b = 0; b < 4; b++) total[b][v] = vw_fma(vw_set(tap[b]), folded[b % 2], total[b][v]); \
                }                                                                                          \
        }                                                                                                  \
        for (int b = 0; b < 4; b++)                                                                        \
            for (int v = 0; v < V; v++) vw_store(out[b] + f + QF_WIDE * v, total[b][v]);                   \
    }

static void bank(const float *rows, int stride, int hop, int frames, const float *taps, float *const out[4])
{
    ptrdiff_t f = 0;
    BANK_LOOP(2)
#if QF_WIDE == 16
    BANK_LOOP(1)
#endif
}

#undef POLYPHASE_LOOP
#undef BANK_LOOP
#endif

/* fir: out[i] = sum over t < count of taps[t].weight * x[taps[t].offset + i], for i < n. The offsets make it
 * serve for delayed, dilated and polyphase filters alike. It may round n up to a multiple of 8. */
#ifndef QF_VECTOR

static void fir(const float *x, const qf_tap *taps, int count, int n, float *out)
{
    for (int i = 0; i < n; i++) out[i] = 0;
    for (int t = 0; t < count; t++) {
        const float weight = taps[t].weight, *p = x + taps[t].offset;
        for (int i = 0; i < n; i++) out[i] += weight * p[i];
    }
}

#else

#define FIR_LOOP(V)                                                                          \
    for (; n - i > 8 * (V - 1); i += 8 * V) {                                                \
        vf sum[V];                                                                           \
        for (int v = 0; v < V; v++) sum[v] = vf_set(0);                                      \
        for (int t = 0; t < count; t++) {                                                    \
            const vf weight = vf_set(taps[t].weight);                                        \
            const float *p = x + taps[t].offset + i;                                         \
            for (int v = 0; v < V; v++) sum[v] = vf_fma(weight, vf_load(p + 8 * v), sum[v]); \
        }                                                                                    \
        for (int v = 0; v < V; v++) vf_store(out + i + 8 * v, sum[v]);                       \
    }

static void fir(const float *x, const qf_tap *taps, int count, int n, float *out)
{
    ptrdiff_t i = 0;
    FIR_LOOP(8)
    FIR_LOOP(1)
}

#undef FIR_LOOP
#endif

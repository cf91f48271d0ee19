/* dense: out[r][j] = bias[j] + sum over i of x[r * x_stride + i] * weights[i * stride + j], clipped at zero
 * if relu is set. With a stride of 1 the weights are a signal, and this is its correlation with each row. */
#ifndef QF_VECTOR

static void dense(const qf_layer *layer, const float *x, int x_stride, int rows, float *out)
{
    for (int r = 0; r < rows; r++, x += x_stride, out += layer->outputs) {
        for (int j = 0; j < layer->outputs; j++) out[j] = layer->bias ? layer->bias[j] : 0;
        for (ptrdiff_t i = 0; i < layer->inputs; i++)
            for (int j = 0; j < layer->outputs; j++) out[j] += x[i] * layer->weights[i * layer->stride + j];
        if (layer->relu)
            for (int j = 0; j < layer->outputs; j++) out[j] = QF_MAX(out[j], 0);
    }
}

#else

/* A tile of R rows by N outputs, held in registers. */
#define DENSE_TILE(name, R, N)                                                                     \
    static void name(const qf_layer *layer, const float *x, ptrdiff_t x_stride, int j, float *out) \
    {                                                                                              \
        enum { V = N / QF_WIDE };                                                                  \
        vw sum[R][V];                                                                              \
        for (int v = 0; v < V; v++)                                                                \
            for (int r = 0; r < R; r++) sum[r][v] = layer->bias ? vw_load(layer->bias + j + QF_WIDE * v) : vw_set(0); \
        for (ptrdiff_t i = 0; i < layer->inputs; i++)                                              \
            for (int r = 0; r < R; r++)                                                            \
                for (int v = 0; v < V; v++)                                                        \
                    sum[r][v] = vw_fma(vw_set(x[r * x_stride + i]),                                \
                                       vw_load(layer->weights + i * layer->stride + j + QF_WIDE * v), sum[r][v]); \
        const vw least = vw_set(layer->relu ? 0 : -INFINITY);                                      \
        for (int r = 0; r < R; r++)                                                                \
            for (int v = 0; v < V; v++) vw_store(out + r * layer->outputs + j + QF_WIDE * v, vw_max(sum[r][v], least)); \
    }

DENSE_TILE(dense_5x16, 5, 16)
DENSE_TILE(dense_2x32, 2, 32)
DENSE_TILE(dense_1x64, 1, 64)
DENSE_TILE(dense_1x16, 1, 16)
#if QF_WIDE == 16
DENSE_TILE(dense_5x32, 5, 32)
#endif
#undef DENSE_TILE

static void dense(const qf_layer *layer, const float *x, int x_stride, int rows, float *out)
{
    const int n = layer->outputs;
    ptrdiff_t r = 0;
    for (; r + 5 <= rows; r += 5) {
        int j = 0;
#if QF_WIDE == 16
        for (; j + 32 <= n; j += 32) dense_5x32(layer, x + r * x_stride, x_stride, j, out + r * n);
#endif
        for (; j < n; j += 16) dense_5x16(layer, x + r * x_stride, x_stride, j, out + r * n);
    }
    for (; n % 32 == 0 && r + 2 <= rows; r += 2)
        for (int j = 0; j < n; j += 32) dense_2x32(layer, x + r * x_stride, x_stride, j, out + r * n);
    for (; r < rows; r++) {
        int j = 0;
        for (; j + 64 <= n; j += 64) dense_1x64(layer, x + r * x_stride, x_stride, j, out + r * n);
        for (; j < n; j += 16) dense_1x16(layer, x + r * x_stride, x_stride, j, out + r * n);
    }
}

#endif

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

/* A tile of R rows by V vectors of outputs, held in registers. */
#define DENSE_TILE(name, R, V)                                                                     \
    static void name(const qf_layer *layer, const float *x, ptrdiff_t x_stride, int j, float *out) \
    {                                                                                              \
        vf sum[R][V];                                                                              \
        for (int v = 0; v < V; v++)                                                                \
            for (int r = 0; r < R; r++) sum[r][v] = layer->bias ? vf_load(layer->bias + j + 8 * v) : vf_set(0); \
        for (ptrdiff_t i = 0; i < layer->inputs; i++)                                              \
            for (int r = 0; r < R; r++)                                                            \
                for (int v = 0; v < V; v++)                                                        \
                    sum[r][v] = vf_fma(vf_set(x[r * x_stride + i]),                                \
                                       vf_load(layer->weights + i * layer->stride + j + 8 * v), sum[r][v]); \
        const vf least = vf_set(layer->relu ? 0 : -INFINITY);                                      \
        for (int r = 0; r < R; r++)                                                                \
            for (int v = 0; v < V; v++) vf_store(out + r * layer->outputs + j + 8 * v, vf_max(sum[r][v], least)); \
    }

DENSE_TILE(dense_5x16, 5, 2)
DENSE_TILE(dense_2x32, 2, 4)
DENSE_TILE(dense_1x64, 1, 8)
DENSE_TILE(dense_1x16, 1, 2)
#undef DENSE_TILE

static void dense(const qf_layer *layer, const float *x, int x_stride, int rows, float *out)
{
    const int n = layer->outputs;
    ptrdiff_t r = 0;
    for (; r + 5 <= rows; r += 5)
        for (int j = 0; j < n; j += 16) dense_5x16(layer, x + r * x_stride, x_stride, j, out + r * n);
    for (; n % 32 == 0 && r + 2 <= rows; r += 2)
        for (int j = 0; j < n; j += 32) dense_2x32(layer, x + r * x_stride, x_stride, j, out + r * n);
    for (; r < rows; r++) {
        int j = 0;
        for (; j + 64 <= n; j += 64) dense_1x64(layer, x + r * x_stride, x_stride, j, out + r * n);
        for (; j < n; j += 16) dense_1x16(layer, x + r * x_stride, x_stride, j, out + r * n);
    }
}

#endif

/* dense_integer: dense, with the inputs rounded to 16 bits and the products summed in 32:
 * out[r][j] = bias[j] + scale[j] * sum over i of round(QF_INTEGER_ONE * x[r * x_stride + i]) * weight(i, j),
 * clipped at zero if relu is set. x is finite. Every instruction set gives the same bits. */
#define LARGEST_INTEGER 32767.0f

#ifndef QF_VECTOR

static int16_t to_integer(float x)
{
    return nearest_int16(QF_MIN(QF_MAX(QF_INTEGER_ONE * x, -LARGEST_INTEGER - 1), LARGEST_INTEGER));
}

static void dense_integer(const qf_integer_layer *layer, const float *x, int x_stride, int rows, float *out)
{
    for (int r = 0; r < rows; r++, x += x_stride, out += layer->outputs) {
        int16_t whole[QF_MOST_INTEGER_INPUTS];
        for (int i = 0; i < layer->inputs; i++) whole[i] = to_integer(x[i]);
        for (int first = 0; first < layer->outputs; first += 16) {
            int32_t sums[16] = {0};
            for (ptrdiff_t i = 0; i < layer->inputs; i += 2) {
                const int16_t *weights = layer->weights + i * layer->outputs + 2 * first;
                QF_SHORT
                for (int j = 0; j < 16; j++)
                    sums[j] += whole[i] * weights[2 * j] + whole[i + 1] * weights[2 * j + 1];
            }
            for (int j = first; j < first + 16; j++) {
                const float value = (float)sums[j - first] * layer->scale[j] + layer->bias[j];
                out[j] = layer->relu ? QF_MAX(value, 0) : value;
            }
        }
    }
}

#else

#define INTEGER_ROWS 4

typedef int16_t integer_row[QF_MOST_INTEGER_INPUTS];

/* A tile of R rows by N outputs, held in registers. */
#define INTEGER_TILE(name, R, N)                                                                             \
    static inline void name(const qf_integer_layer *layer, integer_row *x, int j, float *out)                \
    {                                                                                                        \
        enum { V = N / QF_WIDE };                                                                            \
        const ptrdiff_t outputs = layer->outputs;                                                            \
        const int16_t *weights = layer->weights + 2 * j;                                                     \
        wi sum[R][V];                                                                                        \
        for (int r = 0; r < R; r++)                                                                          \
            for (int v = 0; v < V; v++) sum[r][v] = wi_zero();                                               \
        for (ptrdiff_t i = 0; i < layer->inputs; i += 2, weights += 2 * outputs)                             \
            for (int r = 0; r < R; r++)                                                                      \
                for (int v = 0; v < V; v++)                                                                  \
                    sum[r][v] = wi_add_pairs(sum[r][v], weights + 2 * QF_WIDE * v, x[r] + i);                \
        const vw least = vw_set(layer->relu ? 0 : -INFINITY);                                                \
        for (int v = 0; v < V; v++) {                                                                        \
            const vw scale = vw_load(layer->scale + j + QF_WIDE * v);                                        \
            const vw bias = vw_load(layer->bias + j + QF_WIDE * v);                                          \
            for (int r = 0; r < R; r++) {                                                                    \
                const vw value = vw_add(vw_mul(wi_to_float(sum[r][v]), scale), bias);                        \
                vw_store(out + r * outputs + j + QF_WIDE * v, vw_max(value, least));                         \
            }                                                                                                \
        }                                                                                                    \
    }

INTEGER_TILE(integer_4x16, 4, 16)
INTEGER_TILE(integer_3x16, 3, 16)
INTEGER_TILE(integer_2x32, 2, 32)
INTEGER_TILE(integer_2x16, 2, 16)
INTEGER_TILE(integer_1x64, 1, 64)
INTEGER_TILE(integer_1x32, 1, 32)
INTEGER_TILE(integer_1x16, 1, 16)
#undef INTEGER_TILE

/* What is too low saturates when it is stored. */
static inline vi scaled_integers(const float *x)
{
    return vf_rounded(vf_min(vf_mul(vf_load(x), vf_set(QF_INTEGER_ONE)), vf_set(LARGEST_INTEGER)));
}

static inline void to_integers(const float *x, int n, int16_t *out)
{
    ptrdiff_t i = 0;
    for (; i + 16 <= n; i += 16) vi_store_int16(out + i, scaled_integers(x + i), scaled_integers(x + i + 8));
    if (i < n) vi_store_int16(out + i, scaled_integers(x + i), vi_zero());
}

static void dense_integer(const qf_integer_layer *layer, const float *x, int x_stride, int rows, float *out)
{
    const int n = layer->outputs;
    for (ptrdiff_t row = 0; row < rows; row += INTEGER_ROWS, out += INTEGER_ROWS * n) {
        const int count = (int)QF_MIN(rows - row, INTEGER_ROWS);
        _Alignas(32) integer_row whole[INTEGER_ROWS];
        for (int r = 0; r < count; r++) to_integers(x + (row + r) * x_stride, layer->inputs, whole[r]);
        int j = 0;
        switch (count) {
        case 4:
            for (; j < n; j += 16) integer_4x16(layer, whole, j, out);
            break;
        case 3:
            for (; j < n; j += 16) integer_3x16(layer, whole, j, out);
            break;
        case 2:
            for (; j + 32 <= n; j += 32) integer_2x32(layer, whole, j, out);
            if (j < n) integer_2x16(layer, whole, j, out);
            break;
        default:
            for (; j + 64 <= n; j += 64) integer_1x64(layer, whole, j, out);
            for (; j + 32 <= n; j += 32) integer_1x32(layer, whole, j, out);
            if (j < n) integer_1x16(layer, whole, j, out);
        }
    }
}

#undef INTEGER_ROWS
#endif
#undef LARGEST_INTEGER

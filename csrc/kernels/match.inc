/* match: slides each of count shapes, QF_MATCH_LENGTH long, along the middle of x[0..QF_MATCH_SPAN). Gives
 * the first shift, up to QF_MATCH_REACH either way, at which their product is largest, and the sums of
 * squares of the shape and of the part of x that it then covers. */
#define CENTRED (QF_MATCH_LENGTH / 2) /* where the shape starts at a shift of zero */

#define SHAPES_AT_ONCE 5

typedef float product_row[2 * CENTRED];

/* multiply fills the rows of the first few shapes, and returns their number. */
#ifndef QF_VECTOR

static float sum_of_squares(const float *x)
{
    float sum = 0;
    for (int i = 0; i < QF_MATCH_LENGTH; i++) sum += x[i] * x[i];
    return sum;
}

static int multiply(const float *shapes, int count, const float *x, product_row *restrict products)
{
    (void)count;
    for (int start = 0; start < 2 * CENTRED; start++) products[0][start] = 0;
    for (int i = 0; i < QF_MATCH_LENGTH; i++) {
        QF_SHORT
        for (int start = 0; start < 2 * CENTRED; start++) products[0][start] += shapes[i] * x[start + i];
    }
    return 1;
}

static int best_start(const float *products)
{
    int best = CENTRED - QF_MATCH_REACH;
    for (int start = best + 1; start <= CENTRED + QF_MATCH_REACH; start++)
        if (products[start] > products[best]) best = start;
    return best;
}

#else

static inline float sum_of_squares(const float *x)
{
    const vf low = vf_load(x);
    const vf high = vf_load(x + 8);
    return vf_sum(vf_fma(low, low, vf_mul(high, high)));
}

static inline int multiply_several(const float *shapes, const float *x, product_row *products)
{
    vf sums[SHAPES_AT_ONCE][2];
    for (int k = 0; k < SHAPES_AT_ONCE; k++) sums[k][0] = sums[k][1] = vf_set(0);
    QF_UNROLLED
    for (int i = 0; i < QF_MATCH_LENGTH; i++) {
        const vf parts[2] = {vf_load_once(x + i), vf_load_once(x + i + 8)};
        for (int k = 0; k < SHAPES_AT_ONCE; k++) {
            const vf weight = vf_set(shapes[k * QF_MATCH_LENGTH + i]);
            for (int half = 0; half < 2; half++) sums[k][half] = vf_fma(weight, parts[half], sums[k][half]);
        }
    }
    for (int k = 0; k < SHAPES_AT_ONCE; k++)
        for (int half = 0; half < 2; half++) vf_store(products[k] + 8 * half, sums[k][half]);
    return SHAPES_AT_ONCE;
}

/* In four partial sums, since each product would otherwise wait for the last. */
static inline int multiply_one(const float *shape, const float *x, product_row *products)
{
    for (int half = 0; half < 2; half++) {
        vf sums[4] = {vf_set(0), vf_set(0), vf_set(0), vf_set(0)};
        for (int i = 0; i < QF_MATCH_LENGTH; i += 4)
            for (int j = 0; j < 4; j++)
                sums[j] = vf_fma(vf_set(shape[i + j]), vf_load(x + 8 * half + i + j), sums[j]);
        vf_store(products[0] + 8 * half, vf_add(vf_add(sums[0], sums[1]), vf_add(sums[2], sums[3])));
    }
    return 1;
}

static inline int multiply(const float *shapes, int count, const float *x, product_row *products)
{
    return count >= SHAPES_AT_ONCE ? multiply_several(shapes, x, products)
                                   : multiply_one(shapes, x, products);
}

static inline int best_start(const float *products)
{
    enum { FIRST = CENTRED - QF_MATCH_REACH };
    /* Lanes beyond the reach are pushed far down. */
    static const float PENALTY[16] = {-3e38f, -3e38f, [CENTRED + QF_MATCH_REACH + 1] = -3e38f};
    const vf low = vf_add(vf_load(products), vf_load(PENALTY));
    const vf high = vf_add(vf_load(products + 8), vf_load(PENALTY + 8));
    const vf top = vf_set(vf_largest(vf_max(low, high)));
    const unsigned places = vf_equal(low, top) | vf_equal(high, top) << 8;
    /* The last place stands in if the products have overflowed. */
    return FIRST + qf_lowest_bit(places >> FIRST | 1u << 2 * QF_MATCH_REACH);
}

#endif

static void match(const float *shapes, int count, const float *x, qf_match *out)
{
    while (count > 0) {
        product_row products[SHAPES_AT_ONCE];
        const int done = multiply(shapes, count, x, products);
        for (int k = 0; k < done; k++, shapes += QF_MATCH_LENGTH) {
            const int start = best_start(products[k]);
            *out++ = (qf_match){
                .shift = start - CENTRED,
                .product = products[k][start],
                .product_before = products[k][start - 1],
                .product_after = products[k][start + 1],
                .shape_energy = sum_of_squares(shapes),
                .signal_energy = sum_of_squares(x + start),
            };
        }
        count -= done;
    }
}

#undef CENTRED
#undef SHAPES_AT_ONCE

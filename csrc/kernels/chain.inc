/* chain_encode: codes the n - lag - 1 steps of the portrait of x[0..n), of which there are from 0 to
 * QF_CHAIN_STEPS. A step is far if it starts at least threshold from the diagonal, the distance being
 * |x[i + lag] - x[i]| / sqrt(2). Reads exactly n samples, which should be low-passed.
 *
 * chain_score: the sum of the weights of the steps that have the same direction in both codes. It is
 * symmetric; divide by the larger of the two own scores to get a likeness from 0 to 1.
 */

static int chain_score(const qf_chain *a, const qf_chain *b)
{
    int both = 0, one = 0;
    for (int w = 0; w < a->words; w++) {
        uint64_t moving = 0, different = 0;
        for (int p = 0; p < QF_FAR; p++) moving |= a->planes[p][w], different |= a->planes[p][w] ^ b->planes[p][w];
        const uint64_t same = moving & ~different, far_a = a->planes[QF_FAR][w], far_b = b->planes[QF_FAR][w];
        both += qf_count_bits(same & far_a & far_b);
        one += qf_count_bits(same & (far_a ^ far_b));
    }
    return QF_CHAIN_BOTH_FAR * both + QF_CHAIN_ONE_FAR * one;
}

static void chain_encode_from(const float *x, int i, int steps, int lag, float span, qf_chain *out)
{
    for (; i < steps; i++) {
        const int distant = fabsf(x[i + lag] - x[i]) >= span;
        const int code = qf_chain_direction(x[i + 1] - x[i], x[i + lag + 1] - x[i + lag]) | distant << QF_FAR;
        for (int p = 0; p < QF_CHAIN_PLANES; p++) out->planes[p][i / 64] |= (uint64_t)(code >> p & 1) << i % 64;
    }
}

static void chain_encode(const float *x, int n, int lag, float threshold, qf_chain *out)
{
    const int steps = n - lag - 1;
    const float span = 1.41421356f * threshold;
    int i = 0;
    *out = (qf_chain){.words = (steps + 63) / 64};
#ifdef QF_VECTOR
    for (; i + 8 <= steps; i += 8) {
        const vf a = vf_load(x + i), b = vf_load(x + i + lag), distance = vf_abs(vf_sub(b, a));
        const vf dx = vf_sub(vf_load(x + i + 1), a), dy = vf_sub(vf_load(x + i + lag + 1), b);
        const vf across = vf_mul(vf_set(QF_CHAIN_TAN_22_5), vf_abs(dy)), up = vf_mul(vf_set(QF_CHAIN_TAN_22_5), vf_abs(dx));
        const unsigned bits[QF_CHAIN_PLANES] = {
            vf_less(across, dx), vf_less(up, dy), vf_less(dx, vf_sub(vf_set(0), across)), vf_less(dy, vf_sub(vf_set(0), up)),
            vf_less(vf_set(span), distance) | vf_equal(vf_set(span), distance),
        };
        /* Both vector targets are little-endian. */
        for (int p = 0; p < QF_CHAIN_PLANES; p++) ((unsigned char *)out->planes[p])[i / 8] = (unsigned char)bits[p];
    }
#endif
    chain_encode_from(x, i, steps, lag, span, out);
    out->own = chain_score(out, out);
}

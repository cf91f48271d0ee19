/* The elementwise steps between the cascade's two filter banks and its candidates.
 *
 * unfold: the bank's outputs are the half sums and half differences of phases 0 and 3, and 1 and 2, of a
 * signal. Writes them as wave[4 * i + phase].
 *
 * band_powers: runs the bank, with a hop of 4, on the phases. broad[i] is the sum of its four outputs'
 * squares, and sharp[i] that of the last two, with the third twice. It may round frames up to a multiple
 * of 16.
 *
 * envelope: out[i] is the fourth root of power[i..i+2] smoothed by [1/4 1/2 1/4].
 *
 * mix: out[i] is the sum of gains[k] * rows[k][i] over k < count.
 *
 * unfold, envelope and mix may round n up to a multiple of 8.
 *
 * slope_sums: of the differences that start at x[0..n), where n is a multiple of 64, up to QF_MOST_SLOPES. It
 * reads x[n + 1].
 *
 * profile: the largest and the sum of x[0..32), and how many of them differ from the value before.
 */
#ifndef QF_VECTOR

static void unfold(float *const folded[4], int n, float *wave)
{
    for (int pair = 0; pair < 2; pair++)
        for (int i = 0; i < n; i++) {
            wave[4 * i + pair] = folded[2 * pair][i] + folded[2 * pair + 1][i];
            wave[4 * i + 3 - pair] = folded[2 * pair][i] - folded[2 * pair + 1][i];
        }
}

static void band_powers(const float *phases, int stride, int frames, const float *taps, float *broad,
                        float *sharp)
{
    for (int first = 0; first < frames; first += QF_PIECE_FRAMES) {
        const int count = QF_MIN(frames - first, QF_PIECE_FRAMES);
        float bands[4][QF_PIECE_FRAMES];
        bank(phases + first, stride, 4, count, taps,
             (float *const[4]){bands[0], bands[1], bands[2], bands[3]});
        for (int i = 0; i < count; i++) {
            const float high = bands[2][i] * bands[2][i] + bands[3][i] * bands[3][i];
            broad[first + i] = high + bands[0][i] * bands[0][i] + bands[1][i] * bands[1][i];
            sharp[first + i] = high + bands[2][i] * bands[2][i];
        }
    }
}

static void envelope(const float *power, int n, float *out)
{
    for (int i = 0; i < n; i++)
        out[i] = sqrtf(sqrtf(0.25f * (power[i] + power[i + 2]) + 0.5f * power[i + 1]));
}

static void mix(const float *const *rows, const float *gains, int count, int n, float *out)
{
    for (int i = 0; i < n; i++) out[i] = gains[0] * rows[0][i];
    for (int k = 1; k < count; k++)
        for (int i = 0; i < n; i++) out[i] += gains[k] * rows[k][i];
}

static qf_slope_sums slope_sums(const float *x, int n)
{
    qf_slope_sums sums = {0};
    for (int i = 0; i < n; i++) {
        const float slope = x[i + 1] - x[i];
        const float bend = x[i + 2] - x[i + 1] - slope;
        if (fabsf(slope) > sums.peak) sums.steepest = i;
        sums.peak = QF_MAX(sums.peak, fabsf(slope));
        sums.magnitudes += fabsf(slope);
        sums.squares += slope * slope;
        sums.bends += bend * bend;
    }
    return sums;
}

static qf_profile profile(const float *x)
{
    qf_profile p = {x[0], 0, 0};
    for (int i = 0; i < 32; i++) {
        p.peak = QF_MAX(p.peak, x[i]);
        p.sum += x[i];
        p.changes += x[i] != x[i - 1];
    }
    return p;
}

#else

static void unfold(float *const folded[4], int n, float *wave)
{
    const float *f0 = folded[0], *f1 = folded[1], *f2 = folded[2], *f3 = folded[3];
    for (ptrdiff_t i = 0; i < n; i += 8) {
        const vf a = vf_load(f0 + i), b = vf_load(f1 + i), c = vf_load(f2 + i), d = vf_load(f3 + i);
        const vf v[4] = {vf_add(a, b), vf_add(c, d), vf_sub(c, d), vf_sub(a, b)};
        vf_store_interleaved(wave + 4 * i, v);
    }
}

static void band_powers(const float *phases, int stride, int frames, const float *taps, float *broad,
                        float *sharp)
{
    for (ptrdiff_t f = 0; f < frames; f += 16) {
        vf bands[2][4];
        for (int v = 0; v < 2; v++)
            for (int b = 0; b < 4; b++) bands[v][b] = vf_set(0);
        QF_UNROLLED
        for (int t = 0; t < 8; t++)
            for (int v = 0; v < 2; v++) {
                const vf x = vf_load_once(phases + t % 4 * stride + t / 4 + f + 8 * v);
                const vf y = vf_load_once(phases + (3 - t % 4) * stride + 3 - t / 4 + f + 8 * v);
                const vf folded[2] = {vf_add(x, y), vf_sub(x, y)};
                for (int b = 0; b < 4; b++)
                    bands[v][b] = vf_fma(vf_set(taps[4 * t + b]), folded[b % 2], bands[v][b]);
            }
        for (int v = 0; v < 2; v++) {
            const vf *band = bands[v];
            const vf high = vf_fma(band[2], band[2], vf_mul(band[3], band[3]));
            vf_store(broad + f + 8 * v, vf_fma(band[0], band[0], vf_fma(band[1], band[1], high)));
            vf_store(sharp + f + 8 * v, vf_fma(band[2], band[2], high));
        }
    }
}

static void envelope(const float *power, int n, float *out)
{
    for (ptrdiff_t i = 0; i < n; i += 8) {
        const vf outer = vf_mul(vf_set(0.25f), vf_add(vf_load(power + i), vf_load(power + i + 2)));
        vf_store(out + i, vf_sqrt(vf_sqrt(vf_fma(vf_set(0.5f), vf_load(power + i + 1), outer))));
    }
}

static void mix(const float *const *rows, const float *gains, int count, int n, float *out)
{
    for (ptrdiff_t i = 0; i < n; i += 8) {
        vf sum = vf_mul(vf_set(gains[0]), vf_load(rows[0] + i));
        for (int k = 1; k < count; k++) sum = vf_add(sum, vf_mul(vf_set(gains[k]), vf_load(rows[k] + i)));
        vf_store(out + i, sum);
    }
}

static qf_slope_sums slope_sums(const float *x, int n)
{
    vf peak = vf_set(0);
    vf magnitudes = peak;
    vf squares = peak;
    vf bends = peak;
    float sizes[QF_MOST_SLOPES];
    for (ptrdiff_t i = 0; i < n; i += 8) {
        const vf middle = vf_load_once(x + i + 1);
        const vf slope = vf_sub(middle, vf_load(x + i));
        const vf bend = vf_sub(vf_sub(vf_load(x + i + 2), middle), slope);
        vf_store(sizes + i, vf_abs(slope));
        peak = vf_max(peak, vf_abs(slope));
        magnitudes = vf_add(magnitudes, vf_abs(slope));
        squares = vf_fma(slope, slope, squares);
        bends = vf_fma(bend, bend, bends);
    }
    const float top = vf_largest(peak);
    uint64_t found[QF_MOST_SLOPES / 64] = {0};
    for (ptrdiff_t half = 0; 64 * half < n; half++) {
        QF_UNROLLED
        for (int i = 0; i < 64; i += 8)
            found[half] |= (uint64_t)vf_equal(vf_load(sizes + 64 * half + i), vf_set(top)) << i;
    }
    const int later = !found[0];
    const int steepest = 64 * later + qf_lowest_bit64(found[later] | (uint64_t)1 << 63);
    return (qf_slope_sums){top, vf_sum(magnitudes), vf_sum(squares), vf_sum(bends), steepest};
}

static qf_profile profile(const float *x)
{
    const vf a = vf_load(x), b = vf_load(x + 8), c = vf_load(x + 16), d = vf_load(x + 24);
    qf_profile p = {vf_largest(vf_max(vf_max(a, b), vf_max(c, d))),
                    vf_sum(vf_add(vf_add(a, b), vf_add(c, d))), 32};
    unsigned same = 0;
    for (int i = 0; i < 32; i += 8) same |= vf_equal(vf_load(x + i), vf_load(x + i - 1)) << i;
    p.changes -= qf_count_bits(same);
    return p;
}

#endif

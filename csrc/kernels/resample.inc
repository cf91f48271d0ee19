/* The steps that make the wave in 16 bits.
 *
 * range: the lowest and the highest of x[0..n), where n is at least 8.
 *
 * to_counts: out[i] = (x[i] - middle) * gain, rounded. It may round n up to a multiple of 32.
 *
 * halve: x[i] becomes the mean of x[2 * i - 1] to x[2 * i + 2], weighted about 1, 3, 3, 1, for i < n. It may
 * round n up to a multiple of 16.
 *
 * Those three fetch one upcoming sample for each four that they read.
 *
 * decimate: wave[i] = middle + gain * the sum of taps[t] * counts[2 * i + t] over QF_DECIMATING_TAPS, for
 * i < n, a multiple of 64. Returns the range of the wave. It is resample's quicker form for a hop of 8.
 *
 * resample: what analyse and unfold compute, from (frames + 3) * hop counts of at most QF_LARGEST_COUNT; then
 * times gain, plus middle. frames is even. For each 8 places of a filter's first half, `taps` holds 4 rows of
 * 16: the taps of one filter, twice over. Returns the range of the wave.
 */
/* Slightly off 1 and 3, or ties would be common, and a signal would round unlike its inverse. */
#define OUTER_WEIGHT 2047
#define INNER_WEIGHT 6145
#define WEIGHT_BITS 14

#ifndef QF_VECTOR

static qf_range range(const float *x, int n, qf_upcoming upcoming)
{
    (void)upcoming;
    qf_range found = {x[0], x[0]};
    for (int i = 1; i < n; i++) {
        found.lowest = QF_MIN(found.lowest, x[i]);
        found.highest = QF_MAX(found.highest, x[i]);
    }
    return found;
}

static void to_counts(const float *x, int n, float middle, float gain, qf_upcoming upcoming, int16_t *out)
{
    (void)upcoming;
    for (int i = 0; i < n; i++) out[i] = nearest_int16((x[i] - middle) * gain);
}

static void halve(int16_t *x, int n, qf_upcoming upcoming)
{
    (void)upcoming;
    int before = x[-1];
    for (int i = 0; i < n; i++) {
        const int sum = OUTER_WEIGHT * (before + x[2 * i + 2]) + INNER_WEIGHT * (x[2 * i] + x[2 * i + 1]);
        before = x[2 * i + 1];
        x[i] = (int16_t)((sum + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS);
    }
}

static qf_range resample(const int16_t *counts, int hop, int frames, const int16_t *taps, float gain,
                         float middle, float *wave)
{
    for (int f = 0; f < frames; f++, counts += hop) {
        int32_t sums[4] = {0};
        for (int first = 0; first < 2 * hop; first += 8)
            for (int t = 0; t < 8; t++) {
                const int early = counts[first + t];
                const int late = counts[4 * hop - 1 - first - t];
                for (int b = 0; b < 4; b++)
                    sums[b] += taps[8 * first + 16 * b + t] * (b % 2 ? early - late : early + late);
            }
        for (int pair = 0; pair < 2; pair++) {
            const float half_sum = (float)sums[2 * pair];
            const float half_difference = (float)sums[2 * pair + 1];
            wave[4 * f + pair] = (half_sum + half_difference) * gain + middle;
            wave[4 * f + 3 - pair] = (half_sum - half_difference) * gain + middle;
        }
    }
    return range(wave, 4 * frames, (qf_upcoming){0});
}

static qf_range decimate(const int16_t *counts, int n, const int16_t *taps, float gain, float middle,
                         float *wave)
{
    for (int i = 0; i < n; i++) {
        int32_t sum = 0;
        for (int t = 0; t < QF_DECIMATING_TAPS; t++) sum += taps[t] * counts[2 * i + t];
        wave[i] = (float)sum * gain + middle;
    }
    return range(wave, n, (qf_upcoming){0});
}

#else

/* For each 32 samples. */
static inline void fetch_next(qf_upcoming *upcoming)
{
    prefetch_far(upcoming->address);
    upcoming->address += 8 * (uintptr_t)upcoming->bytes_per_sample;
}

static inline qf_range range_of(vf lowest, vf highest)
{
    return (qf_range){-vf_largest(vf_sub(vf_set(0), lowest)), vf_largest(highest)};
}

static qf_range range(const float *x, int n, qf_upcoming upcoming)
{
    vf lowest = vf_load(x + n - 8);
    vf highest = lowest;
    ptrdiff_t i = 0;
    for (; i + 32 <= n; i += 32) {
        fetch_next(&upcoming);
        const vf a = vf_load_once(x + i);
        const vf b = vf_load_once(x + i + 8);
        const vf c = vf_load_once(x + i + 16);
        const vf d = vf_load_once(x + i + 24);
        lowest = vf_min(lowest, vf_min(vf_min(a, b), vf_min(c, d)));
        highest = vf_max(highest, vf_max(vf_max(a, b), vf_max(c, d)));
    }
    for (; i + 8 <= n; i += 8) {
        lowest = vf_min(lowest, vf_load(x + i));
        highest = vf_max(highest, vf_load(x + i));
    }
    return range_of(lowest, highest);
}

static void to_counts(const float *x, int n, float middle, float gain, qf_upcoming upcoming, int16_t *out)
{
    for (ptrdiff_t i = 0; i < n; i += 32) {
        fetch_next(&upcoming);
        vi counts[4];
        for (int v = 0; v < 4; v++)
            counts[v] = vf_rounded(vf_mul(vf_sub(vf_load(x + i + 8 * v), vf_set(middle)), vf_set(gain)));
        vi_store_int16(out + i, counts[0], counts[1]);
        vi_store_int16(out + i + 16, counts[2], counts[3]);
    }
}

static inline vi halved(const int16_t *x)
{
    static const int16_t RISING[2] = {OUTER_WEIGHT, INNER_WEIGHT};
    static const int16_t FALLING[2] = {INNER_WEIGHT, OUTER_WEIGHT};
    const vi sum = vi_add_pairs(vi_add_pairs(vi_set(1 << (WEIGHT_BITS - 1)), x - 1, RISING), x + 1, FALLING);
    return vi_shifted_down(sum, WEIGHT_BITS);
}

static void halve(int16_t *x, int n, qf_upcoming upcoming)
{
    for (ptrdiff_t i = 0; i < n; i += 16) {
        fetch_next(&upcoming);
        vi_store_int16(x + i, halved(x + 2 * i), halved(x + 2 * i + 16));
    }
}

/* Each half of a vector is a frame. Folding a frame's samples on their middle halves the products. Leaves the
 * half sums and half differences in `out`. */
static inline void fold_and_filter(const int16_t *counts, ptrdiff_t hop, int frames, const int16_t *taps,
                                   float *out)
{
    for (ptrdiff_t f = 0; f < frames; f += 2, counts += 2 * hop) {
        vi sums[4] = {vi_zero(), vi_zero(), vi_zero(), vi_zero()};
        for (ptrdiff_t t = 0; t < 2 * hop; t += 8) {
            const vs early = vs_load_halves(counts + t, hop);
            const vs late = vs_reversed_halves(vs_load_halves(counts + 4 * hop - 8 - t, hop));
            const vs folded[2] = {vs_add(early, late), vs_sub(early, late)};
            for (int b = 0; b < 4; b++)
                sums[b] = vi_add_products(sums[b], folded[b % 2], taps + 8 * t + 16 * b);
        }
        vf_store(out + 4 * f, vi_to_float(vi_sum_halves(sums[0], sums[2], sums[3], sums[1])));
    }
}

static qf_range resample(const int16_t *counts, int hop, int frames, const int16_t *taps, float gain,
                         float middle, float *wave)
{
    /* The hops that the common rates come to are compiled apart, without the inner loop. */
    if (hop == 6)
        fold_and_filter(counts, 6, frames, taps, wave);
    else if (hop == 11)
        fold_and_filter(counts, 11, frames, taps, wave);
    else
        fold_and_filter(counts, hop, frames, taps, wave);

    static const float SIGNS[8] = {1, 1, -1, -1, 1, 1, -1, -1};
    vf lowest = vf_set(INFINITY);
    vf highest = vf_set(-INFINITY);
    for (ptrdiff_t i = 0; i < 4 * frames; i += 8) {
        const vf folded = vf_load_once(wave + i);
        const vf phases = vf_fma(folded, vf_load(SIGNS), vf_reversed_halves(folded));
        const vf values = vf_add(vf_mul(phases, vf_set(gain)), vf_set(middle));
        vf_store(wave + i, values);
        lowest = vf_min(lowest, values);
        highest = vf_max(highest, values);
    }
    return range_of(lowest, highest);
}

static qf_range decimate(const int16_t *counts, int n, const int16_t *taps, float gain, float middle,
                         float *wave)
{
    vf lowest = vf_set(INFINITY);
    vf highest = vf_set(-INFINITY);
    for (ptrdiff_t i = 0; i < n; i += 64, counts += 128) {
        vi sums[8];
        for (int v = 0; v < 8; v++) sums[v] = vi_zero();
        QF_SHORT
        for (ptrdiff_t t = 0; t < QF_DECIMATING_TAPS; t += 2)
            for (int v = 0; v < 8; v++) sums[v] = vi_add_pairs(sums[v], counts + 16 * v + t, taps + t);
        for (int v = 0; v < 8; v++) {
            const vf values = vf_add(vf_mul(vi_to_float(sums[v]), vf_set(gain)), vf_set(middle));
            vf_store(wave + i + 8 * v, values);
            lowest = vf_min(lowest, values);
            highest = vf_max(highest, values);
        }
    }
    return range_of(lowest, highest);
}

#endif
#undef OUTER_WEIGHT
#undef INNER_WEIGHT
#undef WEIGHT_BITS

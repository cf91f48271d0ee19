/* The wave, in 16 bits: what analyse and unfold compute, to about one part in 30,000 of the signal's range.
 *
 * range: the lowest and the highest of x[0..n), where n is at least 8.
 *
 * resample: rounds the (frames + 3) * hop samples at x, which lie within `range`, into `scratch`, and filters
 * them into wave[4 * frames]. frames is even, and the range is not empty. For each 8 places t of a filter's
 * first half, `taps` holds 4 rows of 16: the tap of each filter in units of 1 / QF_TAP_ONE, twice over. It
 * reads and writes up to QF_PAD samples more, and fetches as many upcoming samples as it filters.
 */
/* Two of these can be added in 16 bits. */
#define LARGEST_COUNT 16000.0f

typedef struct {
    float middle, counts_per_unit;
    float per_product; /* in the signal's unit */
} count_scale;

static count_scale scale_of(qf_range range)
{
    const float middle = 0.5f * (range.lowest + range.highest);
    const float reach = QF_MAX(range.highest - middle, middle - range.lowest);
    return (count_scale){middle, LARGEST_COUNT / reach, reach * (1 / (LARGEST_COUNT * QF_TAP_ONE))};
}

#ifndef QF_VECTOR

static qf_range range(const float *x, int n)
{
    qf_range found = {x[0], x[0]};
    for (int i = 1; i < n; i++) {
        found.lowest = QF_MIN(found.lowest, x[i]);
        found.highest = QF_MAX(found.highest, x[i]);
    }
    return found;
}

static void resample(const float *x, int hop, int frames, qf_range range, const int16_t *taps,
                     int16_t *scratch, qf_upcoming upcoming, float *wave)
{
    (void)upcoming;
    const count_scale scale = scale_of(range);
    for (int i = 0; i < (frames + 3) * hop; i++)
        scratch[i] = nearest_int16((x[i] - scale.middle) * scale.counts_per_unit);
    for (int f = 0; f < frames; f++, scratch += hop, wave += 4) {
        int32_t sums[4] = {0};
        for (int first = 0; first < 2 * hop; first += 8)
            for (int t = 0; t < 8; t++) {
                const int early = scratch[first + t];
                const int late = scratch[4 * hop - 1 - first - t];
                for (int b = 0; b < 4; b++)
                    sums[b] += taps[8 * first + 16 * b + t] * (b % 2 ? early - late : early + late);
            }
        for (int pair = 0; pair < 2; pair++) {
            const float half_sum = (float)sums[2 * pair];
            const float half_difference = (float)sums[2 * pair + 1];
            wave[pair] = (half_sum + half_difference) * scale.per_product + scale.middle;
            wave[3 - pair] = (half_sum - half_difference) * scale.per_product + scale.middle;
        }
    }
}

#else

static qf_range range(const float *x, int n)
{
    vf lowest = vf_load(x + n - 8);
    vf highest = lowest;
    ptrdiff_t i = 0;
    for (; i + 32 <= n; i += 32) {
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
    return (qf_range){-vf_largest(vf_sub(vf_set(0), lowest)), vf_largest(highest)};
}

/* Each half of a vector is a frame. Folding a frame's samples on their middle halves the products. */
static inline void filter_counts(const int16_t *counts, ptrdiff_t hop, int frames, const int16_t *taps,
                                 count_scale scale, qf_upcoming upcoming, float *wave)
{
    static const float SIGNS[8] = {1, 1, -1, -1, 1, 1, -1, -1};
    const uintptr_t fetched_per_step = (uintptr_t)(2 * hop * upcoming.bytes_per_sample);
    for (ptrdiff_t f = 0; f < frames; f += 2, counts += 2 * hop) {
        for (uintptr_t line = 0; line < fetched_per_step; line += 64) prefetch_far(upcoming.address + line);
        upcoming.address += fetched_per_step;
        vi sums[4] = {vi_zero(), vi_zero(), vi_zero(), vi_zero()};
        for (ptrdiff_t t = 0; t < 2 * hop; t += 8) {
            const vs early = vs_load_halves(counts + t, hop);
            const vs late = vs_reversed_halves(vs_load_halves(counts + 4 * hop - 8 - t, hop));
            const vs folded[2] = {vs_add(early, late), vs_sub(early, late)};
            for (int b = 0; b < 4; b++)
                sums[b] = vi_add_products(sums[b], folded[b % 2], taps + 8 * t + 16 * b);
        }
        const vf totals = vi_to_float(vi_sum_halves(sums[0], sums[2], sums[3], sums[1]));
        const vf phases = vf_fma(totals, vf_load(SIGNS), vf_reversed_halves(totals));
        vf_store(wave + 4 * f, vf_add(vf_mul(phases, vf_set(scale.per_product)), vf_set(scale.middle)));
    }
}

static void resample(const float *x, int hop, int frames, qf_range range, const int16_t *taps,
                     int16_t *scratch, qf_upcoming upcoming, float *wave)
{
    const count_scale scale = scale_of(range);
    const vf middle = vf_set(scale.middle);
    const vf gain = vf_set(scale.counts_per_unit);
    for (ptrdiff_t i = 0; i < (frames + 3) * hop; i += 16)
        vs_store_rounded(scratch + i, vf_mul(vf_sub(vf_load(x + i), middle), gain),
                         vf_mul(vf_sub(vf_load(x + i + 8), middle), gain));
    /* The hops of 128, 250 and 360 Hz are compiled apart, without the inner loop. */
    if (hop == 6)
        filter_counts(scratch, 6, frames, taps, scale, upcoming, wave);
    else if (hop == 11)
        filter_counts(scratch, 11, frames, taps, scale, upcoming, wave);
    else if (hop == 16)
        filter_counts(scratch, 16, frames, taps, scale, upcoming, wave);
    else
        filter_counts(scratch, hop, frames, taps, scale, upcoming, wave);
}

#endif
#undef LARGEST_COUNT

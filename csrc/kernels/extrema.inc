/* extrema: the first places where x[i] - slope * i is highest and lowest, for i < n. x is finite. */

static void extrema_plain(const float *x, int n, float slope, int *highest, int *lowest)
{
    float top = -INFINITY, bottom = INFINITY;
    *highest = *lowest = 0;
    for (int i = 0; i < n; i++) {
        const float v = x[i] - slope * (float)i;
        if (v > top) top = v, *highest = i;
        if (v < bottom) bottom = v, *lowest = i;
    }
}

#ifndef QF_VECTOR

static void extrema(const float *x, int n, float slope, int *highest, int *lowest)
{
    extrema_plain(x, n, slope, highest, lowest);
}

#else

static inline vf levelled(const float *x, vf places, float slope) { return vf_sub(vf_load(x), vf_mul(vf_set(slope), places)); }

static void extrema(const float *x, int n, float slope, int *highest, int *lowest)
{
    static const float lane[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    if (n < 8) {
        extrema_plain(x, n, slope, highest, lowest);
        return;
    }
    const vf last = levelled(x + n - 8, vf_add(vf_set((float)(n - 8)), vf_load(lane)), slope);
    vf top = last, bottom = last, places = vf_load(lane);
    int i = 0;
    for (; i < n - 8; i += 8, places = vf_add(places, vf_set(8))) {
        const vf v = levelled(x + i, places, slope);
        top = vf_max(top, v), bottom = vf_min(bottom, v);
    }
    top = vf_set(vf_largest(top));
    bottom = vf_set(-vf_largest(vf_sub(vf_set(0), bottom)));
    /* Backwards and without early exit: the places are unpredictable, the trip count is not. Each is kept as
     * its vector's start, above that vector's eight bits. */
    unsigned high = (unsigned)(n - 8) << 8 | vf_equal(last, top), low = (unsigned)(n - 8) << 8 | vf_equal(last, bottom);
    while ((i -= 8) >= 0) {
        const vf v = levelled(x + i, places = vf_sub(places, vf_set(8)), slope);
        const unsigned a = vf_equal(v, top), b = vf_equal(v, bottom), here = (unsigned)i << 8;
        high = a ? here | a : high, low = b ? here | b : low;
    }
    *highest = (int)(high >> 8) + qf_lowest_bit(high | 128), *lowest = (int)(low >> 8) + qf_lowest_bit(low | 128);
}

#endif

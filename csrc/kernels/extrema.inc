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

static inline vf levelled(const float *x, int i, float slope)
{
    static const float lane[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    return vf_sub(vf_load(x + i), vf_mul(vf_set(slope), vf_add(vf_set((float)i), vf_load(lane))));
}

static void extrema(const float *x, int n, float slope, int *highest, int *lowest)
{
    if (n < 8) {
        extrema_plain(x, n, slope, highest, lowest);
        return;
    }
    vf top = levelled(x, n - 8, slope), bottom = top;
    for (int i = 0; i < n - 8; i += 8) {
        const vf v = levelled(x, i, slope);
        top = vf_max(top, v), bottom = vf_min(bottom, v);
    }
    top = vf_set(vf_largest(top));
    bottom = vf_set(-vf_largest(vf_sub(vf_set(0), bottom)));
    /* Backwards and without early exit: the places are unpredictable, the trip count is not. */
    int high = 0, low = 0;
    for (int end = n; end > 0; end -= 8) {
        const int i = QF_MAX(end - 8, 0);
        const vf v = levelled(x, i, slope);
        const int a = qf_lowest_bit(vf_equal(v, top) | 256), b = qf_lowest_bit(vf_equal(v, bottom) | 256);
        high += (i + a - high) & -(a < 8);
        low += (i + b - low) & -(b < 8);
    }
    *highest = high, *lowest = low;
}

#endif

/* summits: for each of count signals, the first i < 8 at which polarity * (x[i] - slope * i) is highest. */
#ifndef QF_VECTOR

static void summits(const float *const *signals, const float *slopes, int count, float polarity, int *places)
{
    for (int k = 0; k < count; k++) {
        float highest = -INFINITY;
        places[k] = 0;
        for (int i = 0; i < 8; i++) {
            const float height = polarity * (signals[k][i] - slopes[k] * (float)i);
            if (height > highest) places[k] = i;
            highest = QF_MAX(highest, height);
        }
    }
}

#else

static void summits(const float *const *signals, const float *slopes, int count, float polarity, int *places)
{
    static const float LANES[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int k = 0; k < count; k++) {
        const vf levelled = vf_sub(vf_load(signals[k]), vf_mul(vf_set(slopes[k]), vf_load(LANES)));
        const vf heights = vf_mul(vf_set(polarity), levelled);
        places[k] = qf_lowest_bit(vf_equal(heights, vf_set(vf_largest(heights))) | 1u << 7);
    }
}

#endif

/* Tests of x[0..32), with bit i of a mask for x[i].
 *
 * exceeding: masks[k] is where x exceeds limits[k], for k < count.
 *
 * crests: where x exceeds floor and the value before it, and is not below the one after it.
 */
#ifndef QF_VECTOR

static void exceeding(const float *x, const float *limits, int count, uint32_t *masks)
{
    for (int k = 0; k < count; k++) {
        masks[k] = 0;
        for (int i = 0; i < 32; i++) masks[k] |= (uint32_t)(x[i] > limits[k]) << i;
    }
}

static uint32_t crests(const float *x, float floor)
{
    uint32_t mask = 0;
    for (int i = 0; i < 32; i++) mask |= (uint32_t)(x[i] > floor && x[i] > x[i - 1] && x[i] >= x[i + 1]) << i;
    return mask;
}

#else

static void exceeding(const float *x, const float *limits, int count, uint32_t *masks)
{
    const vf values[4] = {vf_load(x), vf_load(x + 8), vf_load(x + 16), vf_load(x + 24)};
    for (int k = 0; k < count; k++) masks[k] = vf_all_above(values, vf_set(limits[k]));
}

static uint32_t crests(const float *x, float floor)
{
    uint32_t mask = 0;
    for (int i = 0; i < 32; i += 8) {
        const vf here = vf_load_once(x + i);
        const vf before = vf_max(vf_set(floor), vf_load(x + i - 1));
        mask |= (vf_less(before, here) & ~vf_less(here, vf_load(x + i + 1))) << i;
    }
    return mask;
}

#endif

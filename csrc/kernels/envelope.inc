/* The elementwise steps between the cascade's two filter banks and its candidates.
 *
 * unfold: the bank's outputs are the half sums and half differences of phases 0 and 3, and 1 and 2, of a
 * signal. Writes the phases as rows, and interleaved as wave[4 * i + phase].
 *
 * envelope: power[2 + i] = sum over b of weights[b] * bands[b][i]^2, and out[i] is the fourth root of
 * power[i..i+2] smoothed by [1/4 1/2 1/4]. The caller supplies power[0] and power[1].
 *
 * Both may round n up to a multiple of 8.
 *
 * profile: the largest and the sum of x[0..32), and how many of them differ from the value before.
 */
#ifndef QF_VECTOR

static void unfold(float *const folded[4], int n, float *const phases[4], float *wave)
{
    for (int pair = 0; pair < 2; pair++)
        for (int i = 0; i < n; i++) {
            wave[4 * i + pair] = phases[pair][i] = folded[2 * pair][i] + folded[2 * pair + 1][i];
            wave[4 * i + 3 - pair] = phases[3 - pair][i] = folded[2 * pair][i] - folded[2 * pair + 1][i];
        }
}

static void envelope(float *const bands[4], const float weights[4], int n, float *power, float *out)
{
    for (int i = 0; i < n; i++) {
        power[2 + i] = 0;
        for (int b = 0; b < 4; b++) power[2 + i] += weights[b] * bands[b][i] * bands[b][i];
    }
    for (int i = 0; i < n; i++) out[i] = sqrtf(sqrtf(0.25f * (power[i] + power[i + 2]) + 0.5f * power[i + 1]));
}

static qf_profile profile(const float *x)
{
    qf_profile p = {x[0], 0, 0};
    for (int i = 0; i < 32; i++) p.peak = QF_MAX(p.peak, x[i]), p.sum += x[i], p.changes += x[i] != x[i - 1];
    return p;
}

#else

static void unfold(float *const folded[4], int n, float *const phases[4], float *wave)
{
    const float *f0 = folded[0], *f1 = folded[1], *f2 = folded[2], *f3 = folded[3];
    float *p0 = phases[0], *p1 = phases[1], *p2 = phases[2], *p3 = phases[3];
    for (ptrdiff_t i = 0; i < n; i += 8) {
        const vf a = vf_load(f0 + i), b = vf_load(f1 + i), c = vf_load(f2 + i), d = vf_load(f3 + i);
        const vf v[4] = {vf_add(a, b), vf_add(c, d), vf_sub(c, d), vf_sub(a, b)};
        vf_store(p0 + i, v[0]), vf_store(p1 + i, v[1]), vf_store(p2 + i, v[2]), vf_store(p3 + i, v[3]);
        vf_store_interleaved(wave + 4 * i, v);
    }
}

static void envelope(float *const bands[4], const float weights[4], int n, float *power, float *out)
{
    const float *const rows[4] = {bands[0], bands[1], bands[2], bands[3]};
    const vf w[4] = {vf_set(weights[0]), vf_set(weights[1]), vf_set(weights[2]), vf_set(weights[3])};
    for (int i = 0; i < n; i += 8) {
        vf sum = vf_set(0);
        for (int b = 0; b < 4; b++) sum = vf_fma(vf_mul(w[b], vf_load(rows[b] + i)), vf_load(rows[b] + i), sum);
        vf_store(power + 2 + i, sum);
    }
    for (int i = 0; i < n; i += 8) {
        const vf outer = vf_mul(vf_set(0.25f), vf_add(vf_load(power + i), vf_load(power + i + 2)));
        vf_store(out + i, vf_sqrt(vf_sqrt(vf_fma(vf_set(0.5f), vf_load(power + i + 1), outer))));
    }
}

static qf_profile profile(const float *x)
{
    const vf a = vf_load(x), b = vf_load(x + 8), c = vf_load(x + 16), d = vf_load(x + 24);
    qf_profile p = {vf_largest(vf_max(vf_max(a, b), vf_max(c, d))), vf_sum(vf_add(vf_add(a, b), vf_add(c, d))), 32};
    for (int i = 0; i < 32; i += 8)
        for (unsigned same = vf_equal(vf_load(x + i), vf_load(x + i - 1)); same; same &= same - 1) p.changes--;
    return p;
}

#endif

/* pulses: out[i] is the largest log-likelihood ratio of a pulse that arrives at i < n, over its widths T from
 * 1 to count <= QF_PULSE_WIDTHS and its amplitudes B from least to most:
 * B * |y[i] - y[i + T]| - energies[T - 1] * B * B / 2. It may round n up to a multiple of 8. */
#ifndef QF_VECTOR

static void pulses(const float *y, int n, const float *energies, int count, float least, float most, float *out)
{
    for (int i = 0; i < n; i++) {
        out[i] = -INFINITY;
        for (int t = 0; t < count; t++) {
            const float match = fabsf(y[i] - y[i + t + 1]), free_size = match / energies[t];
            const float size = QF_MIN(QF_MAX(free_size, least), most), gain = size * (match - 0.5f * energies[t] * size);
            out[i] = QF_MAX(out[i], gain);
        }
    }
}

#else

static void pulses(const float *y, int n, const float *energies, int count, float least, float most, float *out)
{
    const vf low = vf_set(least), high = vf_set(most);
    vf inverse[QF_PULSE_WIDTHS], cost[QF_PULSE_WIDTHS];
    for (int t = 0; t < count; t++) inverse[t] = vf_set(1 / energies[t]), cost[t] = vf_set(-0.5f * energies[t]);
    for (ptrdiff_t i = 0; i < n; i += 8) {
        const vf here = vf_load(y + i);
        vf best = vf_set(-INFINITY);
        for (int t = 0; t < count; t++) {
            const vf match = vf_abs(vf_sub(here, vf_load(y + i + t + 1)));
            const vf size = vf_min(vf_max(vf_mul(match, inverse[t]), low), high);
            best = vf_max(best, vf_mul(size, vf_fma(cost[t], size, match)));
        }
        vf_store(out + i, best);
    }
}

#endif

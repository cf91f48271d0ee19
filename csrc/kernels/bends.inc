/* bends: the largest and the sum of |x[i] - (x[i - reach] + x[i + reach]) / 2| for i < n, a multiple of 8. */
#ifndef QF_VECTOR

static qf_bends bends(const float *x, int n, int reach)
{
    qf_bends found = {0};
    for (int i = 0; i < n; i++) {
        const float bend = fabsf(x[i] - 0.5f * (x[i - reach] + x[i + reach]));
        found.peak = QF_MAX(found.peak, bend);
        found.sum += bend;
    }
    return found;
}

#else

static qf_bends bends(const float *x, int n, int reach)
{
    vf peak = vf_set(0);
    vf sum = peak;
    for (ptrdiff_t i = 0; i < n; i += 8) {
        const vf sides = vf_add(vf_load(x + i - reach), vf_load(x + i + reach));
        const vf bend = vf_abs(vf_fma(vf_set(-0.5f), sides, vf_load(x + i)));
        peak = vf_max(peak, bend);
        sum = vf_add(sum, bend);
    }
    return (qf_bends){vf_largest(peak), vf_sum(sum)};
}

#endif

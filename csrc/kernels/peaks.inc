/* peaks: lists each i < n where x[i] exceeds floor and the radius values before it, and is not below the
 * radius values after it. Returns their number, at most n / 2 + 1. Reads from x[-radius] and may read
 * QF_PAD past x[n - 1 + radius]. */
#ifndef QF_VECTOR

static int peaks(const float *x, int n, int radius, float floor, int32_t *out)
{
    int count = 0;
    for (int i = 0; i < n; i++) {
        bool peak = x[i] > floor;
        for (int d = 1; peak && d <= radius; d++) peak = x[i] > x[i - d] && x[i] >= x[i + d];
        if (peak) out[count++] = i;
    }
    return count;
}

#else

static int peaks(const float *x, int n, int radius, float floor, int32_t *out)
{
    int count = 0;
    for (int base = 0; base < n; base += 32) {
        const int width = QF_MIN(32, n - base);
        unsigned found = 0;
        for (int i = 0; i < width; i += 8) {
            const float *p = x + base + i;
            vf before = vf_set(floor), after = before;
            for (int d = 1; d <= radius; d++)
                before = vf_max(before, vf_load(p - d)), after = vf_max(after, vf_load(p + d));
            found |= (vf_less(before, vf_load(p)) & ~vf_less(vf_load(p), after)) << i;
        }
        for (found &= ~0u >> (32 - width); found; found &= found - 1)
            out[count++] = base + qf_lowest_bit(found);
    }
    return count;
}

#endif

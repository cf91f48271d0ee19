/* broad_peaks: peaks with a floor of zero, for a radius from QF_BROAD_RUN to QF_BROAD_RADIUS, where it is
 * faster. Reads from x[-radius] and may read QF_PAD past x[n - 1 + radius]. */
#ifndef QF_VECTOR

static int broad_peaks(const float *x, int n, int radius, int32_t *out) { return peaks(x, n, radius, 0, out); }

#else

/* The maxima of short runs are found once, and each side of a place is covered with a few of them. */
static int broad_peaks(const float *x, int n, int radius, int32_t *out)
{
    float maxima[512 + 2 * QF_BROAD_RADIUS + QF_PAD];
    int count = 0;
    for (int start = 0; start < n; start += 512, x += 512) {
        const int length = QF_MIN(512, n - start);
        float *runs = maxima + radius; /* runs[i] is the largest of the run that starts at x[i] */
        for (ptrdiff_t i = -radius; i <= QF_ROUND_UP(length, 8) + radius - QF_BROAD_RUN; i += 8) {
            vf top = vf_load(x + i);
            for (int k = 1; k < QF_BROAD_RUN; k++) top = vf_max(top, vf_load(x + i + k));
            vf_store(runs + i, top);
        }
        for (int base = 0; base < length; base += 32) {
            const int width = QF_MIN(32, length - base);
            unsigned found = 0;
            for (int i = 0; i < width; i += 8) {
                const float *r = runs + base + i;
                vf before = vf_max(vf_set(0), vf_load(r - radius)), after = vf_load(r + radius + 1 - QF_BROAD_RUN);
                for (ptrdiff_t d = QF_BROAD_RUN; d < radius; d += QF_BROAD_RUN)
                    before = vf_max(before, vf_load(r - d)), after = vf_max(after, vf_load(r + d + 1 - QF_BROAD_RUN));
                const vf here = vf_load(x + base + i);
                found |= (vf_less(before, here) & ~vf_less(here, after)) << i;
            }
            for (found &= ~0u >> (32 - width); found; found &= found - 1) out[count++] = start + base + qf_lowest_bit(found);
        }
    }
    return count;
}

#endif

/* convert: out[i] = source[i] - offset, narrowed to float32. Returns whether every result is below
 * QF_LARGEST_SAMPLE in size, which NaN is not. Touches exactly n samples. */

static bool convert_from(qf_column source, int i, int n, double offset, float *out)
{
    bool valid = true;
    for (; i < n; i++) {
        out[i] = (float)(qf_column_at(source, i) - offset);
        valid &= fabsf(out[i]) < QF_LARGEST_SAMPLE;
    }
    return valid;
}

#ifndef QF_VECTOR

static bool convert(qf_column source, int n, double offset, float *out)
{
    return convert_from(source, 0, n, offset, out);
}

#else

/* Processors do not prefetch across pages by themselves. */
#define AHEAD 2048 /* bytes */
#define AT(type, i) ((const type *)(const void *)(source.data + (i) * step))
#define GATHER(type, i) vd_of(*AT(type, i), *AT(type, (i) + 1), *AT(type, (i) + 2), *AT(type, (i) + 3))
#define CONVERT(type, load)                                                                     \
    for (; step == sizeof(type) && i + 16 <= n; i += 16) {                                      \
        const type *p = (const type *)(const void *)source.data + i;                            \
        for (size_t line = 0; line < 16 * sizeof(type); line += 64) prefetch((uintptr_t)p + AHEAD + line); \
        for (int j = 0; j < 16; j += QF_WIDE) {                                                 \
            const vw v = vw_narrow(load(p + j), load(p + j + QF_WIDE / 2), offset);             \
            vw_store(out + i + j, v);                                                           \
            wide_total = vw_add(wide_total, vw_abs(v));                                         \
        }                                                                                       \
    }                                                                                           \
    for (; i + 8 <= n; i += 8) {                                                                \
        const vf v = vf_narrow(GATHER(type, i), GATHER(type, i + 4), offset);                   \
        prefetch((uintptr_t)AT(type, i) + AHEAD), prefetch((uintptr_t)AT(type, i + 4) + AHEAD); \
        vf_store(out + i, v);                                                                   \
        total = vf_add(total, vf_abs(v));                                                       \
    }

static bool convert(qf_column source, int n, double offset, float *out)
{
    const ptrdiff_t step = source.stride;
    vf total = vf_set(0);
    vw wide_total = vw_set(0);
    ptrdiff_t i = 0;
    switch (source.type) {
    case QF_INT16: CONVERT(int16_t, wd_load_int16) break;
    case QF_FLOAT32: CONVERT(float, wd_load_float) break;
    case QF_FLOAT64: CONVERT(double, wd_load) break;
    }
    /* A small sum of magnitudes vouches for every term; otherwise look at each. */
    const bool vouched = vf_sum(total) + vw_sum(wide_total) < QF_LARGEST_SAMPLE;
    return convert_from(source, vouched ? (int)i : 0, n, offset, out);
}

#undef AHEAD
#undef AT
#undef GATHER
#undef CONVERT
#endif

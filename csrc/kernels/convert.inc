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

#define AT(type, i) ((const type *)(const void *)(source.data + (i) * step))
#define GATHER(type, i) vd_of(*AT(type, i), *AT(type, (i) + 1), *AT(type, (i) + 2), *AT(type, (i) + 3))
#define CONVERT_LOOP(low, high)                            \
    for (; i + 8 <= n; i += 8) {                           \
        const vf v = vf_narrow(low, high, offset);         \
        vf_store(out + i, v);                              \
        total = vf_add(total, vf_abs(v));                  \
    }
#define CONVERT(type, load)                                                                  \
    if (step == sizeof(type)) CONVERT_LOOP(load(AT(type, i)), load(AT(type, i) + 4))         \
    else CONVERT_LOOP(GATHER(type, i), GATHER(type, i + 4))

static bool convert(qf_column source, int n, double offset, float *out)
{
    const ptrdiff_t step = source.stride;
    vf total = vf_set(0);
    int i = 0;
    switch (source.type) {
    case QF_INT16: CONVERT(int16_t, vd_load_int16) break;
    case QF_FLOAT32: CONVERT(float, vd_load_float) break;
    case QF_FLOAT64: CONVERT(double, vd_load) break;
    }
    /* A small sum of magnitudes vouches for every term; otherwise look at each. */
    const bool vouched = vf_less(total, vf_set(QF_LARGEST_SAMPLE)) == 0xFF;
    return convert_from(source, vouched ? i : 0, n, offset, out);
}

#undef AT
#undef GATHER
#undef CONVERT_LOOP
#undef CONVERT
#endif

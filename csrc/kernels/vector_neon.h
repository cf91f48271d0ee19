/* Eight floats in two NEON registers. vector_avx2.h describes the operations. */
#include <arm_neon.h>

#define QF_VECTOR

typedef struct {
    float32x4_t low, high;
} vf;

#define UNARY(name, op)                                                                                      \
    static inline vf name(vf a)                                                                              \
    {                                                                                                        \
        return (vf){op(a.low), op(a.high)};                                                                  \
    }
#define BINARY(name, op)                                                                                     \
    static inline vf name(vf a, vf b)                                                                        \
    {                                                                                                        \
        return (vf){op(a.low, b.low), op(a.high, b.high)};                                                   \
    }
BINARY(vf_add, vaddq_f32)
BINARY(vf_sub, vsubq_f32)
BINARY(vf_mul, vmulq_f32)
BINARY(vf_max, vmaxq_f32)
BINARY(vf_min, vminq_f32)
UNARY(vf_sqrt, vsqrtq_f32)
UNARY(vf_abs, vabsq_f32)
#undef UNARY
#undef BINARY

static inline vf vf_set(float x)
{
    return (vf){vdupq_n_f32(x), vdupq_n_f32(x)};
}
static inline vf vf_load(const float *p)
{
    return (vf){vld1q_f32(p), vld1q_f32(p + 4)};
}
#define vf_load_once vf_load
static inline void vf_store(float *p, vf a)
{
    vst1q_f32(p, a.low), vst1q_f32(p + 4, a.high);
}
static inline vf vf_fma(vf a, vf b, vf c)
{
    return (vf){vfmaq_f32(c.low, a.low, b.low), vfmaq_f32(c.high, a.high, b.high)};
}

static inline void prefetch(uintptr_t address)
{
    (void)address;
}

static inline void prefetch_far(uintptr_t address)
{
    (void)address;
}

static inline unsigned lane_bits(uint32x4_t low, uint32x4_t high)
{
    static const uint32_t bit[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    return vaddvq_u32(vorrq_u32(vandq_u32(low, vld1q_u32(bit)), vandq_u32(high, vld1q_u32(bit + 4))));
}

static inline unsigned vf_less(vf a, vf b)
{
    return lane_bits(vcltq_f32(a.low, b.low), vcltq_f32(a.high, b.high));
}
static inline unsigned vf_equal(vf a, vf b)
{
    return lane_bits(vceqq_f32(a.low, b.low), vceqq_f32(a.high, b.high));
}
static inline uint32_t vf_all_above(const vf a[4], vf limit)
{
    uint32_t mask = 0;
    for (int i = 0; i < 4; i++) mask |= vf_less(limit, a[i]) << 8 * i;
    return mask;
}
static inline float vf_largest(vf a)
{
    return vmaxvq_f32(vmaxq_f32(a.low, a.high));
}
static inline float vf_sum(vf a)
{
    return vaddvq_f32(vaddq_f32(a.low, a.high));
}

static inline void transpose4(const float *p, ptrdiff_t stride, float32x4_t out[4])
{
    const float32x4_t r0 = vld1q_f32(p), r1 = vld1q_f32(p + stride);
    const float32x4_t r2 = vld1q_f32(p + 2 * stride), r3 = vld1q_f32(p + 3 * stride);
    const float32x4_t a = vzip1q_f32(r0, r2), b = vzip2q_f32(r0, r2), c = vzip1q_f32(r1, r3),
                      d = vzip2q_f32(r1, r3);
    out[0] = vzip1q_f32(a, c);
    out[1] = vzip2q_f32(a, c);
    out[2] = vzip1q_f32(b, d);
    out[3] = vzip2q_f32(b, d);
}

static inline void vf_load_columns(const float *p, ptrdiff_t stride, vf out[4])
{
    float32x4_t low[4], high[4];
    transpose4(p, stride, low);
    transpose4(p + 4 * stride, stride, high);
    for (int k = 0; k < 4; k++) out[k] = (vf){low[k], high[k]};
}

static inline void vf_store_interleaved(float *p, const vf v[4])
{
    const float32x4x4_t low = {{v[0].low, v[1].low, v[2].low, v[3].low}};
    const float32x4x4_t high = {{v[0].high, v[1].high, v[2].high, v[3].high}};
    vst4q_f32(p, low);
    vst4q_f32(p + 16, high);
}

typedef struct {
    float64x2_t low, high;
} vd;

static inline vd vd_load(const double *p)
{
    return (vd){vld1q_f64(p), vld1q_f64(p + 2)};
}

static inline vd vd_of(double a, double b, double c, double d)
{
    const double lanes[4] = {a, b, c, d};
    return vd_load(lanes);
}

static inline float32x4_t narrow(vd a, float64x2_t offset)
{
    return vcvt_high_f32_f64(vcvt_f32_f64(vsubq_f64(a.low, offset)), vsubq_f64(a.high, offset));
}

static inline vf vf_narrow(vd low, vd high, double offset)
{
    return (vf){narrow(low, vdupq_n_f64(offset)), narrow(high, vdupq_n_f64(offset))};
}

static inline vf from_int16(int16x8_t a)
{
    return (vf){vcvtq_f32_s32(vmovl_s16(vget_low_s16(a))), vcvtq_f32_s32(vmovl_high_s16(a))};
}
static inline vf vf_load_int16(const int16_t *p)
{
    return from_int16(vld1q_s16(p));
}
static inline vf vf_load_even_int16(const int16_t *p)
{
    return from_int16(vld2q_s16(p).val[0]);
}
static inline vf vf_load_even(const float *p)
{
    return (vf){vld2q_f32(p).val[0], vld2q_f32(p + 8).val[0]};
}

static inline vf vf_narrow_even(const double *p, double offset)
{
    const vd low = {vld2q_f64(p).val[0], vld2q_f64(p + 4).val[0]};
    const vd high = {vld2q_f64(p + 8).val[0], vld2q_f64(p + 12).val[0]};
    return vf_narrow(low, high, offset);
}

typedef struct {
    int32x4_t low, high;
} vi;

static inline vi vi_zero(void)
{
    return (vi){vdupq_n_s32(0), vdupq_n_s32(0)};
}
static inline vf vi_to_float(vi a)
{
    return (vf){vcvtq_f32_s32(a.low), vcvtq_f32_s32(a.high)};
}

static inline vi vi_set(int32_t x)
{
    return (vi){vdupq_n_s32(x), vdupq_n_s32(x)};
}
static inline vi vf_rounded(vf a)
{
    return (vi){vcvtnq_s32_f32(a.low), vcvtnq_s32_f32(a.high)};
}
static inline vi vi_shifted_down(vi a, int bits)
{
    return (vi){vshlq_s32(a.low, vdupq_n_s32(-bits)), vshlq_s32(a.high, vdupq_n_s32(-bits))};
}
static inline void vi_store_int16(int16_t *p, vi low, vi high)
{
    vst1q_s16(p, vqmovn_high_s32(vqmovn_s32(low.low), low.high));
    vst1q_s16(p + 8, vqmovn_high_s32(vqmovn_s32(high.low), high.high));
}

static inline vi vi_add_pairs(vi sum, const int16_t *weights, const int16_t pair[2])
{
    const int16x8x2_t w = vld2q_s16(weights);
    for (int k = 0; k < 2; k++) {
        sum.low = vmlal_n_s16(sum.low, vget_low_s16(w.val[k]), pair[k]);
        sum.high = vmlal_high_n_s16(sum.high, w.val[k], pair[k]);
    }
    return sum;
}

typedef struct {
    int16x8_t low, high;
} vs;

static inline vs vs_load_halves(const int16_t *p, ptrdiff_t distance)
{
    return (vs){vld1q_s16(p), vld1q_s16(p + distance)};
}
static inline vs vs_add(vs a, vs b)
{
    return (vs){vaddq_s16(a.low, b.low), vaddq_s16(a.high, b.high)};
}
static inline vs vs_sub(vs a, vs b)
{
    return (vs){vsubq_s16(a.low, b.low), vsubq_s16(a.high, b.high)};
}

static inline int16x8_t reversed_int16(int16x8_t a)
{
    const int16x8_t quads = vrev64q_s16(a);
    return vextq_s16(quads, quads, 4);
}
static inline vs vs_reversed_halves(vs a)
{
    return (vs){reversed_int16(a.low), reversed_int16(a.high)};
}

static inline float32x4_t reversed_floats(float32x4_t a)
{
    const float32x4_t pairs = vrev64q_f32(a);
    return vextq_f32(pairs, pairs, 2);
}
static inline vf vf_reversed_halves(vf a)
{
    return (vf){reversed_floats(a.low), reversed_floats(a.high)};
}

static inline int32x4_t add_products(int32x4_t sum, int16x8_t a, int16x8_t b)
{
    return vmlal_high_s16(vmlal_s16(sum, vget_low_s16(a), vget_low_s16(b)), a, b);
}
static inline vi vi_add_products(vi sum, vs a, const int16_t *b)
{
    return (vi){add_products(sum.low, a.low, vld1q_s16(b)), add_products(sum.high, a.high, vld1q_s16(b + 8))};
}
static inline vi vi_sum_halves(vi a, vi b, vi c, vi d)
{
    return (vi){vpaddq_s32(vpaddq_s32(a.low, b.low), vpaddq_s32(c.low, d.low)),
                vpaddq_s32(vpaddq_s32(a.high, b.high), vpaddq_s32(c.high, d.high))};
}

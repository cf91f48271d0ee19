/* Eight floats in one AVX2 register. vector_neon.h offers the same operations. */
#define QF_VECTOR

typedef __m256 vf;

static inline vf vf_set(float x)
{
    return _mm256_set1_ps(x);
}
static inline vf vf_load(const float *p)
{
    return _mm256_loadu_ps(p);
}
/* For a value that is used twice: GCC would load it again for each use. */
static inline vf vf_load_once(const float *p)
{
    vf a = _mm256_loadu_ps(p);
#if defined(__GNUC__) && !defined(__clang__)
    __asm__("" : "+x"(a));
#endif
    return a;
}
static inline void vf_store(float *p, vf a)
{
    _mm256_storeu_ps(p, a);
}
static inline vf vf_add(vf a, vf b)
{
    return _mm256_add_ps(a, b);
}
static inline vf vf_sub(vf a, vf b)
{
    return _mm256_sub_ps(a, b);
}
static inline vf vf_mul(vf a, vf b)
{
    return _mm256_mul_ps(a, b);
}
static inline vf vf_max(vf a, vf b)
{
    return _mm256_max_ps(a, b);
}
static inline vf vf_min(vf a, vf b)
{
    return _mm256_min_ps(a, b);
}
static inline vf vf_sqrt(vf a)
{
    return _mm256_sqrt_ps(a);
}
static inline vf vf_abs(vf a)
{
    return _mm256_andnot_ps(_mm256_set1_ps(-0.0f), a);
}
/* a * b + c */
static inline vf vf_fma(vf a, vf b, vf c)
{
    return _mm256_fmadd_ps(a, b, c);
}

/* A hint only: the address need not be valid. */
static inline void prefetch(uintptr_t address)
{
    _mm_prefetch((const char *)address, _MM_HINT_T0);
}

/* Into the second cache. */
static inline void prefetch_far(uintptr_t address)
{
    _mm_prefetch((const char *)address, _MM_HINT_T1);
}

/* Comparisons give one bit a lane; NaN compares false. */
static inline unsigned vf_less(vf a, vf b)
{
    return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ));
}
static inline unsigned vf_equal(vf a, vf b)
{
    return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_EQ_OQ));
}

/* Four vectors give 32 bits. */
static inline uint32_t vf_all_above(const vf a[4], vf limit)
{
    __m256i above[4];
    for (int i = 0; i < 4; i++) above[i] = _mm256_castps_si256(_mm256_cmp_ps(limit, a[i], _CMP_LT_OQ));
    const __m256i bytes =
        _mm256_packs_epi16(_mm256_packs_epi32(above[0], above[1]), _mm256_packs_epi32(above[2], above[3]));
    const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    return (uint32_t)_mm256_movemask_epi8(_mm256_permutevar8x32_epi32(bytes, order));
}

static inline float vf_largest(vf a)
{
    __m128 m = _mm_max_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    m = _mm_max_ps(m, _mm_movehl_ps(m, m));
    return _mm_cvtss_f32(_mm_max_ss(m, _mm_movehdup_ps(m)));
}

static inline float vf_sum(vf a)
{
    __m128 s = _mm_add_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    s = _mm_add_ps(s, _mm_movehl_ps(s, s));
    return _mm_cvtss_f32(_mm_add_ss(s, _mm_movehdup_ps(s)));
}

/* Lane i of out[k] is p[i * stride + k], for k from 0 to 3. */
static inline void vf_load_columns(const float *p, ptrdiff_t stride, vf out[4])
{
#define ROWS(i)                                                                                              \
    _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(p + (i) * stride)),                             \
                         _mm_loadu_ps(p + ((i) + 4) * stride), 1)
    const vf r0 = ROWS(0), r1 = ROWS(1), r2 = ROWS(2), r3 = ROWS(3);
#undef ROWS
    const vf a = _mm256_unpacklo_ps(r0, r1), b = _mm256_unpackhi_ps(r0, r1);
    const vf c = _mm256_unpacklo_ps(r2, r3), d = _mm256_unpackhi_ps(r2, r3);
    out[0] = _mm256_shuffle_ps(a, c, 0x44);
    out[1] = _mm256_shuffle_ps(a, c, 0xEE);
    out[2] = _mm256_shuffle_ps(b, d, 0x44);
    out[3] = _mm256_shuffle_ps(b, d, 0xEE);
}

/* p[4 * i + k] is lane i of v[k]. */
static inline void vf_store_interleaved(float *p, const vf v[4])
{
    const vf a = _mm256_unpacklo_ps(v[0], v[1]), b = _mm256_unpackhi_ps(v[0], v[1]);
    const vf c = _mm256_unpacklo_ps(v[2], v[3]), d = _mm256_unpackhi_ps(v[2], v[3]);
    const vf r0 = _mm256_shuffle_ps(a, c, 0x44), r1 = _mm256_shuffle_ps(a, c, 0xEE);
    const vf r2 = _mm256_shuffle_ps(b, d, 0x44), r3 = _mm256_shuffle_ps(b, d, 0xEE);
    vf_store(p, _mm256_permute2f128_ps(r0, r1, 0x20));
    vf_store(p + 8, _mm256_permute2f128_ps(r2, r3, 0x20));
    vf_store(p + 16, _mm256_permute2f128_ps(r0, r1, 0x31));
    vf_store(p + 24, _mm256_permute2f128_ps(r2, r3, 0x31));
}

/* Four doubles, for removing an offset before narrowing. */
typedef __m256d vd;

static inline vd vd_load(const double *p)
{
    return _mm256_loadu_pd(p);
}
static inline vd vd_of(double a, double b, double c, double d)
{
    return _mm256_setr_pd(a, b, c, d);
}

static inline vf vf_narrow(vd low, vd high, double offset)
{
    /* Subtracts in the multipliers, since on AMD the adders are busy with narrowing. */
    const vd o = _mm256_set1_pd(offset);
    const vd one = _mm256_set1_pd(1);
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm256_cvtpd_ps(_mm256_fmsub_pd(low, one, o))),
                                _mm256_cvtpd_ps(_mm256_fmsub_pd(high, one, o)), 1);
}

/* Eight samples that lie one after the other, and eight that are every other one of sixteen. */
static inline vf vf_load_int16(const int16_t *p)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)(const void *)p)));
}

static inline vf vf_load_even_int16(const int16_t *p)
{
    const __m256i pairs = _mm256_loadu_si256((const __m256i *)(const void *)p);
    return _mm256_cvtepi32_ps(_mm256_madd_epi16(pairs, _mm256_set1_epi32(1)));
}

static inline vf in_order(vf halves)
{
    return _mm256_castpd_ps(_mm256_permute4x64_pd(_mm256_castps_pd(halves), 0xD8));
}
static inline vf vf_load_even(const float *p)
{
    return in_order(_mm256_shuffle_ps(vf_load(p), vf_load(p + 8), 0x88));
}

/* Every other one of sixteen doubles, less an offset. */
static inline vf vf_narrow_even(const double *p, double offset)
{
    const vd low = _mm256_unpacklo_pd(vd_load(p), vd_load(p + 8));
    const vd high = _mm256_unpacklo_pd(vd_load(p + 4), vd_load(p + 12));
    return _mm256_permutevar8x32_ps(vf_narrow(low, high, offset), _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
}

/* Eight sums of 32 bits. As __m256i, whose lanes it takes for 64 bits, GCC copies a sum at every step. */
#ifdef __GNUC__
typedef int32_t vi __attribute__((vector_size(32)));
#define AS(type, vector) ((type)(vector))
#else
typedef __m256i vi;
#define AS(type, vector) (vector)
#endif

static inline vi vi_zero(void)
{
    return AS(vi, _mm256_setzero_si256());
}
static inline vf vi_to_float(vi a)
{
    return _mm256_cvtepi32_ps(AS(__m256i, a));
}

static inline vi vi_set(int32_t x)
{
    return AS(vi, _mm256_set1_epi32(x));
}
/* To the nearest, ties to even. */
static inline vi vf_rounded(vf a)
{
    return AS(vi, _mm256_cvtps_epi32(a));
}
static inline vi vi_shifted_down(vi a, int bits)
{
    return AS(vi, _mm256_srai_epi32(AS(__m256i, a), bits));
}
static inline void vi_store_int16(int16_t *p, vi low, vi high)
{
    const __m256i packed = _mm256_packs_epi32(AS(__m256i, low), AS(__m256i, high));
    _mm256_storeu_si256((__m256i *)(void *)p, _mm256_permute4x64_epi64(packed, 0xD8));
}

static inline int32_t both_of(const int16_t pair[2])
{
    int32_t both;
    memcpy(&both, pair, sizeof both);
    return both;
}

/* Adds weights[2 * i] * pair[0] + weights[2 * i + 1] * pair[1] to lane i. */
static inline vi vi_add_pairs(vi sum, const int16_t *weights, const int16_t pair[2])
{
    const __m256i w = _mm256_loadu_si256((const __m256i *)(const void *)weights);
    return AS(vi, _mm256_add_epi32(AS(__m256i, sum), _mm256_madd_epi16(w, _mm256_set1_epi32(both_of(pair)))));
}

/* Sixteen integers of 16 bits, in two halves of eight. */
typedef __m256i vs;

static inline vs vs_load_halves(const int16_t *p, ptrdiff_t distance)
{
    const __m128i low = _mm_loadu_si128((const __m128i *)(const void *)p);
    const __m128i high = _mm_loadu_si128((const __m128i *)(const void *)(p + distance));
    return _mm256_inserti128_si256(_mm256_castsi128_si256(low), high, 1);
}
static inline vs vs_add(vs a, vs b)
{
    return _mm256_add_epi16(a, b);
}
static inline vs vs_sub(vs a, vs b)
{
    return _mm256_sub_epi16(a, b);
}
static inline vs vs_reversed_halves(vs a)
{
    const __m128i order = _mm_setr_epi8(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1);
    return _mm256_shuffle_epi8(a, _mm256_broadcastsi128_si256(order));
}
static inline vf vf_reversed_halves(vf a)
{
    return _mm256_permute_ps(a, 0x1B);
}

/* Adds the products of each half to some lanes of the same half of the sum. */
static inline vi vi_add_products(vi sum, vs a, const int16_t *b)
{
    const __m256i products = _mm256_madd_epi16(a, _mm256_loadu_si256((const __m256i *)(const void *)b));
    return AS(vi, _mm256_add_epi32(AS(__m256i, sum), products));
}

static inline __m256i paired_sums(vi a, vi b)
{
    return _mm256_add_epi32(_mm256_unpacklo_epi32(AS(__m256i, a), AS(__m256i, b)),
                            _mm256_unpackhi_epi32(AS(__m256i, a), AS(__m256i, b)));
}
/* Each half holds the sums of that half of a, b, c and d. */
static inline vi vi_sum_halves(vi a, vi b, vi c, vi d)
{
    const __m256i first = paired_sums(a, b);
    const __m256i second = paired_sums(c, d);
    return AS(vi,
              _mm256_add_epi32(_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second)));
}
#undef AS

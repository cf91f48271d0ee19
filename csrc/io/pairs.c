#include "pairs.h"

#if defined(__x86_64__) && defined(__GNUC__) && defined(__linux__)
#include <immintrin.h>
#include <math.h>

enum { LANES = 8, PAIR_BYTES = 3, GAP = -2048, ALIGNMENT = 16, SIGN = 0x8000 };
/* A step loads four bytes more than its own, so it leaves this many pairs after it. */
enum { SPARE_PAIRS = 2 };

__attribute__((target("avx2"))) static size_t with_avx2(const uint8_t *bytes, const qf_packing *packing,
                                                        float *out, size_t count, uint16_t *sum)
{
    const int odd = (int)(packing->first % 2);
    const uint8_t *pairs = bytes + packing->first / 2 * PAIR_BYTES;
    /* Each lane takes the sample's low byte at its bottom, and the byte of both high nibbles at its top. */
    const __m256i starts = _mm256_setr_epi32(0, 3, 6, 9, 0, 3, 6, 9);
    const __m256i places = _mm256_add_epi32(_mm256_add_epi32(starts, _mm256_slli_epi32(starts, 24)),
                                            _mm256_set1_epi32(0x01808000 + 2 * odd));
    const __m256i to_top = _mm256_set1_epi32(odd ? 0 : 4);
    const __m256 baseline = _mm256_set1_ps((float)(packing->baseline * ALIGNMENT + SIGN));
    const __m256 gain = _mm256_set1_ps((float)(packing->gain * ALIGNMENT));
    __m256i sums = _mm256_setzero_si256();
    size_t done = 0;
    for (; done + LANES + SPARE_PAIRS <= count; done += LANES, pairs += LANES * PAIR_BYTES) {
        const __m256i loaded =
            _mm256_loadu2_m128i((const __m128i *)(pairs + LANES / 2 * PAIR_BYTES), (const __m128i *)pairs);
        const __m256i ends = _mm256_shuffle_epi8(loaded, places);
        const __m256i high = _mm256_srai_epi32(_mm256_sllv_epi32(ends, to_top), 28);
        const __m256i low = _mm256_and_si256(ends, _mm256_set1_epi32(0xFF));
        const __m256i stored = _mm256_or_si256(_mm256_slli_epi32(high, 8), low);
        const __m256i aligned = _mm256_add_epi32(_mm256_slli_epi32(stored, 4), _mm256_set1_epi32(SIGN));
        const __m256 values = _mm256_div_ps(_mm256_sub_ps(_mm256_cvtepi32_ps(aligned), baseline), gain);
        const __m256 gaps = _mm256_castsi256_ps(_mm256_cmpeq_epi32(stored, _mm256_set1_epi32(GAP)));
        _mm256_storeu_ps(out + done, _mm256_blendv_ps(values, _mm256_set1_ps(NAN), gaps));
        sums = _mm256_add_epi32(sums, stored);
    }
    uint32_t lanes[LANES];
    _mm256_storeu_si256((__m256i *)lanes, sums);
    for (int i = 0; i < LANES; i++) *sum = (uint16_t)(*sum + lanes[i]);
    return done;
}

/* The two bytes that hold a sample of each of eight pairs, in the low half of either 128 bits. */
__attribute__((target("avx2"))) static __m256i words_of(const uint8_t *low, const uint8_t *high,
                                                        __m256i places)
{
    return _mm256_shuffle_epi8(_mm256_loadu2_m128i((const __m128i *)high, (const __m128i *)low), places);
}

__attribute__((target("avx2"))) static size_t
stored_with_avx2(const uint8_t *bytes, const qf_packing *packing, int16_t *out, size_t count, qf_tally *tally)
{
    enum { WORDS = 16, QUARTER = WORDS / 4 * PAIR_BYTES };
    const int odd = (int)(packing->first % 2);
    const uint8_t *pairs = bytes + packing->first / 2 * PAIR_BYTES;
    /* A word has the sample's low byte at its bottom, and the byte of both high nibbles at its top. */
    const __m256i places = _mm256_set1_epi64x(0x0A09070604030100 + odd * 0x0002000200020002);
    const __m128i to_top = _mm_cvtsi32_si128(odd ? 0 : 4);
    const __m256i low_byte = _mm256_set1_epi16(0xFF);
    __m256i sums = _mm256_setzero_si256();
    __m256i lowest = _mm256_setzero_si256();
    size_t done = 0;
    for (; done + WORDS + SPARE_PAIRS <= count; done += WORDS, pairs += WORDS * PAIR_BYTES) {
        const __m256i words = _mm256_unpacklo_epi64(words_of(pairs, pairs + 2 * QUARTER, places),
                                                    words_of(pairs + QUARTER, pairs + 3 * QUARTER, places));
        const __m256i high = _mm256_srai_epi16(_mm256_sll_epi16(words, to_top), 12);
        const __m256i stored = _mm256_or_si256(_mm256_slli_epi16(high, 8), _mm256_and_si256(words, low_byte));
        _mm256_storeu_si256((__m256i *)(out + done), stored);
        sums = _mm256_add_epi16(sums, stored);
        lowest = _mm256_min_epi16(lowest, stored);
    }
    int16_t lanes[2][WORDS];
    _mm256_storeu_si256((__m256i *)lanes[0], sums);
    _mm256_storeu_si256((__m256i *)lanes[1], lowest);
    for (int i = 0; i < WORDS; i++) {
        tally->sum = (uint16_t)(tally->sum + lanes[0][i]);
        if (lanes[1][i] < tally->lowest) tally->lowest = lanes[1][i];
    }
    return done;
}

static int suits(const qf_packing *packing, size_t count)
{
    return packing->format == 212 && packing->stride == 2 && count > 0 && __builtin_cpu_supports("avx2");
}

size_t qf_unpack_pairs(const uint8_t *bytes, const qf_packing *packing, float *out, size_t count,
                       uint16_t *sum)
{
    return suits(packing, count) ? with_avx2(bytes, packing, out, count, sum) : 0;
}

size_t qf_unpack_stored_pairs(const uint8_t *bytes, const qf_packing *packing, int16_t *out, size_t count,
                              qf_tally *tally)
{
    return suits(packing, count) ? stored_with_avx2(bytes, packing, out, count, tally) : 0;
}

#else

size_t qf_unpack_pairs(const uint8_t *bytes, const qf_packing *packing, float *out, size_t count,
                       uint16_t *sum)
{
    (void)bytes, (void)packing, (void)out, (void)count, (void)sum;
    return 0;
}

size_t qf_unpack_stored_pairs(const uint8_t *bytes, const qf_packing *packing, int16_t *out, size_t count,
                              qf_tally *tally)
{
    (void)bytes, (void)packing, (void)out, (void)count, (void)tally;
    return 0;
}

#endif

/* Fuzzes the unpacker against a bit-by-bit reading of the formats. Usage: test_unpack [seed] */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../io/unpack.h"

enum { ROUNDS = 4000 };
static const double UNTOUCHED = 12345678;

static size_t below(uint64_t *state, size_t limit)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(*state >> 33) % limit;
}

static int stored(const uint8_t *bytes, const qf_packing *packing, size_t index)
{
    const int range = packing->format == 16 ? 65536 : 4096;
    const uint8_t *p = bytes + (packing->format == 16 ? 2 * index : index / 2 * 3);
    int value = packing->format == 16 ? p[0] + 256 * p[1]
                : index % 2           ? p[2] + 256 * (p[1] / 16)
                                      : p[0] + 256 * (p[1] % 16);
    return value < range / 2 ? value : value - range;
}

static double expected(const uint8_t *bytes, const qf_packing *packing, size_t index)
{
    const int value = stored(bytes, packing, index);
    if (value == (packing->format == 16 ? -32768 : -2048)) return (double)NAN;
    return (value - packing->baseline) / packing->gain;
}

static int agree(double got, double want, double tolerance)
{
    return isnan(want) ? isnan(got) : fabs(got - want) <= tolerance * fabs(want);
}

/* `status` is that of the other types. */
static int stored_values_agree(const uint8_t *bytes, size_t size, const qf_packing *packing, size_t count,
                               long status)
{
    int16_t *out = malloc((count ? count : 1) * sizeof *out);
    if (!out) return 0;
    const long got = qf_unpack_i16(bytes, size, packing, out, count);
    long want = status;
    int ok = 1;
    for (size_t i = 0; status >= 0 && i < count; i++) {
        const size_t index = packing->first + i * packing->stride;
        ok &= out[i] == stored(bytes, packing, index);
        if (isnan(expected(bytes, packing, index))) want = QF_UNPACK_GAP;
    }
    free(out);
    return ok && got == want;
}

/* Buffers have their exact size, so that a sanitizer sees one byte too many. */
static int round_passes(uint64_t *state)
{
    const size_t size = below(state, below(state, 4) ? 40 : below(state, 10) ? 20000 : 200000);
    qf_packing packing;
    packing.format = below(state, 2) ? 212 : 16;
    packing.first = below(state, 9);
    packing.stride = 1 + below(state, 5);
    packing.baseline = (double)below(state, 4096) - 2048;
    packing.gain = 1 + (double)below(state, 2000);
    const size_t held = size * 8 / (packing.format == 16 ? 16 : 12);
    const size_t most = held > packing.first ? (held - packing.first - 1) / packing.stride + 1 : 0;
    const size_t count = below(state, 2) ? most + below(state, 2) : below(state, most + 1);
    uint8_t *bytes = malloc(size ? size : 1);
    float *narrow = malloc((count ? count : 1) * sizeof *narrow);
    double *wide = malloc((count ? count : 1) * sizeof *wide);
    int ok = bytes && narrow && wide;
    if (ok) {
        static const uint8_t gap_bytes[] = {0x00, 0x00, 0x80, 0x88};
        for (size_t i = 0; i < size; i++)
            bytes[i] = below(state, 2) ? (uint8_t)below(state, 256) : gap_bytes[below(state, 4)];
        wide[0] = UNTOUCHED;
        uint16_t sum = 0;
        for (size_t i = 0; count <= most && i < count; i++)
            sum = (uint16_t)(sum + stored(bytes, &packing, packing.first + i * packing.stride));
        const long status = count > most ? -1 : sum;
        ok = qf_unpack_f32(bytes, size, &packing, narrow, count) == status &&
             qf_unpack_f64(bytes, size, &packing, wide, count) == status &&
             stored_values_agree(bytes, size, &packing, count, status) &&
             (status >= 0 || wide[0] == UNTOUCHED);
        for (size_t i = 0; ok && status >= 0 && i < count; i++) {
            const double want = expected(bytes, &packing, packing.first + i * packing.stride);
            ok = agree(wide[i], want, 1e-15) && agree((double)narrow[i], want, 2e-7);
        }
    }
    free(bytes);
    free(narrow);
    free(wide);
    return ok;
}

static int refuses_invalid_packings(void)
{
    const uint8_t bytes[12] = {0};
    const qf_packing invalid[] = {
        {8, 0, 1, 0, 1}, {212, 0, 0, 0, 1}, {212, SIZE_MAX, 1, 0, 1}, {16, 1, SIZE_MAX, 0, 1}};
    double out[2];
    for (size_t i = 0; i < sizeof invalid / sizeof *invalid; i++)
        if (qf_unpack_f64(bytes, sizeof bytes, &invalid[i], out, 2) != -1) return 0;
    return 1;
}

int main(int argc, char **argv)
{
    const unsigned long long seed = argc > 1 ? strtoull(argv[1], NULL, 10) : 1;
    uint64_t state = seed;
    if (!refuses_invalid_packings()) {
        fputs("unpack: an invalid packing was accepted\n", stderr);
        return EXIT_FAILURE;
    }
    for (int i = 0; i < ROUNDS; i++) {
        if (!round_passes(&state)) {
            fprintf(stderr, "unpack: round %d of seed %llu failed\n", i, seed);
            return EXIT_FAILURE;
        }
    }
    printf("unpack: %d rounds of seed %llu passed\n", ROUNDS, seed);
    return EXIT_SUCCESS;
}

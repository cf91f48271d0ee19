/* The hot loops, as one table of functions for each instruction set.
 *
 * Each contract stands at the top of the kernel's .inc file, above its plain C reference. In every
 * kernel an output depends on its inputs alone, never on its place in the call: that is what makes
 * the detectors independent of chunking.
 */
#ifndef QF_KERNELS_H
#define QF_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "chain.h"

/* Kernels that say so read and write up to this many floats past the end of a row. */
#define QF_PAD 16
#define QF_ROUND_UP(n, step) (((n) + (step) - 1) / (step) * (step))
#define QF_MIN(a, b) ((a) < (b) ? (a) : (b))
#define QF_MAX(a, b) ((a) > (b) ? (a) : (b))
#define QF_PI 3.14159265358979323846

/* QF_SHORT goes before a short loop of fixed length, which GCC vectorises only if it has not unrolled it
 * first. QF_UNROLLED goes before one that it would leave rolled. */
#if defined(__GNUC__) && !defined(__clang__)
#define QF_SHORT _Pragma("GCC unroll 1")
#define QF_UNROLLED _Pragma("GCC unroll 8")
#else
#define QF_SHORT
#define QF_UNROLLED
#endif

/* Larger samples count as missing: their squares would overflow float32. */
#define QF_LARGEST_SAMPLE 1e15f

/* The frames that the analyse kernel takes at a time, so that they stay in the first cache. */
#define QF_PIECE_FRAMES 64
#define QF_MOST_SLOPES 128
#define QF_BROAD_RUN 6
#define QF_BROAD_RADIUS 64
#define QF_PULSE_WIDTHS 16

typedef enum { QF_INT16, QF_FLOAT32, QF_FLOAT64 } qf_type;

typedef struct {
    const char *data;
    qf_type type;
    ptrdiff_t stride; /* bytes */
} qf_column;

typedef struct {
    int inputs, outputs;  /* outputs is a multiple of 16 */
    const float *weights; /* [inputs][stride] */
    int stride;
    const float *bias; /* may be NULL */
    bool relu;
} qf_layer;

/* An integer layer rounds its inputs to multiples of 1 / QF_INTEGER_ONE, and clips them at 16 bits. */
#define QF_INTEGER_ONE 512
#define QF_MOST_INTEGER_INPUTS 256

typedef struct {
    int inputs, outputs;    /* multiples of 8 and of 16 */
    const int16_t *weights; /* [inputs / 2][outputs][2]; an output's magnitudes sum to less than 65,536 */
    const float *scale;     /* of each output's sum */
    const float *bias;
    bool relu;
} qf_integer_layer;

#define QF_MATCH_LENGTH 16
#define QF_MATCH_REACH 6
#define QF_MATCH_SPAN (2 * QF_MATCH_LENGTH)

typedef struct {
    int shift;
    float product, product_before, product_after; /* at the shift, and one to either side */
    float shape_energy, signal_energy;
} qf_match;

typedef struct {
    int32_t offset;
    float weight;
} qf_tap;

/* Up to three taps, a vector apart. */
#define QF_COMB_PITCH 8
#define QF_COMB_TEETH 3
typedef struct {
    int32_t offset, teeth;
    float weights[QF_COMB_TEETH];
} qf_comb;

/* Memory that will be needed soon, for a kernel to fetch while it computes. It need not be valid. */
typedef struct {
    uintptr_t address;
    int bytes_per_sample;
} qf_upcoming;

typedef struct {
    float peak, magnitudes, squares; /* of the first differences */
    float bends;                     /* the sum of squares of the second */
    int steepest;                    /* the first place of the peak */
} qf_slope_sums;

typedef struct {
    float peak, sum;
    int changes;
} qf_profile;

typedef struct {
    float peak, sum;
} qf_bends;

typedef struct {
    float lowest, highest;
} qf_range;

/* Two of these can be added in 16 bits. */
#define QF_LARGEST_COUNT 16000
#define QF_DECIMATING_TAPS 24

typedef struct {
    const char *name;
    bool (*convert)(qf_column source, int n, double offset, float *out);
    void (*polyphase)(const float *x, int hop, int columns, float *rows, int stride);
    void (*bank)(const float *rows, int stride, int hop, int frames, const float *taps, float *const out[4]);
    void (*analyse)(const float *x, int hop, int frames, const float *taps, float *rows, qf_upcoming upcoming,
                    float *const out[4]);
    void (*unfold)(float *const folded[4], int n, float *wave);
    qf_range (*range)(const float *x, int n, qf_upcoming upcoming);
    void (*to_counts)(const float *x, int n, float middle, float gain, qf_upcoming upcoming, int16_t *out);
    void (*halve)(int16_t *x, int n, qf_upcoming upcoming);
    qf_range (*resample)(const int16_t *counts, int hop, int frames, const int16_t *taps, float gain,
                         float middle, float *wave);
    qf_range (*decimate)(const int16_t *counts, int n, const int16_t *taps, float gain, float middle,
                         float *wave);
    void (*band_powers)(const float *phases, int stride, int frames, const float *taps, float *broad,
                        float *sharp);
    void (*envelope)(const float *power, int n, float *out);
    void (*mix)(const float *const *rows, const float *gains, int count, int n, float *out);
    qf_slope_sums (*slope_sums)(const float *x, int n);
    qf_profile (*profile)(const float *x);
    qf_bends (*bends)(const float *x, int n, int reach);
    void (*dense)(const qf_layer *layer, const float *x, int x_stride, int rows, float *out);
    void (*dense_integer)(const qf_integer_layer *layer, const float *x, int x_stride, int rows, float *out);
    void (*match)(const float *shapes, int count, const float *x, qf_match *out);
    void (*exceeding)(const float *x, const float *limits, int count, uint32_t *masks);
    uint32_t (*crests)(const float *x, float floor);
    int (*peaks)(const float *x, int n, int radius, float floor, int32_t *out);
    int (*broad_peaks)(const float *x, int n, int radius, int32_t *out);
    void (*extrema)(const float *x, int n, float slope, int *highest, int *lowest);
    void (*summits)(const float *const *signals, const float *slopes, int count, float polarity, int *places);
    void (*fir)(const float *x, const qf_tap *taps, int count, int n, float *out);
    void (*combs)(const float *x, const qf_comb *filter, int count, int n, float *out);
    void (*pulses)(const float *y, int n, const float *energies, int count, float least, float most,
                   float *out);
    void (*chain_encode)(const float *x, int n, int lag, float threshold, qf_chain *out);
    int (*chain_score)(const qf_chain *a, const qf_chain *b);
} qf_kernels;

/* The index-th table that this processor can run, from the reference up to the fastest; then NULL. */
const qf_kernels *qf_kernels_available(int index);

static inline double qf_column_at(qf_column column, ptrdiff_t i)
{
    const void *p = column.data + i * column.stride;
    switch (column.type) {
    case QF_INT16:
        return *(const int16_t *)p;
    case QF_FLOAT32:
        return *(const float *)p;
    default:
        return *(const double *)p;
    }
}

#endif

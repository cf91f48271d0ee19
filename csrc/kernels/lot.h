/* The M-channel lapped orthogonal transform of Kim, Jeon, Lee and Yoon (2000), at a hop of M / 2.
 * M is even. Frame f weighs the 2M samples that end at (f + 1) * M / 2; samples outside the signal are zero. */
#ifndef QF_LOT_H
#define QF_LOT_H

#include "kernels.h"

/* The first M of the 2M values of basis functions 0 to count - 1, as taps[t * count + band]. Even functions
 * are symmetric, odd ones antisymmetric, and those from M on are zero. */
void qf_lot_basis(int m, int count, float *taps);

static inline int64_t qf_lot_frames(int m, int64_t n) { return (n + m / 2 - 1) / (m / 2) + 3; }

/* bands is [M][qf_lot_frames(m, n)]. Both return false if memory runs out. */
bool qf_lot_decompose(const qf_kernels *kernels, int m, const float *x, int64_t n, float *bands);
bool qf_lot_reconstruct(const qf_kernels *kernels, int m, const float *bands, int64_t n, float *x);

#endif

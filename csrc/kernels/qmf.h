/* One level of a two-channel QMF bank, from a low-pass h of even length and its mirror
 * g[k] = (-1)^k h[taps - 1 - k]. A signal is zero outside its n samples, and each band has
 * (n + taps - 1) / 2 coefficients. */
#ifndef QF_QMF_H
#define QF_QMF_H

#include "kernels.h"

#define QF_QMF_TAPS 32

/* low[i] = sum over k of h[k] * x[2 * i + 2 - taps + k], and high likewise with g. */
void qf_qmf_split(const qf_kernels *kernels, const float *h, int taps, const float *x, int64_t n, float *low, float *high);
/* The transpose of that, which is its inverse if the bank is orthogonal. */
void qf_qmf_merge(const qf_kernels *kernels, const float *h, int taps, const float *low, const float *high, int64_t n, float *x);

#endif

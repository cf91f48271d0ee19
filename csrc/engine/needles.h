/* Needles are pulses far too brief for a heart: a stimulator's, a pacemaker's, or a glitch of one sample.
 * Once low-passed they would be as wide as a QRS, and hide one that lies near. */
#ifndef QF_NEEDLES_H
#define QF_NEEDLES_H

#include "kernels/kernels.h"

/* Draws a line under each needle in x[0..n) that is taller than `least`, and returns whether there was one.
 * It touches nothing outside, so it passes over those in the outer 25 ms. */
bool qf_remove_needles(const qf_kernels *kernels, double fs, float *x, int n, float least);

#endif

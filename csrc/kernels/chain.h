/* Yun, Lee and Lee: a beat's phase portrait, x[i] against x[i + lag], as a modified chain code.
 * The kernels chain_encode and chain_score make and compare these; chain.inc has their contracts. */
#ifndef QF_CHAIN_H
#define QF_CHAIN_H

#include <math.h>
#include <stdint.h>

#define QF_CHAIN_WORDS 8
#define QF_CHAIN_STEPS (64 * QF_CHAIN_WORDS)
#define QF_CHAIN_LAG_S 0.02
/* The weights of a step on which two directions agree, by how many of the two points are far. */
#define QF_CHAIN_BOTH_FAR 5
#define QF_CHAIN_ONE_FAR 1
#define QF_CHAIN_TAN_22_5 0.41421356f

enum { QF_EAST, QF_NORTH, QF_WEST, QF_SOUTH, QF_FAR, QF_CHAIN_PLANES };

/* One bit a step in each plane. A diagonal direction sets two of the compass planes, so four planes stand
 * for the paper's eight one-hot bits. Steps past the end are zero. */
typedef struct {
    uint64_t planes[QF_CHAIN_PLANES][QF_CHAIN_WORDS];
    int32_t words; /* in use */
    int32_t own;   /* its score with itself */
} qf_chain;

/* The nearest of eight directions, as a bit for each compass plane; 0 for no movement, or NaN. */
static inline int qf_chain_direction(float dx, float dy)
{
    const float across = QF_CHAIN_TAN_22_5 * fabsf(dy), up = QF_CHAIN_TAN_22_5 * fabsf(dx);
    return (across < dx) << QF_EAST | (up < dy) << QF_NORTH | (dx < -across) << QF_WEST | (dy < -up) << QF_SOUTH;
}

#endif

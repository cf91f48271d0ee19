/* Follows the beats as they come, and has those scenes examined in which a P wave may be blocked: about a
 * long interval, and for as long as the scores leave doubt. Of a steady rhythm it takes only samples, ever
 * more seldom, which tell whether P waves show. */
#ifndef QF_CONDUCTION_FOLLOWER_H
#define QF_CONDUCTION_FOLLOWER_H

#include "examine.h"

/* In order of time, with holes where nothing was examined. */
typedef struct {
    qf_examined_interval *rows;
    size_t count, capacity;
} qf_examined_intervals;

typedef struct qf_follower qf_follower;

/* `rings` has the wave of each lead, and outlives the follower. Returns NULL if memory runs out. */
qf_follower *qf_follower_create(const qf_kernels *kernels, double fs, const qf_wave_ring *rings, int leads);
void qf_follower_destroy(qf_follower *follower);

/* Each of these returns false if memory runs out. */
bool qf_follower_add_beat(qf_follower *follower, int64_t sample, int32_t group);
/* After the beats that have come with more of the wave, which now ends at this place. */
bool qf_follower_reach(qf_follower *follower, int64_t wave_end);
/* After the last beat, with the length of the recording. */
bool qf_follower_flush(qf_follower *follower, int64_t length);

const qf_examined_intervals *qf_follower_intervals(const qf_follower *follower);

#endif

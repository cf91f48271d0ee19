/* Is there a heart behind these beats? Electrodes tugged at each step keep time like one, but only a heart
 * repeats its shape closely. Finds the spans in which the beats do. */
#ifndef QF_HOLTER_HEARTBEAT_H
#define QF_HOLTER_HEARTBEAT_H

#include "holter/evidence/shapes/window.h"
#include "holter/spans.h"

/* A recording up to this long is also judged as a whole. */
#define QF_LONGEST_SHORT_S 65.0
#define QF_CHANGE_SCALES 3

/* How much each beat differs from the last, in the lead where it differs least. Each measure is squashed
 * into (0, 1) at several scales, and summed over the beats. */
typedef struct {
    float qrs[QF_CHANGE_SCALES];
    float before_qrs[QF_CHANGE_SCALES];
    float after_qrs[QF_CHANGE_SCALES];
} qf_beat_changes;

typedef struct {
    uint32_t repeats; /* a bit for each recent beat, the newest lowest: whether it repeated an earlier one */
    int count;        /* of the bits that count */
    qf_span_list proven;
    qf_beat_changes changes; /* within QF_LONGEST_SHORT_S of the start */
} qf_heartbeat;

/* Takes in the beat that arrived last, once it is grouped. Returns false if memory runs out. */
bool qf_heartbeat_add(qf_heartbeat *heart, qf_window *window, double fs);

#endif

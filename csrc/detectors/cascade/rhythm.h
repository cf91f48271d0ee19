/* Describes where a candidate lies in the rhythm of its neighbours. */
#ifndef QF_CASCADE_RHYTHM_H
#define QF_CASCADE_RHYTHM_H

#include "candidates.h"

#define INTERVALS 16
#define FRAMES_BACK 96

/* The rhythm as the shape network has judged it. Times are in samples of the wave. */
typedef struct {
    int look_ahead; /* in frames */
    float wave_hz;
    int64_t scouted; /* the candidates before this one have been taken in */
    int64_t last_anchor, last_sure;
    bool last_anchor_sure;
    unsigned next_interval;
    int known_intervals;
    int16_t intervals[INTERVALS];
    float sure_interval;
} rhythm_tracker;

rhythm_tracker qf_cascade_rhythm_tracker(int look_ahead, float wave_hz);
/* Takes in the candidates before `judged`, up to look_ahead after the one that is to be described. */
void qf_cascade_scout(rhythm_tracker *rhythm, const candidate_list *list, int64_t judged, int64_t index);
void qf_cascade_describe_rhythm(const rhythm_tracker *rhythm, const candidate_list *list, int64_t index,
                                rhythm_inputs *x);

#endif

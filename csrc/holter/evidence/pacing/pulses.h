/* Lists the plain pulses of a recording, whether a pacemaker's or not. Searching every sample would take
 * as long as all the rest, so it searches before one beat in some, through long intervals, and everywhere
 * for a while after it has found one. */
#ifndef QF_HOLTER_PULSES_H
#define QF_HOLTER_PULSES_H

#include "spikes.h"

#define QF_PULSE_TICK_S 0.004
/* The steps of a pulse's sizes in a factor of e. */
#define QF_PULSE_LOG_STEPS 64
/* An atrial spike lies within this of its beat's mark. */
#define QF_ATRIAL_SPIKE_BEFORE_S 0.42

/* Sizes are logs, in the input's unit. */
typedef struct {
    uint32_t tick;
    int16_t height;
    int16_t response; /* the range of what follows it, where a captured QRS would be */
} qf_pulse;

typedef struct {
    qf_pulse *pulses; /* ascending */
    size_t count, capacity;
} qf_pulse_list;

/* Starts as zeros. */
typedef struct {
    qf_pulse_list found;
    int64_t beats;
    int64_t last_mark;
    int64_t last_interval;
    int64_t searched_until;
    int alert_beats; /* for so many more, all is searched */
    float qrs_range[QF_HELD_LEADS];
} qf_pulse_search;

/* Searches up to the next beat. Both return false if memory runs out. */
bool qf_pulses_reach_beat(qf_pulse_search *search, qf_sharp_stretch *stretch, int64_t mark);
/* Searches on, given that no further beat lies before `sample`. What is found does not depend on whether, or
 * how often, this is called. */
bool qf_pulses_reach(qf_pulse_search *search, qf_sharp_stretch *stretch, int64_t sample);

#endif

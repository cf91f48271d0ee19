/* The recent beats. A beat is cut and grouped when it arrives, and judged once QF_LOOK_AHEAD more have
 * arrived, so that it is seen among those before and after it. Beats are numbered from 0. */
#ifndef QF_HOLTER_WINDOW_H
#define QF_HOLTER_WINDOW_H

#include "shapes.h"
#include "holter/evidence/pacing/spikes.h"

#define QF_WINDOW 512
#define QF_LOOK_AHEAD 256
#define QF_LOOK_BACK 192
/* So many beats of a group are described together, at most. */
#define QF_MOST_KIN 16
/* Beats are judged this many at a time, at most. */
#define QF_BATCH 32
_Static_assert(QF_LOOK_BACK + QF_BATCH + QF_LOOK_AHEAD <= QF_WINDOW,
               "the window holds all that is looked at");

/* A longer interval is a pause or unreadable signal, and counts as this long. */
#define QF_LONGEST_INTERVAL_S 3.0f

typedef struct {
    int64_t sample;
    double clock_s; /* the sum of the intervals so far */
    float interval_s;
    float confidence;
    bool in_tachycardia; /* ventricular, by the detector's watch */
    bool new_leads;
    int lead[QF_SHAPE_LEADS];
    float weight[QF_SHAPE_LEADS];

    int32_t group;
    float to_group;         /* its distance from the mean of the group, when it joined */
    int32_t to_earlier_kin; /* how many beats back the last one of its group lies; 0 if out of reach */
    int32_t to_later_kin;
    qf_spike spike;

    int32_t compared_in_reign; /* `distance` is to the dominant beat of this reign */
    float distance;
} qf_recent_beat;

typedef struct {
    const qf_kernels *kernels;
    double fs;
    int64_t arrived;
    int64_t last_change_of_leads;
    qf_recent_beat beats[QF_WINDOW];
    qf_shape shapes[QF_WINDOW];
} qf_window;

static inline qf_recent_beat *qf_window_beat(qf_window *window, int64_t number)
{
    return window->beats + (number & (QF_WINDOW - 1));
}

static inline qf_shape *qf_window_shape(qf_window *window, int64_t number)
{
    return window->shapes + (number & (QF_WINDOW - 1));
}

/* The nearest number that a beat has. */
static inline int64_t qf_window_clamp(const qf_window *window, int64_t number)
{
    return QF_MAX(0, QF_MIN(number, window->arrived - 1));
}

static inline float qf_interval_before(qf_window *window, int64_t number)
{
    return qf_window_beat(window, qf_window_clamp(window, number))->interval_s;
}

/* The mean interval between two beats, which is the sinus interval in bigeminy too. */
static inline float qf_mean_interval(qf_window *window, int64_t from, int64_t to)
{
    from = qf_window_clamp(window, from);
    to = qf_window_clamp(window, to);
    if (to <= from) return qf_interval_before(window, to);
    const double length_s = qf_window_beat(window, to)->clock_s - qf_window_beat(window, from)->clock_s;
    return (float)length_s / (float)(to - from);
}

/* The log of a beat's interval over those around it: below zero if it is premature. */
static inline float qf_lateness(qf_window *window, int64_t number)
{
    return qf_rough_log(qf_interval_before(window, number) /
                        qf_mean_interval(window, number - 4, number + 4));
}

#endif

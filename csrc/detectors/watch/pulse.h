/* The beats that the cascade has proposed, and how they have run lately. */
#ifndef QF_WATCH_PULSE_H
#define QF_WATCH_PULSE_H

#include "engine/detector.h"
#include "trace.h"

#define PULSE_BEATS 1024
#define SURE_BEAT 0.98f

typedef struct {
    qf_beat beat;
    int64_t place;
} proposal;

/* Running means over blocks. */
typedef struct {
    float beats, sure_beats, doubt;
    float steady_beats; /* sure, and after an interval like the one before */
} pulse_trend;

typedef struct {
    proposal ring[PULSE_BEATS];
    /* Counts of proposals: all, and those before the start and the end of the block that is being judged. */
    int64_t given, block_first, block_after;
    int64_t horizon;   /* that end, as a place */
    int64_t last_sure; /* a place */
    pulse_trend block, recent, lasting;
    float usual_interval; /* between steady beats, in places */
    int blocks;           /* that `lasting` has learned from */
} pulse;

/* Moves on to the block whose beats are those before the horizon. */
void qf_pulse_step(pulse *beats, int64_t horizon, float doubt);
/* The first of the last few beats, of those that are near. */
int64_t qf_first_near(const pulse *beats);

static inline const proposal *proposal_at(const pulse *beats, int64_t index)
{
    return beats->ring + (uint64_t)index % PULSE_BEATS;
}

/* The interval before a proposal, in places; long before the first. */
static inline float interval_before(const pulse *beats, int64_t index)
{
    if (index < 1) return 4 * WATCH_BLOCK;
    return (float)(proposal_at(beats, index)->place - proposal_at(beats, index - 1)->place);
}

#endif

/* From samples to a wave of four samples a frame, free of mains hum, and from that to two envelopes of its
 * LOT bands. Everything after this step is the same at every sampling rate. */
#ifndef QF_CASCADE_FRONT_H
#define QF_CASCADE_FRONT_H

#include "detectors/watch/watch.h"
#include "engine/wave.h"

/* The frames that stay readable behind the newest: from well before the oldest undecided candidate. */
#define KEPT_FRAMES 576
#define HELD_FRAMES 2624
/* The envelopes end this many frames before the wave. */
#define ENVELOPE_LAG 2

/* Envelopes are fourth roots of power: compressed like a logarithm, but exactly proportional to scale. Frame
 * f of them is centred half a sample before wave[4 * f]. */
typedef struct {
    float wave[PHASES * (HELD_FRAMES + 2 * QF_PAD)];
    float broad[HELD_FRAMES + QF_PAD]; /* 5.6 to 28 Hz */
    float sharp[HELD_FRAMES + QF_PAD]; /* 17 to 28 Hz */
    float broad_tail[2], sharp_tail[2];
} lead_rows;

typedef struct {
    qf_resampler resampler;
    int hop;
    float lot_taps[2 * PHASES * 4];
    float wave_hz;
    int64_t origin; /* the frame at index 0 of each row */
    int64_t frames; /* the wave's end */
    lead_rows *lead;
} front_end;

bool qf_cascade_front_init(front_end *front, const qf_stream *stream);
void qf_cascade_front_free(front_end *front);
/* Adds a batch of frames from the stream's new samples, or returns false if they make none. */
bool qf_cascade_front_advance(front_end *front, const qf_stream *stream, qf_watch *watch);

static inline const float *wave_at(const front_end *front, int lead, int64_t place)
{
    return front->lead[lead].wave + (place - PHASES * front->origin);
}

static inline const float *broad_at(const front_end *front, int lead, int64_t frame)
{
    return front->lead[lead].broad + (frame - front->origin);
}

static inline const float *sharp_at(const front_end *front, int lead, int64_t frame)
{
    return front->lead[lead].sharp + (frame - front->origin);
}

/* The wave's n steps from one sample to the next, around a place. */
static inline void slopes_around(const front_end *front, int lead, int64_t place, int n, float *restrict out)
{
    const float *restrict wave = wave_at(front, lead, place) - n / 2;
    QF_SHORT
    for (int i = 0; i < n; i++) out[i] = wave[i + 1] - wave[i];
}

#endif

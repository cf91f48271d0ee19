/* The watch stands between the cascade and the caller, and asks of each block of 1.4 s what the cascade
 * cannot: whether it shows ventricular tachycardia or fibrillation, a standstill, or no ECG at all.
 * docs/ventricular.md describes it. Its parts, each a file:
 *
 *   trace     a lead's wave, the slopes of each block, and the memory of its QRS
 *   pulse     the cascade's recent beats
 *   gate      lets plain blocks pass unjudged, which is nearly all of them
 *   glance    a small network that passes most of the others
 *   texture   the shape and the periodicity of a block, measured on demand
 *   inputs    what the network sees
 *   verdict   from the network's probabilities to a verdict that does not flicker
 *   cycles    one beat for each cycle of a tachycardia
 */
#ifndef QF_WATCH_H
#define QF_WATCH_H

#include "engine/method.h"

typedef struct qf_watch qf_watch;

qf_watch *qf_watch_create(const qf_stream *stream);
void qf_watch_destroy(qf_watch *watch);

/* These take the place of qf_emit_wave, qf_emit and qf_emit_stretch. A stretch is a block of 32 frames.
 * The watch keeps no copy of the wave: until the next call for that lead, `wave` must stay readable from five
 * and a half blocks before the oldest unjudged stretch, with a block of zeros before place 0. It also reads
 * the input's samples under the new wave, to tell pacing spikes from beats. */
void qf_watch_wave(qf_watch *watch, int lead, int64_t place, const float *wave, int count);
void qf_watch_beat(qf_watch *watch, int64_t sample, float confidence, int lead);
void qf_watch_stretch(qf_watch *watch, qf_stretch stretch);

/* Judges and reports the stretches given so far. Every beat up to 8 frames before their end must have been
 * given, and the wave should reach three blocks beyond it. */
void qf_watch_advance(qf_watch *watch);

#endif

/* The evidence on the signal, which decide/signal.c weighs. Its parts, each a file:
 *
 *   as samples come   gaps, contact
 *   as a beat comes   heartbeat
 *   at the end        blocks    the measures of each of the detector's stretches, as bytes
 *                     scores    a network's log-odds of each state, for a block that is not plain
 *                     whole     another's log-odds that a short recording is too noisy for a rhythm
 */
#ifndef QF_HOLTER_SIGNAL_EVIDENCE_H
#define QF_HOLTER_SIGNAL_EVIDENCE_H

#include "contact.h"
#include "engine/detector.h"
#include "gaps.h"
#include "heartbeat.h"

/* A beat that the detector gives this confidence is taken at its word. */
#define QF_SURE_CONFIDENCE 0.9f

typedef struct {
    double fs;
    qf_gap_finder gaps; /* its spans are what every lead lacks */
    qf_contact_meter contact;
    qf_heartbeat heart;
    /* From the flush on: */
    double duration_s;
    qf_results found;
} qf_signal_evidence;

/* Each returns false if memory runs out. The evidence must be freed either way. */
bool qf_signal_evidence_init(qf_signal_evidence *evidence, double fs, int leads);
bool qf_signal_evidence_push(qf_signal_evidence *evidence, qf_column first, ptrdiff_t lead_stride, int64_t n);
/* `found` is all that the detector reported, and stays the detector's. */
bool qf_signal_evidence_flush(qf_signal_evidence *evidence, const qf_results *found);
void qf_signal_evidence_free(qf_signal_evidence *evidence);

static inline double qf_found_beat_s(const qf_signal_evidence *evidence, size_t beat)
{
    return (double)evidence->found.beats[beat].sample / evidence->fs;
}

/* When a block starts; after the last one, when the recording ends. */
static inline double qf_block_start_s(const qf_signal_evidence *evidence, size_t block)
{
    if (block >= evidence->found.stretch_count) return evidence->duration_s;
    return (double)evidence->found.stretches[block].start / evidence->fs;
}

#endif

/* What the gaps in a lead say of a doubtful candidate. The networks have seen few of them. */
#ifndef QF_CASCADE_GAPS_H
#define QF_CASCADE_GAPS_H

#include "engine/method.h"

#define BESIDE_GAP_S 0.05
#define WIDEST_HALF_QRS_S 0.1

static inline int gaps_beside(const qf_stream *stream, int lead, int64_t sample, double distance_s)
{
    const int reach = qf_samples(stream, distance_s);
    return qf_lead_in_gap(stream->lead + lead, sample - reach) +
           qf_lead_in_gap(stream->lead + lead, sample + reach);
}

/* A simulator's QRS may have no P or T wave, and a line to both sides that is flat enough to be a gap. */
static inline bool stands_on_flat_line(const qf_stream *stream, int lead, int64_t sample)
{
    return gaps_beside(stream, lead, sample, WIDEST_HALF_QRS_S) == 2;
}

/* Where hum or noise is cut off, the value that is held makes a step, which may pass for half a beat. */
static inline bool is_edge_of_gap(const qf_stream *stream, int lead, int64_t sample)
{
    return gaps_beside(stream, lead, sample, BESIDE_GAP_S) && !stands_on_flat_line(stream, lead, sample);
}

#endif

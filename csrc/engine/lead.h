/* One lead's recent samples, as the methods want them: float32, near zero, with no gaps.
 *
 * A missing sample repeats the last one. After a long gap the signal resumes from that value, so no
 * step appears. A long run of one value (a recorder's filler, a lead that is off) counts as a gap.
 */
#ifndef QF_LEAD_H
#define QF_LEAD_H

#include "kernels/kernels.h"

/* The longest that a run of equal samples is withheld, until it ends or proves to be a gap. */
#define QF_FLAT_S 0.4

typedef struct { int64_t start, end; } qf_span;

typedef struct {
    float *buffer, *memory;
    int64_t origin; /* the position of buffer[0] */
    int64_t end;
    int capacity, history, long_gap, long_flat;
    double offset;
    int64_t missing; /* length of the gap that is open at the end */
    int64_t run;     /* equal samples at the end, after the first of them */
    bool flat;       /* that run is a gap, and its raw value is flat_value */
    double flat_value;
    qf_span *gaps; /* a ring of the last long ones */
    int64_t gap_count, resumed; /* resumed: the end of the last one */
    int gap_capacity;
    qf_upcoming upcoming; /* its share of the caller's next block */
} qf_lead;

/* history samples stay readable behind the settled ones; those before the start are zero. Reads of up to
 * slack samples past the end are safe. */
bool qf_lead_init(qf_lead *lead, double fs, int history, int block, int slack);
void qf_lead_free(qf_lead *lead);
/* Adds n <= block samples. */
void qf_lead_append(qf_lead *lead, const qf_kernels *kernels, qf_column source, int n);
/* Whether a recent position lies in a long gap. */
bool qf_lead_in_gap(const qf_lead *lead, int64_t position);

/* Whether there has been no long gap since a position, which is quicker to know. */
static inline bool qf_lead_whole_since(const qf_lead *lead, int64_t position)
{
    return position >= lead->resumed && !lead->flat && !lead->missing;
}

/* Samples before this position will not change. */
static inline int64_t qf_lead_settled(const qf_lead *lead)
{
    return lead->flat || lead->missing >= lead->long_gap ? lead->end : lead->end - lead->run - lead->missing - 1;
}

static inline const float *qf_lead_at(const qf_lead *lead, int64_t position)
{
    return lead->buffer + (position - lead->origin);
}

/* For the one reader of a lead. The last settled sample must stay as it is. */
static inline float *qf_lead_to_mend(qf_lead *lead, int64_t position)
{
    return lead->buffer + (position - lead->origin);
}

#endif

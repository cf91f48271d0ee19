/* Where does every lead lack samples for long enough to hide a beat? */
#ifndef QF_HOLTER_GAPS_H
#define QF_HOLTER_GAPS_H

#include "holter/spans.h"
#include "kernels/kernels.h"

typedef struct {
    double fs;
    int leads;
    int64_t length;  /* of the stream so far */
    int64_t missing; /* samples at its end */
    qf_span_list spans;
} qf_gap_finder;

/* Both return false if memory runs out. */
bool qf_gaps_push(qf_gap_finder *finder, qf_column first, ptrdiff_t lead_stride, int64_t n);
bool qf_gaps_flush(qf_gap_finder *finder);

#endif

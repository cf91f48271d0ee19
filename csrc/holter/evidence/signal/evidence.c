#include "evidence.h"

#include <stdlib.h>

#include "engine/analysis.h"

#define STRETCH_FRAMES 32

bool qf_signal_evidence_init(qf_signal_evidence *evidence, double fs, int leads)
{
    *evidence = (qf_signal_evidence){.fs = fs, .gaps = {.fs = fs, .leads = leads}};
    return qf_contact_init(&evidence->contact, fs, leads, STRETCH_FRAMES * qf_frame_hop(fs));
}

bool qf_signal_evidence_push(qf_signal_evidence *evidence, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    return qf_gaps_push(&evidence->gaps, first, lead_stride, n) &&
           qf_contact_push(&evidence->contact, first, lead_stride, n);
}

bool qf_signal_evidence_flush(qf_signal_evidence *evidence, const qf_results *found)
{
    evidence->duration_s = (double)evidence->gaps.length / evidence->fs;
    evidence->found = *found;
    return qf_gaps_flush(&evidence->gaps);
}

void qf_signal_evidence_free(qf_signal_evidence *evidence)
{
    free(evidence->gaps.spans.spans);
    free(evidence->heart.proven.spans);
    qf_contact_free(&evidence->contact);
}

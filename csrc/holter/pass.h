/* The Holter analysis, as one streaming pass behind the detector: create, push, flush, destroy.
 *
 *   as samples come   gaps, and the detector, which hands over its wave and its beats
 *   as a beat comes   leads -> shapes -> groups, and spikes; it then waits in the window
 *   256 beats later   dominant -> kin, measures -> labels; it is then reduced to a small row
 *   and then          waves, on an excerpt of each minute that was kept for its labels
 *   at the flush      quality -> rhythm, over all rows; the catalogue numbers the groups
 *
 * Any chunking of the same samples gives the same findings. Memory is bounded but for the rows.
 */
#ifndef QF_HOLTER_PASS_H
#define QF_HOLTER_PASS_H

#include "findings.h"

typedef struct qf_pass qf_pass;

qf_status qf_pass_create(double fs, int leads, const qf_kernels *kernels, qf_pass **out);
/* As qf_detector_push. */
qf_status qf_pass_push(qf_pass *pass, qf_column first, ptrdiff_t lead_stride, int64_t n);
/* Ends the stream. */
qf_status qf_pass_flush(qf_pass *pass);
/* Complete after the flush, and valid until the pass is destroyed. */
const qf_findings *qf_pass_findings(const qf_pass *pass);
void qf_pass_destroy(qf_pass *pass);

#endif

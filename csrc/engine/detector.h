/* The streaming interface that every detection method shares: create, push, flush, destroy.
 * Any chunking of the same samples gives the same beats. */
#ifndef QF_DETECTOR_H
#define QF_DETECTOR_H

#include "kernels/kernels.h"
#include "results.h"

#define QF_LOWEST_RATE_HZ 50
#define QF_HIGHEST_RATE_HZ 20000
#define QF_MOST_LEADS 256

typedef struct qf_detector qf_detector;

/* The index-th method's name; then NULL. */
const char *qf_method_name(int index);

qf_status qf_detector_create(const char *method, double fs, int leads, const qf_kernels *kernels, qf_detector **out);
/* The cascade hands each lead's wave (wave.h) to a listener, in order and without holes from place 0, and
 * always before it reports a beat there. It runs on for some seconds after the last sample. */
void qf_detector_listen(qf_detector *detector, qf_wave_listener listener, void *context);
/* n samples of each lead: lead l starts lead_stride * l bytes after first. Non-finite values are gaps. */
qf_status qf_detector_push(qf_detector *detector, qf_column first, ptrdiff_t lead_stride, int64_t n);
/* Ends the stream. */
qf_status qf_detector_flush(qf_detector *detector);
qf_results *qf_detector_results(qf_detector *detector);
void qf_detector_destroy(qf_detector *detector);

#endif

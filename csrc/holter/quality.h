/* Tells what can be read of a recording, and what lies where there are no beats. */
#ifndef QF_HOLTER_QUALITY_H
#define QF_HOLTER_QUALITY_H

#include "engine/detector.h"
#include "spans.h"

/* A recording up to this long is one strip, and the rhythm model judges whether it is noise. */
#define QF_LONGEST_STRIP_S 65.0

/* All that the detector reported of a recording. */
typedef struct {
    double fs;
    int64_t length;
    const qf_beat *beats;
    size_t beat_count;
    const qf_stretch *stretches;
    size_t stretch_count;
    qf_span_list gaps;   /* what every lead lacks (NaN) for 50 ms or more */
    qf_span_list proven; /* where the beats repeat their shape as only a heart does */
} qf_detection;

typedef struct {
    qf_span_list unreadable;
    qf_span_list silent;       /* unreadable spans, or parts of them, that may be asystole */
    qf_span_list doubtful;     /* parts of unreadable spans that may be fibrillation */
    qf_span_list fibrillation; /* of the ventricles, with flutter */
    float *quality;            /* from 0 to 1, for each second begun */
    size_t seconds;
} qf_assessment;

/* Beats inside an unreadable span or fibrillation do not count, and no interval crosses one. Returns false
 * if memory runs out; the assessment must be freed either way. */
bool qf_assess(const qf_detection *detection, qf_assessment *out);
void qf_assessment_free(qf_assessment *assessment);

#endif

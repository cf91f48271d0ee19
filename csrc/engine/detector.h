/* The streaming interface that every detection method shares: create, push, flush, destroy.
 * Any chunking of the same samples gives the same beats. */
#ifndef QF_DETECTOR_H
#define QF_DETECTOR_H

#include "kernels/kernels.h"

#define QF_LOWEST_RATE_HZ 50
#define QF_HIGHEST_RATE_HZ 20000
#define QF_MOST_LEADS 256

typedef enum { QF_OK, QF_NO_MEMORY, QF_BAD_ARGUMENT, QF_FINISHED } qf_status;

/* A method leaves at zero the fields that it does not estimate. */
typedef struct {
    int64_t sample;
    float confidence; /* probability that this is a beat */
    float amplitude;  /* signed, in the input's unit */
    float width_s;
    int16_t lead;        /* the one that carries the mark */
    int16_t ventricular; /* 1 for a cycle of a ventricular tachycardia */
} qf_beat;

/* What a stretch shows, as the watch (detectors/watch) judges it. */
typedef enum {
    QF_ORDINARY,    /* beats that the cascade can follow, in noise too */
    QF_TACHYCARDIA, /* ventricular; its cycles are beats */
    QF_FIBRILLATION, /* or flutter, of the ventricles; it has no beats, nor have the next two */
    QF_STANDSTILL,  /* the QRS has stopped, whatever the atria or a pacemaker do */
    QF_ARTEFACT,
    QF_VERDICTS
} qf_verdict;

/* The quality of a stretch, which lasts until the next one starts, in its best lead. */
typedef struct {
    int64_t start;
    float live;  /* the share of it outside gaps */
    float doubt; /* the expected number of wrong decisions in it */
    float noise; /* its typical amplitude in the QRS band, over that of recent beats */
    float peak;  /* its largest, likewise */
    float steepest_slope, mean_slope; /* of the wave, in the input's unit, summed over the leads */
    uint8_t chances[QF_VERDICTS - 1]; /* of each verdict but the first, in 255ths */
    int32_t verdict; /* a qf_verdict */
} qf_stretch;

/* What has become final. The caller takes it by setting the counts to zero. */
typedef struct {
    qf_beat *beats;
    qf_stretch *stretches;
    size_t beat_count, stretch_count;
} qf_results;

typedef struct qf_detector qf_detector;

/* The index-th method's name; then NULL. */
const char *qf_method_name(int index);

qf_status qf_detector_create(const char *method, double fs, int leads, const qf_kernels *kernels, qf_detector **out);
/* The cascade hands each lead's wave (wave.h) to a listener, in order and without holes from place 0, and
 * always before it reports a beat there. It runs on for some seconds after the last sample. */
typedef void (*qf_wave_listener)(void *context, int lead, int64_t place, const float *wave, int count);
void qf_detector_listen(qf_detector *detector, qf_wave_listener listener, void *context);
/* n samples of each lead: lead l starts lead_stride * l bytes after first. Non-finite values are gaps. */
qf_status qf_detector_push(qf_detector *detector, qf_column first, ptrdiff_t lead_stride, int64_t n);
/* Ends the stream. */
qf_status qf_detector_flush(qf_detector *detector);
qf_results *qf_detector_results(qf_detector *detector);
void qf_detector_destroy(qf_detector *detector);

#endif

/* What a detection method reports. */
#ifndef QF_RESULTS_H
#define QF_RESULTS_H

#include <stddef.h>
#include <stdint.h>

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
    QF_ORDINARY,     /* beats that the cascade can follow, in noise too */
    QF_TACHYCARDIA,  /* ventricular; its cycles are beats */
    QF_FIBRILLATION, /* or flutter, of the ventricles; it has no beats, nor have the next two */
    QF_STANDSTILL,   /* the QRS has stopped, whatever the atria or a pacemaker do */
    QF_ARTEFACT,
    QF_VERDICTS
} qf_verdict;

/* The quality of a stretch, which lasts until the next one starts, in its best lead. */
typedef struct {
    int64_t start;
    float live;                       /* the share of it outside gaps */
    float doubt;                      /* the expected number of wrong decisions in it */
    float noise;                      /* its typical amplitude in the QRS band, over that of recent beats */
    float peak;                       /* its largest, likewise */
    float steepest_slope, mean_slope; /* of the wave, in the input's unit, summed over the leads */
    uint8_t chances[QF_VERDICTS - 1]; /* of each verdict but the first, in 255ths */
    int32_t verdict;                  /* a qf_verdict */
} qf_stretch;

/* What has become final. The caller takes it by setting the counts to zero. */
typedef struct {
    qf_beat *beats;
    qf_stretch *stretches;
    size_t beat_count, stretch_count;
} qf_results;

typedef void (*qf_wave_listener)(void *context, int lead, int64_t place, const float *wave, int count);

#endif

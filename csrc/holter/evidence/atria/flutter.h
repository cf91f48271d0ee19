/* Scores windows of about ten seconds for flutter and AF, in every lead, as the beats come. */
#ifndef QF_HOLTER_ATRIA_FLUTTER_H
#define QF_HOLTER_ATRIA_FLUTTER_H

#include "periodicity.h"

#define QF_OUTLINE 24

/* A score holds until the next one starts, and the first holds from the start of the recording. */
typedef struct {
    int64_t start; /* a sample */
    float flutter; /* log-odds, against all else */
    float af;
} qf_window_score;

typedef struct {
    qf_window_score *scores;
    size_t count, capacity;
} qf_window_scores;

/* Enough of a window to tell whether the atria have changed. */
typedef struct {
    float interval;
    float p_slopes[QF_OUTLINE];
} qf_window_outline;

typedef struct {
    const qf_kernels *kernels;
    const qf_wave_ring *waves;
    int leads;
    int hop;
    qf_window_beats open;
    int64_t open_sample;
    qf_window_outline scored; /* of the last window that was */
    int skipped;              /* since then */
    bool was_alike;           /* the last window, to the one that had been scored before it */
    qf_window_scores found;   /* the caller frees its scores */
    qf_cycle_combs combs;
} qf_flutter_scan;

void qf_flutter_init(qf_flutter_scan *scan, const qf_kernels *kernels, const qf_wave_ring *waves, int leads,
                     double fs);
/* Takes each beat while its wave is in the rings. Both return false if memory runs
 * out. */
bool qf_flutter_add_beat(qf_flutter_scan *scan, int64_t sample);
bool qf_flutter_flush(qf_flutter_scan *scan, int64_t wave_end);

#endif

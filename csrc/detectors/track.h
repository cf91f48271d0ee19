/* A stream's first lead, low-passed and thinned to a working rate, and the rows that a method derives from
 * it. Position p of every row belongs to sample p * hop. Filters are centred, so each row ends a little
 * before the one that it is made from. */
#ifndef QF_TRACK_H
#define QF_TRACK_H

#include "engine/method.h"

/* The most positions of one step. */
#define QF_TRACK_BATCH 1024
#define QF_TRACK_ROWS 6
/* Enough for a filter 0.2 s long at the highest working rate. */
#define QF_FILTER_TAPS 64

typedef struct {
    qf_tap taps[QF_FILTER_TAPS];
    int count, reach;
} qf_filter;

typedef struct {
    const qf_kernels *kernels;
    int hop;
    double rate_hz;
    int64_t start; /* the last step made count positions of row 0 from this one on */
    int count;
    int lag[QF_TRACK_ROWS]; /* of each row behind row 0 */
    float *rows;
    int64_t origin;
    int kept, capacity;
    qf_tap *taps; /* of the low-pass, which is a triangle */
    int reach;
    float *phases;
} qf_track;

/* The working rate is from least_rate_hz to twice that, or the stream's if that is lower. The low-pass has
 * its first null at null_hz. Rows stay readable for kept_s before start, and are zero before position 0. */
bool qf_track_init(qf_track *track, const qf_stream *stream, double least_rate_hz, double null_hz, double kept_s);
void qf_track_free(qf_track *track);
/* Extends row 0. Returns false if the stream has nothing new. */
bool qf_track_step(qf_track *track, const qf_stream *stream);
/* Extends a row by filtering another, and returns its count new values. */
float *qf_track_filter(qf_track *track, const qf_filter *filter, int from, int to);

/* Adds gain times the mean over an interval, in positions; each position is a cell one wide. */
void qf_filter_add_mean(qf_filter *filter, double from, double to, double gain);

static inline float *qf_track_at(const qf_track *track, int row, int64_t position)
{
    return track->rows + row * (track->capacity + QF_PAD) + (position - track->origin);
}

static inline int qf_track_positions(const qf_track *track, double seconds) { return (int)lround(seconds * track->rate_hz); }

#endif

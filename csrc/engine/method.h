/* What a detection method implements, and what the engine gives it. */
#ifndef QF_METHOD_H
#define QF_METHOD_H

#include <math.h>

#include "lead.h"
#include "results.h"

/* The most samples by which a stream's end advances between two calls of process. */
#define QF_BLOCK 8192

/* Where a method's reports go. */
typedef struct {
    qf_status status;
    int64_t length; /* of the samples so far */
    int64_t last_beat;
    int64_t edge; /* in samples: a mark this near a gap is where the signal was cut, not a peak */
    qf_results results;
    size_t beat_capacity, stretch_capacity;
    qf_wave_listener listener;
    void *listener_context;
} qf_output;

typedef struct {
    double fs;
    int leads;
    const qf_kernels *kernels;
    qf_lead *lead;
    int64_t end; /* samples before this position can be read */
    bool idle;   /* no more samples are waiting: report all that is final */
    qf_output *output;
} qf_stream;

/* A stream has no edges: it is constant before position 0, and for tail_s after the last sample. */
typedef struct {
    const char *name;
    bool multilead;   /* otherwise it is given the first lead alone */
    double history_s; /* how far behind the previous call's end it reads samples */
    double tail_s;    /* the longest that it takes to report a beat */
    void *(*create)(const qf_stream *stream);
    void (*process)(void *state, const qf_stream *stream);
    void (*destroy)(void *state);
} qf_method;

const qf_method *qf_method_named(const char *name);

/* Reports a final beat. One in or at a gap, outside the record or not after the last one is dropped. */
void qf_emit(const qf_stream *stream, qf_beat beat);
void qf_emit_stretch(const qf_stream *stream, const qf_stretch *stretch);
void qf_emit_wave(const qf_stream *stream, int lead, int64_t place, const float *wave, int count);

static inline int qf_samples(const qf_stream *stream, double seconds) { return (int)lround(seconds * stream->fs); }

#endif

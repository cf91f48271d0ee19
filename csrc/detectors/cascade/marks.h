/* Turns a chosen candidate into a beat: which lead carries its mark, and where.
 *
 * A new shape is marked on its largest deflection. Beats that look like it are marked on the same wave, so
 * that the mark does not hop between R and S as breathing changes their sizes. */
#ifndef QF_CASCADE_MARKS_H
#define QF_CASCADE_MARKS_H

#include "engine/mark.h"
#include "select.h"

/* The running average of beats that look alike, and where in it their mark lies. */
typedef struct {
    float slopes[QF_MATCH_LENGTH];
    float offset;   /* of the mark from the middle, in samples of the wave */
    float distance; /* of the mark from the candidate */
    float height;   /* of the mark */
    float polarity; /* 1 for a mark on a peak, -1 for one on a trough */
    float dissent;  /* the share of recent checks that found a larger deflection elsewhere */
    int beats;
} marked_shape;

/* Of one lead. */
typedef struct {
    qf_marker marker;
    marked_shape usual, other;
    int usual_ahead; /* of the other, in recent beats */
    int agreed;      /* compared beats in a row whose mark the quick way would have found */
    int uncompared;  /* steady beats since the last that was compared with the usual shape */
} lead_marks;

/* One for each lead, to be freed; or NULL. */
lead_marks *qf_cascade_new_marks(const qf_stream *stream, float wave_hz);
/* Returns the number of beats, which is less if a candidate proves to be the edge of the signal. */
int qf_cascade_mark(lead_marks *marks, const scene *signal, const chosen_beats *chosen, qf_beat *beats);

#endif

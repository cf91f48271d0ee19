/* The MAP decision: of the candidates with positive log-odds, the set with the largest sum that keeps the
 * refractory period. */
#ifndef QF_CASCADE_SELECT_H
#define QF_CASCADE_SELECT_H

#include "candidates.h"

#define LARGEST_CLUSTER 16
#define MOST_CHOSEN 48
/* Above this log-odds, one candidate is no surer than another. */
#define CERTAIN_LOGIT 3.0f

/* Times are in samples of the wave. */
typedef struct {
    float wave_hz;
    float interval; /* between recent beats */
    float refractory;
    int64_t last_at;         /* of a beat */
    int64_t last_certain_at; /* of a candidate */
    int quick_intervals;     /* in a row, between certain candidates */
    int cluster_size;
    const candidate *cluster[LARGEST_CLUSTER]; /* a chain of rivals that is not yet decided */
} selector;

/* Final ones, which wait for their marks. A call adds at most LARGEST_CLUSTER + 1. */
typedef struct {
    int count;
    const candidate *beats[MOST_CHOSEN];
} chosen_beats;

selector qf_cascade_selector(float wave_hz);
/* Takes the next candidate that is likely enough. */
void qf_cascade_offer(selector *s, const scene *signal, const candidate *c, chosen_beats *out);
/* Learns that there is no further one before a frame. */
void qf_cascade_select_before(selector *s, const scene *signal, int64_t frame, chosen_beats *out);

#endif

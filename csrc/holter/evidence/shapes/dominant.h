/* Which is the patient's own beat? It is frequent, narrow and not premature, and it can change: a bundle
 * blocks, a pacemaker takes over, an electrode is moved. Each dominant shape has a reign. A fast, wide
 * rhythm never starts one, however long it lasts. */
#ifndef QF_HOLTER_DOMINANT_H
#define QF_HOLTER_DOMINANT_H

#include "kin.h"

/* A beat nearer than this has the dominant QRS. */
#define QF_FAMILIAR 0.1f
/* The dominant beat is absent once so many beats in a row are unlike it. */
#define QF_SHORTEST_ABSENCE 8

typedef struct {
    int32_t reign; /* from 1 */
    /* No beat in sight can be the patient's own, and `mean` is only the most common one. */
    bool vacant;
    bool proven; /* it has been seen to be slow and not ventricular */
    int32_t group;
    qf_shape mean;
    qf_pattern pattern;
    bool has_predecessor;
    qf_pattern predecessor; /* the last one that was proven */
    int64_t next_review;    /* beats' numbers */
    int64_t next_challenge;
} qf_dominant;

/* Settles which beat is dominant at beat `first`. Returns for how many beats that holds, up to QF_BATCH. */
int qf_dominant_settle(qf_dominant *dominant, qf_window *window, int64_t first);
/* Takes note of the dominant beat's kin. */
void qf_dominant_prove(qf_dominant *dominant, const qf_kin *kin);
/* A beat's distance from the dominant one; 0 for its own group. */
float qf_dominant_distance(const qf_dominant *dominant, qf_window *window, int64_t number);

#endif

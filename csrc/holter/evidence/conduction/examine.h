/* Examines a scene, and keeps a small row for each of its intervals, with the block network's scores.
 *
 *   scene     the wave without its QRS complexes
 *   p_shape   what a P wave looks like there
 *   matches   how well that fits at each place
 *   march     the most regular row of P waves
 *   inputs    what all that says of each interval
 */
#ifndef QF_CONDUCTION_EXAMINE_H
#define QF_CONDUCTION_EXAMINE_H

#include "inputs.h"

/* What an interval may hold. */
typedef enum {
    QF_CONDUCTS,      /* P waves show, and none is blocked */
    QF_PREMATURE_P,   /* one that is blocked because it is early */
    QF_SECOND_DEGREE, /* one or more that are blocked though they are on time */
    QF_THIRD_DEGREE,
    QF_NO_P_WAVES, /* none would show */
    QF_CONDUCTION_STATES
} qf_conduction_state;

#define QF_MOST_BLOCKED 8

/* Times within it are in milliseconds from its start. */
typedef struct {
    int64_t start, end; /* samples */
    float log_chance[QF_CONDUCTION_STATES];
    int16_t blocked_ms[QF_MOST_BLOCKED]; /* the P waves that show, but for a conducted one */
    int8_t blocked, clearly_blocked;
    int16_t midway_ms; /* where a blocked one is likeliest, if none shows */
    int16_t stray_ms;  /* where a premature one is likeliest */
    int16_t pr_ms;     /* from the middle of a clear P wave to the mark at its end, or 0 */
} qf_examined_interval;

/* It is large, so qf_examiner_init clears only what it must. */
typedef struct {

    qf_p_shape p; /* outlasts a scene, for those without beats */
    qf_scene scene;
    qf_matches matches;
    qf_march march;
    qf_interval_waves waves[QF_SCENE_POSTS];
    qf_block_inputs inputs[QF_SCENE_POSTS];
} qf_examiner;

void qf_examiner_init(qf_examiner *examiner, float wave_hz, int leads);

/* Writes the rows of the intervals from post `first` to post `last` of the examiner's scene, which has been
 * cut. `hop` is the wave's. */
void qf_examine(qf_examiner *examiner, const qf_kernels *kernels, int hop, int first, int last,
                qf_examined_interval *rows);

/* Whether most of some rows are likeliest to show no P waves. */
bool qf_lack_p_waves(const qf_examined_interval *rows, int count);

#endif

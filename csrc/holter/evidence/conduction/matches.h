/* How well does the P wave's shape fit, at each place of a scene? It is tried on the wave as it is, and on
 * what is left without the usual T wave. The first sees a P wave that follows every beat alike, as in 2:1
 * block, and the second one that falls on a T wave now and then. */
#ifndef QF_CONDUCTION_MATCHES_H
#define QF_CONDUCTION_MATCHES_H

#include "p_shape.h"

/* Both are 1 on a P wave that is just like the shape. */
typedef struct {
    float size[QF_SCENE_ROOM];   /* the multiple of the shape that fits best */
    float energy[QF_SCENE_ROOM]; /* of the wave under it */
} qf_fit;

typedef struct {
    qf_fit whole;
    qf_fit without_t;
    float odds[QF_SCENE_ROOM]; /* the better of the two qf_p_odds; 0 under a QRS, and no more on a T wave as
                                  such */
    float wave[QF_P_LEADS][QF_SCENE_ROOM];
} qf_matches;

void qf_match_p_shape(const qf_scene *scene, const qf_kernels *kernels, const qf_p_shape *p, qf_matches *out);

/* Like log-odds of a P wave, from -2 to 2: the energy there, over what is left once the shape is taken away.
 * Amid larger waves or noise it stays near 0. */
static inline float qf_p_odds(const qf_fit *fit, int at)
{
    const float tolerance = 0.15f;
    const float with = fit->energy[at] + tolerance;
    const float without = with - 2 * fit->size[at] + 1;
    return qf_rough_log(with / QF_MAX(without, tolerance));
}

#endif

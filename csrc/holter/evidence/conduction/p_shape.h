/* What does a P wave look like in this scene? It is the bump that recurs late in the intervals, wherever it
 * lies in them, so that no beat need be conducted. Where there are no P waves it is a bump of noise. */
#ifndef QF_CONDUCTION_P_SHAPE_H
#define QF_CONDUCTION_P_SHAPE_H

#include "scene.h"

#define QF_P_LENGTH 16
#define QF_P_CENTRE 8
/* So many leads are kept: those that show it best. */
#define QF_P_LEADS 3

typedef struct {
    int leads; /* 0 until one has been learned */
    int lead[QF_P_LEADS];
    float gain[QF_P_LEADS];               /* from the scene's unit to that of the shape */
    float shape[QF_P_LEADS][QF_P_LENGTH]; /* its energy is 1 */
    float over_qrs;                       /* the log of its size over that of the QRS */
    float over_noise;                     /* and over what differs between its examples */
} qf_p_shape;

/* Returns false, and leaves the shape as it was, if the scene has too few beats or no wave at all. */
bool qf_learn_p_shape(const qf_scene *scene, const qf_kernels *kernels, qf_p_shape *out);

#endif

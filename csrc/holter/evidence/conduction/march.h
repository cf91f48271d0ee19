/* Do P waves march through a scene? Finds the nearly regular row of places with the best odds, whatever the
 * beats do. A P wave under a QRS costs the row nothing, and for a price it may break off and start anew. */
#ifndef QF_CONDUCTION_MARCH_H
#define QF_CONDUCTION_MARCH_H

#include "scene.h"

#define QF_MOST_STEPS 96

typedef struct {
    float period_s;
    int breaks;
    int count;
    int at[QF_MOST_STEPS]; /* ascending */
} qf_march;

/* `odds` has a value for each place of the scene. */
void qf_find_march(const qf_scene *scene, const float *odds, float longest_period_s, qf_march *out);

#endif

/* Compares a candidate's slopes with those of its neighbours, and with a few running averages of the lead's
 * beats, which stay clean through noise. */
#ifndef QF_CASCADE_TEMPLATES_H
#define QF_CASCADE_TEMPLATES_H

#include "candidates.h"

#define TEMPLATES 5

/* Of one lead. It starts zeroed. */
typedef struct {
    float shapes[TEMPLATES][QF_MATCH_LENGTH];
    float preludes[TEMPLATES][QF_MATCH_SPAN]; /* the slopes before each, which hold its P wave */
    float usage[TEMPLATES];                   /* in beats, fading */
    float consistency;                        /* how well recent beats matched */
} template_set;

/* Takes in a beat that stands for `weight` beats. */
void qf_cascade_learn_shape(template_set *set, const scene *signal, int lead, const candidate *c,
                            float weight);
/* Neighbours are taken from the list before `end`. Returns the shift that aligns the candidate with the
 * lead's usual beat, or 0 if they differ. */
int qf_cascade_describe_similarity(const template_set *set, const scene *signal, int lead,
                                   const candidate_list *list, int64_t index, int64_t end,
                                   similarity_inputs *x);

/* The product at the best fraction of a shift: the top of a parabola. */
static inline float top_product(const qf_match *m)
{
    const float bend = 2 * m->product - m->product_before - m->product_after;
    const float tilt = m->product_after - m->product_before;
    return fabsf(tilt) < bend ? m->product + 0.125f * tilt * (tilt / bend) : m->product;
}

#endif

/* From the network's outputs for a block to a verdict that does not flicker. */
#ifndef QF_WATCH_VERDICT_H
#define QF_WATCH_VERDICT_H

#include "engine/detector.h"

#define MOST_VIEWS 3

typedef struct {
    qf_verdict verdict;
    float probabilities[QF_VERDICTS];
    float disorder;      /* the running share of fibrillation within a ventricular rhythm */
    bool drops_beats;    /* the cascade's beats in the block are surely false */
    bool drops_faintest; /* the least steep of them is, and so are those like it */
    int view;            /* the lead that counted most */
} judgement;

/* Each row of outputs is for one lead: the log-odds of each verdict, how much attention it deserves, and the
 * log-odds that the faintest proposal is no QRS. */
judgement qf_judge(const judgement *last, const float *outputs, int stride, int views);

static inline float danger_of(const judgement *judged)
{
    return judged->probabilities[QF_TACHYCARDIA] + judged->probabilities[QF_FIBRILLATION];
}

#endif

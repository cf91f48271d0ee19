/* Judges the doubtful candidates again, now among their neighbours. The second pass sees the neighbours
 * as the first has judged them. */
#include <string.h>

#include "cascade.h"

/* Shapes are learned from candidates above this log-odds. Of the obvious ones only one in a few is, which
 * then stands for the others; so the templates remember equally long in noise. */
#define LEARN_LOGIT 2.0f
#define LEARN_EVERY 7
#define LEARN_FIRST 14
#define DOUBTFUL_WEIGHT 0.5f

static void judge(cascade *d, int pass)
{
    batch *b = d->batch;
    const stage s = pass ? REVIEW : CONTEXT;
    qf_cascade_infer(d->stream->kernels, s, b);
    for (int i = 0, row = 0; i < b->count; row += b->items[i++].views) {
        candidate *c = candidate_at(d, b->items[i].index);
        c->logit[pass + 1] = b->items[i].logit;
        if (in_doubt(s, b->items[i].logit))
            memcpy(hidden_of(d, c), b->second + row * HIDDEN, (size_t)b->items[i].views * HIDDEN * sizeof(float));
        else
            c->slot = -1;
    }
    b->count = b->rows = 0;
}

static void describe(cascade *d, int pass, int64_t index)
{
    const stage s = pass ? REVIEW : CONTEXT;
    candidate *c = candidate_at(d, index);
    const view_set *views = views_of(d, c);
    const int width = qf_cascade_networks[s].inputs;
    float *x = batch_add(d->batch, s, index, c->frame, views->count);
    for (int v = views->count - 1; s == CONTEXT && v >= 0; v--) {
        const int shift = qf_cascade_similarity(d, index, views->lead[v], x + v * width + REVIEW_INPUTS);
        /* In noise the template knows the beat's place better than the envelope does. */
        if (v == 0 && c->noisy) c->at += shift;
    }
    qf_cascade_rhythm(d, pass, index, x + HIDDEN);
    for (int v = 0; v < views->count; v++) {
        memcpy(x + v * width, hidden_of(d, c) + v * HIDDEN, HIDDEN * sizeof(float));
        if (v) memcpy(x + v * width + HIDDEN, x + HIDDEN, RHYTHM_INPUTS * sizeof(float));
    }
}

static void learn(cascade *d, const candidate *c, bool doubtful)
{
    if (doubtful) qf_cascade_learn_shape(d, c, DOUBTFUL_WEIGHT);
    else if (++d->sure_beats <= LEARN_FIRST) qf_cascade_learn_shape(d, c, 1);
    else if (d->sure_beats % LEARN_EVERY == 0) qf_cascade_learn_shape(d, c, LEARN_EVERY);
}

void qf_cascade_context(cascade *d, int pass)
{
    context_pass *p = d->pass + pass;
    const int64_t end = pass ? d->pass[pass - 1].next : d->shaped;
    p->known = (pass ? d->pass[pass - 1].known : d->levelled * BLOCK_FRAMES - 1) - look_ahead(pass);
    for (; p->next < end && candidate_at(d, p->next)->frame < p->known; p->next++) {
        candidate *c = candidate_at(d, p->next);
        qf_cascade_rhythm_scout(d, pass, c->frame + look_ahead(pass));
        c->logit[pass + 1] = c->logit[pass];
        const bool doubtful = c->slot >= 0;
        if (doubtful) describe(d, pass, p->next);
        if (pass == 0 && c->logit[0] > LEARN_LOGIT) learn(d, c, doubtful);
        if (batch_full(d->batch)) judge(d, pass);
    }
    if (d->batch->count) judge(d, pass);
}

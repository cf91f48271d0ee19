#include "context.h"

#include <stdlib.h>

#include "numbers.h"

/* Shapes are learned from candidates above this log-odds. Of the obvious ones only one in a few is, which
 * then stands for the others; so the templates remember equally long in noise. */
#define LEARN_LOGIT 2.0f
#define LEARN_ONE_IN 7
#define LEARN_STEADY_ONE_IN 24
#define LEARN_FIRST 14
#define DOUBTFUL_WEIGHT 0.5f

bool qf_cascade_context_init(context_step *context, int leads, float wave_hz)
{
    context->rhythm = qf_cascade_rhythm_tracker(CONTEXT_LOOK_AHEAD, wave_hz);
    context->templates = calloc((size_t)leads, sizeof *context->templates);
    return context->templates != NULL;
}

void qf_cascade_context_free(context_step *context)
{
    free(context->templates);
}

/* The next candidate within a step's reach, or NULL. */
static candidate *next_candidate(progress done, progress before, candidate_list *list)
{
    candidate *c = list->ring + ring_place(done.candidates);
    return done.candidates < before.candidates && c->frame < done.frame ? c : NULL;
}

static void describe_in_context(const context_step *context, const scene *signal, candidate *c, batch *b,
                                const candidate_list *list)
{
    const int64_t index = context->done.candidates;
    const view_set *views = views_of(signal, c);
    context_inputs *x = b->inputs.context + add_to_batch(b, c, views->count);
    int shift = 0;
    for (int v = views->count - 1; v >= 0; v--) {
        const int lead = views->lead[v];
        shift = qf_cascade_describe_similarity(context->templates + lead, signal, lead, list, index,
                                               context->rhythm.scouted, &x[v].similarity);
        memcpy(x[v].shape_hidden, list->hidden[v][ring_place(index)], sizeof x[v].shape_hidden);
        const lead_block *block = block_at(&signal->blocks, lead, block_of(c));
        x[v].peak_over_qrs = over_qrs(block, *broad_at(&signal->front, lead, c->frame));
        x[v].mean_over_level = QF_MIN(block->mean / block->level, 2);
        x[v].several_leads = (float)(views->count > 1);
    }
    /* In noise the best lead's template knows the beat's place better than the envelope does. */
    if (c->noisy) c->at += shift;
    qf_cascade_describe_rhythm(&context->rhythm, list, index, &x[0].rhythm);
    for (int v = 1; v < views->count; v++) x[v].rhythm = x[0].rhythm;
}

/* How many beats a sure one stands for, or 0. It is drawn by its frame: a count would fall in step with
 * bigeminy, and let one tipped decision change all later draws. */
static int sure_weight(context_step *context, const candidate *c)
{
    if (context->first_beats < LEARN_FIRST) {
        context->first_beats++;
        return 1;
    }
    const int one_in = c->steady ? LEARN_STEADY_ONE_IN : LEARN_ONE_IN;
    const uint32_t draw = (uint32_t)c->frame * 0x9E3779B1u;
    const uint32_t mixed = (draw ^ draw >> 15) * 0x85EBCA6Bu;
    return (uint64_t)mixed * (uint64_t)one_in >> 32 ? 0 : one_in;
}

static void learn(context_step *context, const scene *signal, const candidate *c)
{
    const float weight = c->in_doubt ? DOUBTFUL_WEIGHT : (float)sure_weight(context, c);
    if (weight == 0) return;
    const view_set *views = views_of(signal, c);
    for (int v = 0; v < views->count; v++)
        qf_cascade_learn_shape(context->templates + views->lead[v], signal, views->lead[v], c, weight);
}

static void take_verdicts(const scene *signal, batch *b)
{
    if (!b->count) return;
    qf_cascade_infer(signal, &qf_cascade_context_network, QF_INPUT_COUNT(context_inputs), b);
    for (const batch_item *item = b->items; item < b->items + b->count; item++)
        item->judged->logit[IN_CONTEXT] = item->logit;
    clear_batch(b);
}

void qf_cascade_judge_in_context(context_step *context, const scene *signal, progress shaped, batch *b,
                                 candidate_list *list)
{
    clear_batch(b);
    context->done.frame = shaped.frame - CONTEXT_LOOK_AHEAD;
    for (candidate *c; (c = next_candidate(context->done, shaped, list)); context->done.candidates++) {
        c->logit[IN_CONTEXT] = c->logit[BY_SHAPE];
        if (c->in_doubt) {
            qf_cascade_scout(&context->rhythm, list, shaped.candidates, context->done.candidates);
            describe_in_context(context, signal, c, b, list);
        }
        if (c->logit[BY_SHAPE] > LEARN_LOGIT) learn(context, signal, c);
        if (batch_is_full(b)) take_verdicts(signal, b);
    }
    take_verdicts(signal, b);
}

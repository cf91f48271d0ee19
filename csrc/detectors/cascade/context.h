/* Judges the doubtful candidates again, among their neighbours. */
#ifndef QF_CASCADE_CONTEXT_H
#define QF_CASCADE_CONTEXT_H

#include "networks.h"
#include "rhythm.h"
#include "templates.h"

/* In frames. With the levels and the selection, this makes up the delay. */
#define CONTEXT_LOOK_AHEAD 80

/* How far a step has come. */
typedef struct {
    int64_t candidates;
    int64_t frame; /* it has judged every candidate before this frame */
} progress;

typedef struct {
    progress done;
    rhythm_tracker rhythm;
    template_set *templates; /* one a lead */
    int first_beats;         /* sure ones, counted up to a limit */
} context_step;

bool qf_cascade_context_init(context_step *context, int leads, float wave_hz);
void qf_cascade_context_free(context_step *context);

void qf_cascade_judge_in_context(context_step *context, const scene *signal, progress shaped, batch *b,
                                 candidate_list *list);

#endif

/* How much like a ventricular beat, a paced one or no beat at all is each beat? One that is plainly the
 * dominant beat has only its kin's scores; a network compares the others with it. */
#ifndef QF_HOLTER_SCORES_H
#define QF_HOLTER_SCORES_H

#include "inputs.h"
#include "row.h"

typedef struct {
    float wave_hz;
    qf_dominant dominant;
    int32_t reported_reign;
    unsigned typical_beats;
    bool last_plain;
    qf_recent_habits habits;
    qf_kin_memories memories;
} qf_scorer;

/* `group` is the serial of the beat's. */
typedef void (*qf_beat_listener)(void *context, const qf_judged_beat *beat, const qf_shape_row *row,
                                 int32_t group);

void qf_scorer_init(qf_scorer *scorer, float wave_hz);
/* Scores 1 to QF_BATCH beats from `first` on, and hands each to the listener. */
void qf_score_beats(qf_scorer *scorer, qf_window *window, int64_t first, qf_beat_listener listener,
                    void *context);

#endif

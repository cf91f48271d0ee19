/* What each atrial rhythm costs at a beat, and what a change between two costs. */
#ifndef QF_HOLTER_DECIDE_RHYTHM_PATH_H
#define QF_HOLTER_DECIDE_RHYTHM_PATH_H

#include "viterbi.h"

typedef enum { QF_IN_SINUS, QF_IN_AF, QF_IN_FLUTTER, QF_IN_SVT, QF_ATRIAL_STATES } qf_atrial_state;

/* The evidence at one beat and at the steady ones that follow it. A flag is 0 or 1. */
typedef struct {
    float duration_s;
    float interval_s;   /* 0 if it is unknown */
    float af;           /* the probability */
    float af_shortfall; /* in a short recording, the summary's probability less the mean of the beats' */
    float ectopic;      /* the probability */
    float in_run;       /* the least of that here and in the two beats around */
    float flutter;      /* log-odds */
    float speeding;     /* the log of the factor by which the rate rises here, at once and for good */
    float ventricular;
    float blocked; /* AV block was found here */
    float is_short;
    float window_shortfall; /* as af_shortfall, of the windows' probability */
} qf_rhythm_step;

/* In units of one beat that is certainly AF. training/rhythm/costs.py fits them. */
typedef struct {
    float af_switch;
    float af_bias;
    float summary_pull; /* how much of the shortfall is made up */
    float window_pull;
    float flutter_gain; /* for each second, and unit of log-odds beyond the threshold */
    float flutter_threshold;
    float short_flutter_threshold;
    float flutter_switch;
    float gradual_flutter; /* more, between sinus rhythm and flutter at the same rate */
    float svt_start;
    float svt_end;
    float svt_step_gain;   /* off both, for each unit of speeding and of slowing */
    float svt_unseen_edge; /* for either, where the signal starts or ends */
    float svt_gain;        /* for each beat that is certainly in a run */
    float svt_stay;
    float s_threshold; /* on the probability of a single beat */
} qf_rhythm_costs;

typedef struct {
    qf_decoder decoder;
    const qf_rhythm_costs *costs;
    float change[QF_ATRIAL_STATES * QF_ATRIAL_STATES];
} qf_rhythm_path;

const qf_rhythm_costs *qf_fitted_rhythm_costs(void);

/* As the decoder's three functions. `position` names the step to a trainer. */
bool qf_rhythm_path_start(qf_rhythm_path *path, const qf_rhythm_costs *costs, size_t most_steps);
void qf_rhythm_path_step(qf_rhythm_path *path, const qf_rhythm_step *step, int64_t position);
/* `states` has room for one more than the steps. */
void qf_rhythm_path_finish(qf_rhythm_path *path, uint8_t *states);

#endif

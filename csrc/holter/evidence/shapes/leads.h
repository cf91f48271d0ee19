/* Which two leads show the beats best and from different sides, and how far can each be trusted? */
#ifndef QF_HOLTER_LEADS_H
#define QF_HOLTER_LEADS_H

#include "engine/detector.h"
#include "window.h"

/* The choice looks at the wave up to this many samples after a beat. */
#define QF_LEADS_REACH 192

typedef struct {
    int count;
    int chosen[QF_SHAPE_LEADS];
    float clarity[QF_MOST_LEADS];       /* how far complexes stand out */
    float overlap[QF_MOST_LEADS];       /* from 0 to 1: how much of the first chosen lead each repeats */
    float unsteadiness[QF_SHAPE_LEADS]; /* from 0 to 1: how much beats differ from recent ones */
    int probes;
} qf_lead_choice;

void qf_leads_init(qf_lead_choice *choice, int count);
/* Before a beat is cut. Returns whether other leads have been chosen. */
bool qf_leads_choose(qf_lead_choice *choice, const qf_wave_ring *waves, int64_t number, int64_t place);
/* After the newest beat has been cut: sets its weights. */
void qf_leads_weigh(qf_lead_choice *choice, qf_window *window, const bool *alive);

#endif

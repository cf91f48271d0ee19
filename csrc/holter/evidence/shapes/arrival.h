/* As a beat arrives from the detector, it is cut from the wave, grouped and searched for spikes. It then
 * waits in the window. */
#ifndef QF_HOLTER_ARRIVAL_H
#define QF_HOLTER_ARRIVAL_H

#include "groups.h"
#include "holter/evidence/pacing/pulses.h"
#include "leads.h"

typedef struct {
    int hop;
    qf_wave_ring *waves; /* one a lead */
    int64_t wave_end;
    qf_lead_choice leads;
    qf_held_samples held;
    qf_sharp_stretch stretch;
    qf_pulse_search pulses;

    /* These are large, and are not cleared: a short recording touches little of them. */
    qf_groups groups;
    qf_window window;
} qf_arrivals;

/* Each function that returns a bool is false if memory runs out, unless it asks a question. After
 * qf_arrivals_init, qf_arrivals_free must follow in any case. */
bool qf_arrivals_init(qf_arrivals *arrivals, const qf_kernels *kernels, double fs, int leads);
void qf_arrivals_free(qf_arrivals *arrivals);

/* A qf_wave_listener. */
void qf_arrivals_take_wave(void *arrivals, int lead, int64_t place, const float *wave, int count);
/* However soon the detector's wave has ended, the last beats need not wait for more. */
void qf_arrivals_end_wave(qf_arrivals *arrivals);

/* Has enough of the wave come after this beat? */
bool qf_may_arrive(const qf_arrivals *arrivals, const qf_beat *found);
bool qf_arrive(qf_arrivals *arrivals, const qf_beat *found);
/* Goes on searching for pulses through a long interval, once the beats of so many samples have arrived. */
bool qf_arrivals_wait(qf_arrivals *arrivals, int64_t pushed, bool ended);

#endif

/* Which pulses drive which beats? */
#ifndef QF_HOLTER_DRIVE_H
#define QF_HOLTER_DRIVE_H

#include "pulses.h"

typedef struct {
    double fs;
    size_t count;
    const int64_t *sample;
    const char *label;
    const bool *paced; /* in the ventricles */
    const qf_pulse_list *pulses;
} qf_pulsed_beats;

/* Of one beat. Leads are in ticks before QF_SPIKE_AFTER_S after its mark, and are 0 for no pulse. */
typedef struct {
    uint32_t last_pulse;      /* the index of the later of the two */
    uint8_t ventricular_lead; /* only for a beat that looks paced */
    uint8_t atrial_lead;
    uint8_t idle_pulses; /* since the beat before, that drive nothing */
    bool atrial;         /* the atrial pulse keeps its lead as only a pacemaker's does */
} qf_drive;

/* Fills a drive for each beat. */
void qf_find_drives(const qf_pulsed_beats *beats, qf_drive *drives);

/* Whether two beats' pulses come equally long before them. */
bool qf_same_lead(uint8_t lead, uint8_t other);

#endif

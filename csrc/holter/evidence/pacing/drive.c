#include "drive.h"

#include <stdlib.h>

/* From an atrial spike to the mark of a conducted beat, and to a ventricular spike. */
#define SHORTEST_CONDUCTION_S 0.13
#define SHORTEST_AV_DELAY_S 0.07
#define SAME_LEAD_S 0.02
/* An atrial lead is steady if so many of the beats within this reach share it. */
#define STEADY_BEATS 2
#define STEADY_REACH 3
/* A stimulator keeps step with the heart only for a while. So among the beats within this reach, steady
 * leads must be this many, and outnumber the other pulses so many times. */
#define PROOF_REACH 96
#define FEWEST_STEADY 5
#define STEADY_OVER_OTHERS 2

static int64_t ticks(double seconds)
{
    return (int64_t)(seconds / QF_PULSE_TICK_S + 0.5);
}

bool qf_same_lead(uint8_t lead, uint8_t other)
{
    return lead && other && abs(lead - other) <= ticks(SAME_LEAD_S);
}

/* Looks at the pulses from `first` to `end`, the last of which come up to the tick `close`. */
static qf_drive drive_of(const qf_pulsed_beats *beats, size_t beat, size_t first, size_t end, int64_t close)
{
    const int64_t latest_ventricular = ticks(QF_SPIKE_AFTER_S + QF_SPIKE_BEFORE_S);
    const int64_t earliest_atrial = ticks(QF_SPIKE_AFTER_S + QF_ATRIAL_SPIKE_BEFORE_S);
    int64_t least_atrial = ticks(QF_SPIKE_AFTER_S + SHORTEST_CONDUCTION_S);
    qf_drive drive = {0};
    for (size_t pulse = end; pulse-- > first;) {
        const int64_t lead = close - beats->pulses->pulses[pulse].tick;
        if (beats->paced[beat] && !drive.ventricular_lead && lead <= latest_ventricular) {
            drive.ventricular_lead = (uint8_t)lead;
            drive.last_pulse = (uint32_t)pulse;
            least_atrial = lead + ticks(SHORTEST_AV_DELAY_S);
        } else if (lead < least_atrial) {
            continue; /* a sharp part of the QRS */
        } else if (beats->label[beat] == 'N' && !drive.atrial_lead && lead <= earliest_atrial) {
            drive.atrial_lead = (uint8_t)lead;
            if (!drive.ventricular_lead) drive.last_pulse = (uint32_t)pulse;
        } else if (drive.idle_pulses < UINT8_MAX) {
            drive.idle_pulses++;
        }
    }
    return drive;
}

static bool has_steady_lead(const qf_drive *drives, size_t count, size_t beat)
{
    int sharing = 0;
    for (size_t other = beat - QF_MIN(beat, STEADY_REACH); other < QF_MIN(beat + STEADY_REACH + 1, count);
         other++)
        sharing += other != beat && qf_same_lead(drives[beat].atrial_lead, drives[other].atrial_lead);
    return sharing >= STEADY_BEATS;
}

typedef struct {
    int steady, others;
} pulse_counts;

static void count_in(pulse_counts *counts, const qf_drive *drives, size_t count, size_t beat, int sign)
{
    const bool steady = drives[beat].atrial_lead && has_steady_lead(drives, count, beat);
    counts->steady += sign * steady;
    /* A long pause under a pacemaker's spikes counts once. */
    counts->others += sign * (drives[beat].idle_pulses > 0 || (drives[beat].atrial_lead && !steady));
}

static void find_atrial_pacing(qf_drive *drives, size_t count)
{
    pulse_counts counts = {0};
    size_t from = 0;
    size_t until = 0;
    for (size_t beat = 0; beat < count; beat++) {
        if (!drives[beat].atrial_lead) continue;
        while (until < QF_MIN(beat + PROOF_REACH, count)) count_in(&counts, drives, count, until++, 1);
        while (from + PROOF_REACH < beat) count_in(&counts, drives, count, from++, -1);
        drives[beat].atrial = counts.steady >= FEWEST_STEADY &&
                              counts.steady > STEADY_OVER_OTHERS * counts.others &&
                              has_steady_lead(drives, count, beat);
    }
}

void qf_find_drives(const qf_pulsed_beats *beats, qf_drive *drives)
{
    const double ticks_per_sample = 1 / (beats->fs * QF_PULSE_TICK_S);
    size_t end = 0;
    for (size_t beat = 0; beat < beats->count; beat++) {
        const int64_t close =
            (int64_t)((double)beats->sample[beat] * ticks_per_sample) + ticks(QF_SPIKE_AFTER_S);
        const size_t first = end;
        const bool is_beat = beats->label[beat] != 'Q';
        while (is_beat && end < beats->pulses->count && beats->pulses->pulses[end].tick < close) end++;
        drives[beat] = end > first ? drive_of(beats, beat, first, end, close) : (qf_drive){0};
    }
    find_atrial_pacing(drives, beats->count);
}

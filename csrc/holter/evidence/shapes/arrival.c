#include "arrival.h"

#include <stdlib.h>

#include "engine/wave.h"

#define SHORTEST_INTERVAL_S 0.1f
/* Spikes are looked for in the first beats of a group, and then in one of so many. */
#define FIRST_SPIKES 8
#define SPIKE_EVERY 12
/* A smaller lag is not worth cutting a shape again. */
#define NEGLIGIBLE_LAG 0.15f
/* Beats are put not quite in line with their group, lest its mean drift away from their marks. */
#define PULL_TO_MARK 0.05f

bool qf_arrivals_init(qf_arrivals *arrivals, const qf_kernels *kernels, double fs, int leads)
{
    memset(arrivals, 0, offsetof(qf_arrivals, groups));
    arrivals->hop = qf_frame_hop(fs);
    arrivals->window.kernels = kernels;
    arrivals->window.fs = fs;
    arrivals->window.arrived = 0;
    arrivals->window.last_change_of_leads = 0;
    qf_leads_init(&arrivals->leads, leads);
    qf_groups_init(&arrivals->groups);
    arrivals->waves = malloc((size_t)leads * sizeof *arrivals->waves);
    if (!arrivals->waves) return false;
    for (int l = 0; l < leads; l++) qf_wave_ring_init(arrivals->waves + l);
    return qf_held_init(&arrivals->held, kernels, fs, leads) &&
           qf_sharp_init(&arrivals->stretch, &arrivals->held);
}

void qf_arrivals_free(qf_arrivals *arrivals)
{
    free(arrivals->waves);
    free(arrivals->pulses.found.pulses);
    qf_held_free(&arrivals->held);
    qf_sharp_free(&arrivals->stretch);
    qf_catalogue_free(&arrivals->groups.catalogue);
}

void qf_arrivals_take_wave(void *context, int lead, int64_t place, const float *wave, int count)
{
    qf_arrivals *arrivals = context;
    qf_wave_ring_add(arrivals->waves + lead, place, wave, count);
    arrivals->wave_end = place + count;
}

void qf_arrivals_end_wave(qf_arrivals *arrivals)
{
    static const float SILENCE[QF_WAVE_SPAN] = {0};
    const int64_t wave_end = arrivals->wave_end;
    for (int l = 0; l < arrivals->leads.count; l++)
        qf_arrivals_take_wave(arrivals, l, wave_end, SILENCE, QF_WAVE_SPAN);
}

/* The inverse of qf_wave_sample. */
static double place_of(const qf_arrivals *arrivals, int64_t sample)
{
    return ((double)sample - qf_wave_sample(arrivals->hop, 0)) * PHASES / arrivals->hop;
}

bool qf_may_arrive(const qf_arrivals *arrivals, const qf_beat *found)
{
    return place_of(arrivals, found->sample) + QF_LEADS_REACH < (double)arrivals->wave_end;
}

static void cut(const qf_arrivals *arrivals, double place, qf_shape *shape, bool *alive)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const bool exists = l < arrivals->leads.count;
        const qf_wave_ring *wave = arrivals->waves + arrivals->leads.chosen[l];
        alive[l] = exists && qf_cut_shape(arrivals->window.kernels, wave, place, shape->lead[l]);
        if (!exists) memset(shape->lead[l], 0, sizeof shape->lead[l]);
    }
}

static qf_recent_beat *enter_window(qf_window *window, const qf_beat *found)
{
    const int64_t number = window->arrived++;
    qf_recent_beat *beat = qf_window_beat(window, number);
    *beat = (qf_recent_beat){.sample = found->sample,
                             .interval_s = 1,
                             .confidence = found->confidence,
                             .in_tachycardia = found->ventricular != 0};
    if (number == 0) return beat;
    qf_recent_beat *last = qf_window_beat(window, number - 1);
    const float interval_s = (float)(beat->sample - last->sample) / (float)window->fs;
    beat->interval_s = qf_limit(interval_s, SHORTEST_INTERVAL_S, QF_LONGEST_INTERVAL_S);
    beat->clock_s = last->clock_s + beat->interval_s;
    if (number == 1) last->interval_s = beat->interval_s;
    return beat;
}

static bool needs_spike(const qf_arrivals *arrivals, const qf_recent_beat *beat, const qf_group *group)
{
    const bool sparse = beat->to_earlier_kin == 0 || beat->to_earlier_kin > QF_MOST_KIN;
    return sparse || arrivals->pulses.alert_beats > 0 || group->size < FIRST_SPIKES ||
           group->size % SPIKE_EVERY == 0;
}

bool qf_arrive(qf_arrivals *arrivals, const qf_beat *found)
{
    qf_window *window = &arrivals->window;
    const int64_t number = window->arrived;
    qf_recent_beat *beat = enter_window(window, found);
    qf_shape *shape = qf_window_shape(window, number);
    const double place = place_of(arrivals, beat->sample);
    beat->new_leads = qf_leads_choose(&arrivals->leads, arrivals->waves, number, (int64_t)place);
    if (beat->new_leads) {
        window->last_change_of_leads = number;
        qf_groups_close(&arrivals->groups);
    }
    memcpy(beat->lead, arrivals->leads.chosen, sizeof beat->lead);
    bool alive[QF_SHAPE_LEADS];
    cut(arrivals, place, shape, alive);
    qf_leads_weigh(&arrivals->leads, window, alive);

    qf_likeness likeness;
    qf_group *group =
        qf_groups_find(&arrivals->groups, window->kernels, shape, beat->weight, number, &likeness);
    if (group) {
        beat->to_group = likeness.distance;
        if (fabsf(likeness.lag) > NEGLIGIBLE_LAG)
            cut(arrivals, place + likeness.lag - PULL_TO_MARK * qf_limit(likeness.lag, -1, 1), shape, alive);
        if (number - group->last_beat < QF_LOOK_AHEAD) {
            beat->to_earlier_kin = (int32_t)(number - group->last_beat);
            qf_window_beat(window, group->last_beat)->to_later_kin = beat->to_earlier_kin;
        }
    } else if (!(group = qf_groups_open(&arrivals->groups, number))) {
        return false;
    }
    beat->group = group->serial;
    if (!qf_pulses_reach_beat(&arrivals->pulses, &arrivals->stretch, beat->sample)) return false;
    if (needs_spike(arrivals, beat, group)) beat->spike = qf_find_spike(&arrivals->stretch, beat->sample);
    qf_groups_join(&arrivals->groups, group, shape, beat->weight, number);
    return true;
}

bool qf_arrivals_wait(qf_arrivals *arrivals, int64_t pushed, bool ended)
{
    const int64_t delay = ended ? 0 : qf_samples_in(&arrivals->held, QF_LONGEST_DELAY_S);
    return qf_pulses_reach(&arrivals->pulses, &arrivals->stretch, pushed - delay);
}

#include "leads.h"

#define CHOOSE_EVERY 32 /* beats */
#define CLARITY_GAIN 0.25f
/* Other leads make other shapes, so a lead is replaced only by one that is this much clearer. */
#define CLEARER 1.5f
#define CLARITY_SPAN 248
#define CLARITY_OF_NOISE 1.6f
#define OVERLAP_COST 0.75f

#define PROBE_EVERY 7 /* beats */
#define FIRST_PROBES 8
#define SLOWEST_PROBE_GAIN 0.15f
#define PROBE_START (QF_SHAPE_MARK - 20)
#define PROBE_LENGTH 48
/* Bigeminy and trigeminy repeat after two and three beats. */
#define LONGEST_PATTERN 3
#define LEAST_UNSTEADINESS 0.1f

void qf_leads_init(qf_lead_choice *choice, int count)
{
    *choice = (qf_lead_choice){.count = count, .chosen = {0, count > 1}, .unsteadiness = {0.3f, 0.3f}};
}

static void slopes_around(const qf_wave_ring *wave, int64_t place, float *out)
{
    qf_slopes(qf_wave_ring_at(wave, place + QF_LEADS_REACH - CLARITY_SPAN - 1), CLARITY_SPAN, out);
}

/* The slopes' mean square over their squared mean size: about 1.6 for noise, and 5 to 15 for an ECG. */
static float clarity(const qf_wave_ring *wave, int64_t place)
{
    float slopes[CLARITY_SPAN];
    slopes_around(wave, place, slopes);
    for (int i = 0; i < CLARITY_SPAN; i++) slopes[i] = fabsf(slopes[i]);
    const float mean = qf_mean(slopes, CLARITY_SPAN);
    const float ratio = qf_dot(slopes, slopes, CLARITY_SPAN) / (CLARITY_SPAN * mean * mean + QF_NO_ENERGY);
    return ratio < 40 ? ratio : 0; /* a lone step is no ECG */
}

static void follow_overlaps(qf_lead_choice *choice, const qf_wave_ring *waves, int64_t place, float gain)
{
    float first[CLARITY_SPAN];
    slopes_around(waves + choice->chosen[0], place, first);
    const float energy = qf_dot(first, first, CLARITY_SPAN);
    for (int l = 0; l < choice->count; l++) {
        float slopes[CLARITY_SPAN];
        slopes_around(waves + l, place, slopes);
        const float match =
            qf_correlation(qf_dot(first, slopes, CLARITY_SPAN), energy, qf_dot(slopes, slopes, CLARITY_SPAN));
        choice->overlap[l] += gain * (match * match - choice->overlap[l]);
    }
}

/* Puts the lead of most worth into a slot, if it is worth `margin` times the one there. */
static bool improve(qf_lead_choice *choice, int slot, const float *worth, float margin)
{
    int best = choice->chosen[slot];
    for (int l = 0; l < choice->count; l++) best = worth[l] > worth[best] ? l : best;
    if (best == choice->chosen[slot] || worth[best] < margin * worth[choice->chosen[slot]]) return false;
    choice->chosen[slot] = best;
    return true;
}

bool qf_leads_choose(qf_lead_choice *choice, const qf_wave_ring *waves, int64_t number, int64_t place)
{
    if (choice->count <= QF_SHAPE_LEADS || number % CHOOSE_EVERY) return false;
    const float gain = number ? CLARITY_GAIN : 1;
    const float margin = number ? CLEARER : 1;
    for (int l = 0; l < choice->count; l++)
        choice->clarity[l] += gain * (clarity(waves + l, place) - choice->clarity[l]);
    const bool new_first = improve(choice, 0, choice->clarity, margin);

    /* A beat from elsewhere in the heart may look the same from one side, so the second lead should differ.
     */
    follow_overlaps(choice, waves, place, new_first ? 1 : gain);
    float worth[QF_MOST_LEADS];
    for (int l = 0; l < choice->count; l++)
        worth[l] = QF_MAX(choice->clarity[l] - CLARITY_OF_NOISE, 0) * (1 - OVERLAP_COST * choice->overlap[l]);
    worth[choice->chosen[0]] = -1;
    const bool new_second = improve(choice, 1, worth, margin);
    if (new_first || new_second) choice->probes = 0;
    return new_first || new_second;
}

static float unsteadiness(qf_window *window, int64_t number, int lead)
{
    const float *x = qf_window_shape(window, number)->lead[lead];
    float slopes[PROBE_LENGTH];
    qf_slopes(x + PROBE_START, PROBE_LENGTH, slopes);
    const float *qrs = slopes + QF_QRS_START - PROBE_START;
    const float steepness = qf_dot(qrs, qrs, QF_QRS_LENGTH) * PROBE_LENGTH / QF_QRS_LENGTH + QF_NO_ENERGY;
    float least = steepness;
    for (int64_t earlier = QF_MAX(number - LONGEST_PATTERN, 0); earlier < number; earlier++) {
        float change[PROBE_LENGTH];
        qf_slopes(qf_window_shape(window, earlier)->lead[lead] + PROBE_START, PROBE_LENGTH, change);
        for (int i = 0; i < PROBE_LENGTH; i++) change[i] -= slopes[i];
        const float energy = qf_dot(change, change, PROBE_LENGTH);
        least = QF_MIN(least, energy);
    }
    return sqrtf(least / steepness);
}

void qf_leads_weigh(qf_lead_choice *choice, qf_window *window, const bool *alive)
{
    const int64_t number = window->arrived - 1;
    /* When a lead comes loose, beat after beat is like no earlier one. */
    const bool unsettled = number > 1 && !qf_window_beat(window, number - 1)->to_earlier_kin &&
                           !qf_window_beat(window, number - 2)->to_earlier_kin;
    const bool due = number && (choice->probes < FIRST_PROBES || number % PROBE_EVERY == 0 || unsettled);
    if (due && choice->count > 1) {
        choice->probes = QF_MIN(choice->probes + 1, FIRST_PROBES);
        const float gain = QF_MAX(1 / (float)(choice->probes + 1), SLOWEST_PROBE_GAIN);
        for (int l = 0; l < QF_SHAPE_LEADS; l++) {
            if (alive[l])
                choice->unsteadiness[l] += gain * (unsteadiness(window, number, l) - choice->unsteadiness[l]);
        }
    }
    float *weight = qf_window_beat(window, number)->weight;
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const float doubt = choice->unsteadiness[l] + LEAST_UNSTEADINESS;
        weight[l] = alive[l] ? 1 / (doubt * doubt) : 0;
    }
    weight[1] = alive[1] ? weight[1] / (weight[0] + weight[1]) : 0;
    weight[0] = 1 - weight[1];
}

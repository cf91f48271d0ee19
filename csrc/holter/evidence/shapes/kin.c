#include "kin.h"

#include "nn/network.h"

#include "kin_weights.inc"

enum { CONDUCTED, VENTRICULAR, PACED, CLASSES };

#define LIKE_INTERVAL 0.02f

static int list_members(qf_window *window, int64_t first, int64_t end, int64_t *members)
{
    int count = 0;
    for (int64_t number = first; number < end && count < QF_MOST_KIN;) {
        members[count++] = number;
        const int32_t step = qf_window_beat(window, number)->to_later_kin;
        if (!step) break;
        number += step;
    }
    return count;
}

static void average(qf_window *window, const int64_t *members, qf_kin *kin)
{
    kin->mean = *qf_window_shape(window, members[0]);
    memcpy(kin->weight, qf_window_beat(window, members[kin->members - 1])->weight, sizeof kin->weight);
    for (int m = 1; m < kin->members; m++)
        qf_blend_shape(&kin->mean, qf_window_shape(window, members[m]), kin->weight, 1 / (float)(m + 1));
}

static float p_repeats(qf_window *window, const int64_t *members, int count, int lead, const qf_anatomy *mean,
                       int qrs_onset)
{
    if (count < 2) return 0;
    const int probed = QF_MIN(count, 6);
    float total = 0;
    for (int m = 0; m < probed; m++) {
        float p[QF_P_LENGTH];
        float others[QF_P_LENGTH];
        qf_p_stretch(qf_window_shape(window, members[m])->lead[lead], qrs_onset, p);
        for (int i = 0; i < QF_P_LENGTH; i++) others[i] = mean->p[i] - p[i] / (float)count;
        total += qf_correlation(qf_dot(p, others, QF_P_LENGTH), qf_dot(p, p, QF_P_LENGTH),
                                qf_dot(others, others, QF_P_LENGTH));
    }
    return total / (float)probed;
}

static void describe_habits(qf_window *window, const int64_t *members, qf_kin *kin)
{
    const int count = kin->members;
    const float share = 1 / (float)count;
    const float step_share = 1 / (float)QF_MAX(count - 1, 1);
    qf_kin_habits *habits = &kin->inputs.habits;
    *habits = (qf_kin_habits){.members = sqrtf(share), .interval_step = count > 1 ? 0 : 0.3f};
    habits->density = count > 1 ? -qf_rough_log((float)(members[count - 1] - members[0]) * step_share) : -5;

    kin->in_tachycardia = 0;
    float last_interval = 0;
    for (int m = 0; m < count; m++) {
        const qf_recent_beat *beat = qf_window_beat(window, members[m]);
        const float interval = qf_rough_log(beat->interval_s);
        const float usual = qf_rough_log(qf_mean_interval(window, members[m] - 4, members[m] + 4));
        habits->interval += share * interval;
        habits->lateness += share * (interval - usual);
        habits->next_lateness += share * (qf_rough_log(qf_interval_before(window, members[m] + 1)) - usual);
        habits->confidence += share * beat->confidence;
        kin->in_tachycardia += beat->in_tachycardia ? share : 0;
        if (m) {
            const float step = fabsf(interval - last_interval);
            habits->interval_step += step_share * sqrtf(step);
            habits->like_intervals += step < LIKE_INTERVAL ? step_share : 0;
        }
        last_interval = interval;
    }
    kin->interval_s = expf(habits->interval - QF_MAX(habits->lateness, 0));
}

static qf_kin_spikes describe_spikes(qf_window *window, const int64_t *members, int count)
{
    qf_kin_spikes spikes = {.rate = qf_rough_log(qf_limit((float)window->fs, 100, 500) / 250)};
    float last_time_s = 0;
    for (int m = 0; m < count; m++) {
        const qf_spike *spike = &qf_window_beat(window, members[m])->spike;
        if (spike->measured == 0) continue;
        spikes.time_step += spikes.measured > 0 ? sqrtf(fabsf(spike->time_s - last_time_s)) : 0;
        spikes.measured += 1;
        spikes.salience += spike->salience;
        spikes.narrowness += spike->narrowness;
        spikes.height += spike->height;
        spikes.time_s += spike->time_s;
        last_time_s = spike->time_s;
    }
    const float share = 1 / QF_MAX(spikes.measured, 1);
    spikes.time_step = spikes.measured > 1 ? 4 * spikes.time_step / (spikes.measured - 1) : 0.6f;
    spikes.salience *= share;
    spikes.narrowness *= share;
    spikes.height *= share;
    spikes.time_s *= 10 * share;
    spikes.measured = QF_MIN(spikes.measured, 1);
    return spikes;
}

void qf_describe_kin(qf_window *window, int64_t first, int64_t end, qf_kin *out)
{
    int64_t members[QF_MOST_KIN] = {first};
    out->members = list_members(window, first, end, members);
    average(window, members, out);
    describe_habits(window, members, out);

    qf_kin_inputs *inputs = &out->inputs;
    const int qrs_onset = qf_qrs_onset(&out->mean, out->weight);
    int order[QF_SHAPE_LEADS];
    qf_order_leads(out->weight, order);
    qf_anatomy anatomy;
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        if (l == 0 || order[l] != order[0]) qf_dissect(out->mean.lead[order[l]], qrs_onset, &anatomy);
        inputs->form[l] = anatomy.form;
        if (l == 0)
            inputs->habits.p_repeats =
                p_repeats(window, members, out->members, order[0], &anatomy, qrs_onset);
    }
    inputs->second_weight = out->weight[!order[0]];
    inputs->qrs_onset = (float)(QF_SHAPE_MARK - qrs_onset) / 10;
    inputs->spikes = describe_spikes(window, members, out->members);

    float chances[QF_LAYER_STEP];
    const int input_count = QF_INPUT_COUNT(qf_kin_inputs);
    const int64_t middle_sample = qf_window_beat(window, members[out->members / 2])->sample;
    qf_network_show(&qf_kin_network, middle_sample, (const float *)inputs, input_count);
    qf_network_run(window->kernels, &qf_kin_network, (const float *)inputs, input_count, 1, chances);
    out->ventricular_score = chances[VENTRICULAR] - chances[CONDUCTED];
    out->paced_score = chances[PACED] - chances[CONDUCTED];
    qf_softmax(chances, CLASSES);
    out->ventricular = chances[VENTRICULAR];
    out->paced = chances[PACED];
}

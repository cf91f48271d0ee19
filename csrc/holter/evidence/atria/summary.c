#include "summary.h"

#include "around.h"
#include "nn/network.h"

#include "summary_weights.inc"

/* More than the longest summary holds at 300 bpm. */
#define MOST_INTERVALS 512
#define CHANGED_QRS 0.4f
#define SLOW_INTERVAL_S 1.2f
#define FAST_INTERVAL_S 0.6f
/* The detector's confidence in a beat that is beyond doubt. */
#define SURE 0.9f

enum { CLASS_SINUS, CLASS_AF, CLASS_OTHER, CLASSES };

/* Means are over the beats, and counts are compressed by a logarithm. */
typedef struct {
    float af;          /* the mean probability */
    float af_log_odds; /* of that */
    float least_af;
    float s_count; /* the sum of the probabilities */
    float likeliest_s;
    float v_count;
    float likeliest_v;
    float clean_v_count; /* each weighs by the detector's confidence in it and its neighbours */
    float artefact_share;
    float beat_count;
    float doubt; /* the detector's */
    float doubted_share;

    float interval; /* the logarithm of the median */
    float slow;     /* how far that lies beyond 50 bpm, and 100 bpm, softly */
    float fast;
    float mean_interval; /* these five are relative to the median */
    float shortest;
    float short_decile;
    float long_decile;
    float longest;
    float median_change; /* between successive intervals */
    float large_change;  /* the upper decile */
    float largest_clean_change;

    float p_likeness[QF_P_HALVES];
    float p_profile[QF_P_HALVES * QF_P_PART_LENGTH]; /* the size of the average P stretch along its time */
    float activity;
    float qrs_width;
    float qrs_change;
    float qrs_changed_share;
    float t_change;
    float noise;

    float windows_af; /* the mean log-odds of the windows, which see every lead */
    float windows_flutter;
} qf_summary_inputs;

/* The least confidence of a beat and its neighbours. */
static float cleanness(const qf_atrial_beats *beats, size_t at)
{
    const float before = beats->confidence[at - (at > 0)];
    const float after = beats->confidence[at + (at + 1 < beats->count)];
    const float around = QF_MIN(before, after);
    return QF_MIN(around, beats->confidence[at]);
}

static void summarise_labels(const qf_atrial_beats *beats, const qf_beat_scores *scores, qf_beat_range range,
                             qf_summary_inputs *out)
{
    const float count = (float)(range.after - range.first);
    const float share = 1 / count;
    out->least_af = 1;
    for (size_t i = range.first; i < range.after; i++) {
        const float s = beats->label[i] == 'N' ? (1 - scores[i].af) * scores[i].ectopic : 0;
        const float v = qf_unpack(beats->rows[i].ventricular);
        const float clean = cleanness(beats, i);
        out->af += share * scores[i].af;
        out->least_af = QF_MIN(out->least_af, scores[i].af);
        out->s_count += s;
        out->likeliest_s = QF_MAX(out->likeliest_s, s);
        out->v_count += v;
        out->likeliest_v = QF_MAX(out->likeliest_v, v);
        out->clean_v_count += beats->label[i] == 'V' && clean > SURE ? clean : 0;
        out->artefact_share += beats->label[i] == 'Q' ? share : 0;
        out->doubt += share * (1 - beats->confidence[i]);
        out->doubted_share += beats->confidence[i] < SURE ? share : 0;
    }
    out->af_log_odds = logf((out->af + 1e-3f) / (1.001f - out->af));
    out->s_count = logf(1 + out->s_count);
    out->v_count = logf(1 + out->v_count);
    out->clean_v_count = logf(1 + out->clean_v_count);
    out->beat_count = logf(count);
    out->doubt = qf_squash(out->doubt, 0.02f);
}

static void summarise_intervals(const qf_atrial_beats *beats, const qf_beat_scores *scores,
                                qf_beat_range range, qf_summary_inputs *out)
{
    float intervals_s[MOST_INTERVALS];
    float changes[MOST_INTERVALS];
    float total_s = 0;
    int count = 0;
    for (size_t i = range.first; i < range.after && count < MOST_INTERVALS; i++) {
        const float interval_s = scores[i].interval_s;
        if (interval_s == 0) continue;
        const float before_s = count ? intervals_s[count - 1] : interval_s;
        changes[count] = 2 * fabsf(interval_s - before_s) / (interval_s + before_s);
        if (cleanness(beats, i - 1) > SURE)
            out->largest_clean_change = QF_MAX(out->largest_clean_change, changes[count]);
        intervals_s[count++] = interval_s;
        total_s += interval_s;
    }
    if (!count) return;
    qf_sort(intervals_s, count);
    qf_sort(changes, count);
    const int decile = count / 10;
    const float median_s = intervals_s[count / 2];
    const float mean_s = total_s / (float)count;
    out->interval = logf(median_s);
    out->slow = qf_squash(mean_s / SLOW_INTERVAL_S - 1, 0.08f);
    out->fast = qf_squash(FAST_INTERVAL_S / mean_s - 1, 0.08f);
    out->mean_interval = qf_squash(mean_s / median_s - 1, 0.1f);
    out->shortest = qf_squash(intervals_s[0] / median_s - 1, 0.3f);
    out->short_decile = qf_squash(intervals_s[decile] / median_s - 1, 0.2f);
    out->long_decile = qf_squash(intervals_s[count - 1 - decile] / median_s - 1, 0.2f);
    out->longest = qf_squash(intervals_s[count - 1] / median_s - 1, 0.3f);
    out->median_change = qf_squash(changes[count / 2], 0.05f);
    out->large_change = qf_squash(changes[count - 1 - decile], 0.1f);
    out->largest_clean_change = qf_squash(out->largest_clean_change, 0.3f);
}

static void summarise_waves(const qf_atrial_beats *beats, const qf_beat_scores *scores, qf_beat_range range,
                            qf_summary_inputs *out)
{
    const float share = 1 / (float)(range.after - range.first);
    float stretch[QF_P_PART_LENGTH * QF_P_PARTS] = {0};
    float first_weight = 0;
    for (size_t i = range.first; i < range.after; i++) {
        const qf_atrial_row *row = beats->rows + i;
        const float weight = qf_unpack(row->first_lead_weight);
        const float own_share = beats->label[i] == 'N' ? share : 0;
        for (int k = 0; k < QF_P_PART_LENGTH * QF_P_PARTS; k++)
            stretch[k] += own_share * qf_unpack(row->stretch[k]);
        for (int half = 0; half < QF_P_HALVES; half++)
            out->p_likeness[half] += share * qf_unpack(scores[i].p_likeness[half]);
        first_weight += share * weight;
        out->activity += share * qf_unpack(scores[i].activity);
        out->qrs_width += share * qf_unpack(row->qrs_width_s) / 0.1f;
        out->qrs_change += share * qf_unpack(row->qrs_change);
        out->qrs_changed_share += qf_unpack(row->qrs_change) > CHANGED_QRS ? share : 0;
        out->t_change += share * qf_squash(qf_unpack(row->t_change), 0.1f);
        out->noise += share * (weight * qf_unpack(row->noise[0]) + (1 - weight) * qf_unpack(row->noise[1]));
    }
    out->noise = qf_squash(out->noise, 0.02f);
    for (int half = 0; half < QF_P_HALVES; half++) {
        for (int i = 0; i < QF_P_PART_LENGTH; i++) {
            const float *leads = stretch + i * QF_P_PARTS + QF_P_PART(half, 0);
            const float size = first_weight * fabsf(leads[0]) + (1 - first_weight) * fabsf(leads[1]);
            out->p_profile[half * QF_P_PART_LENGTH + i] = qf_squash(size, 0.03f);
        }
    }
}

static void summarise_windows(const qf_window_scores *windows, int64_t first_sample, int64_t last_sample,
                              qf_summary_inputs *out)
{
    int count = 0;
    for (size_t i = 0; i < windows->count && (!i || windows->scores[i].start < last_sample); i++) {
        if (i + 1 < windows->count && windows->scores[i + 1].start <= first_sample) continue;
        count++;
        out->windows_af += (windows->scores[i].af - out->windows_af) / (float)count;
        out->windows_flutter += (windows->scores[i].flutter - out->windows_flutter) / (float)count;
    }
}

qf_summary_scores qf_score_summary(const qf_kernels *kernels, const qf_atrial_beats *beats,
                                   const qf_beat_scores *scores, const qf_window_scores *windows,
                                   qf_beat_range range)
{
    qf_summary_inputs inputs = {0};
    summarise_labels(beats, scores, range, &inputs);
    summarise_intervals(beats, scores, range, &inputs);
    summarise_waves(beats, scores, range, &inputs);
    summarise_windows(windows, beats->sample[range.first], beats->sample[range.after - 1], &inputs);
    qf_network_show(&qf_summary_network, beats->sample[range.first], (const float *)&inputs,
                    QF_INPUT_COUNT(qf_summary_inputs));
    float chances[QF_LAYER_STEP];
    qf_network_run(kernels, &qf_summary_network, (const float *)&inputs, 0, 1, chances);
    qf_softmax(chances, CLASSES);
    return (qf_summary_scores){
        .sinus = chances[CLASS_SINUS],
        .af = chances[CLASS_AF],
        .other = chances[CLASS_OTHER],
        .af_by_beats = inputs.af,
        .af_by_windows = windows->count ? 1 / (1 + expf(-inputs.windows_af)) : inputs.af,
    };
}

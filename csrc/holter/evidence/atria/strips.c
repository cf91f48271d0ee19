/* The strip network: the rhythm of about 30 s, from a summary of its beats and its quality. */
#include "steps.h"

#include "strip_weights.inc"

/* More than the longest strip holds at 300 bpm. */
#define MOST_INTERVALS 512
/* Beside this much unreadable signal, V beats that never repeat their shape may be noise too. */
#define NOISY_SHARE 0.25
#define CHANGED_QRS 0.4f
#define SLOW_INTERVAL_S 1.2f
#define FAST_INTERVAL_S 0.6f

static void sort(float *x, int count)
{
    for (int i = 1; i < count; i++) {
        const float value = x[i];
        int at = i;
        for (; at > 0 && x[at - 1] > value; at--) x[at] = x[at - 1];
        x[at] = value;
    }
}

/* The least confidence of a beat and its neighbours. */
static float cleanness(const qf_rhythm_evidence *evidence, size_t at)
{
    const float before = evidence->confidence[at - (at > 0)];
    const float after = evidence->confidence[at + (at + 1 < evidence->count)];
    const float around = QF_MIN(before, after);
    return QF_MIN(around, evidence->confidence[at]);
}

static void summarise_labels(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats,
                             qf_beat_range range, qf_strip_inputs *out)
{
    const float count = (float)(range.after - range.first);
    const float share = 1 / count;
    out->least_af = 1;
    for (size_t i = range.first; i < range.after; i++) {
        const float s = evidence->label[i] == 'N' ? (1 - beats[i].af) * beats[i].ectopic : 0;
        const float v = qf_unpack(evidence->atrial[i].ventricular);
        const float clean = cleanness(evidence, i);
        out->af += share * beats[i].af;
        out->least_af = QF_MIN(out->least_af, beats[i].af);
        out->s_count += s;
        out->likeliest_s = QF_MAX(out->likeliest_s, s);
        out->v_count += v;
        out->likeliest_v = QF_MAX(out->likeliest_v, v);
        out->clean_v_count += evidence->label[i] == 'V' && clean > QF_SURE ? clean : 0;
        out->artefact_share += evidence->label[i] == 'Q' ? share : 0;
        out->doubt += share * (1 - evidence->confidence[i]);
        out->doubted_share += evidence->confidence[i] < QF_SURE ? share : 0;
    }
    out->af_log_odds = logf((out->af + 1e-3f) / (1.001f - out->af));
    out->s_count = logf(1 + out->s_count);
    out->v_count = logf(1 + out->v_count);
    out->clean_v_count = logf(1 + out->clean_v_count);
    out->beat_count = logf(count);
    out->doubt = qf_squash(out->doubt, 0.02f);
}

static void summarise_intervals(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats,
                                qf_beat_range range, qf_strip_inputs *out)
{
    float intervals_s[MOST_INTERVALS];
    float changes[MOST_INTERVALS];
    float total_s = 0;
    int count = 0;
    for (size_t i = range.first; i < range.after && count < MOST_INTERVALS; i++) {
        const float interval_s = beats[i].interval_s;
        if (interval_s == 0) continue;
        const float before_s = count ? intervals_s[count - 1] : interval_s;
        changes[count] = 2 * fabsf(interval_s - before_s) / (interval_s + before_s);
        if (cleanness(evidence, i - 1) > QF_SURE)
            out->largest_clean_change = QF_MAX(out->largest_clean_change, changes[count]);
        intervals_s[count++] = interval_s;
        total_s += interval_s;
    }
    if (!count) return;
    sort(intervals_s, count);
    sort(changes, count);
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

static void summarise_waves(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats,
                            qf_beat_range range, qf_strip_inputs *out)
{
    const float share = 1 / (float)(range.after - range.first);
    float stretch[QF_P_PART_LENGTH * QF_P_PARTS] = {0};
    float first_weight = 0;
    for (size_t i = range.first; i < range.after; i++) {
        const qf_atrial_row *row = evidence->atrial + i;
        const float weight = qf_unpack(row->first_lead_weight);
        const float own_share = evidence->label[i] == 'N' ? share : 0;
        for (int k = 0; k < QF_P_PART_LENGTH * QF_P_PARTS; k++)
            stretch[k] += own_share * qf_unpack(row->stretch[k]);
        for (int half = 0; half < QF_P_HALVES; half++)
            out->p_likeness[half] += share * qf_unpack(beats[i].p_likeness[half]);
        first_weight += share * weight;
        out->activity += share * qf_unpack(beats[i].activity);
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

static void summarise_quality(const qf_assessment *assessment, qf_time_span strip, qf_strip_inputs *out)
{
    const size_t first = (size_t)strip.start;
    const size_t after = QF_MIN((size_t)ceil(strip.end), assessment->seconds);
    out->least_quality = 1;
    for (size_t i = first; i < after; i++) {
        out->quality += assessment->quality[i] / (float)(after - first);
        out->least_quality = QF_MIN(out->least_quality, assessment->quality[i]);
    }
}

/* The index of the first stretch that starts at or after a time. */
static size_t stretch_at(const qf_rhythm_evidence *evidence, double time_s)
{
    size_t low = 0;
    size_t high = evidence->stretch_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if ((double)evidence->stretches[middle].start < time_s * evidence->fs)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void summarise_background(const qf_rhythm_evidence *evidence, qf_time_span strip, qf_strip_inputs *out)
{
    const size_t first = stretch_at(evidence, strip.start);
    const size_t after = stretch_at(evidence, strip.end);
    out->least_background = 1;
    for (size_t i = first; i < after; i++) {
        const float share = 1 / (float)(after - first);
        const float background = qf_squash(qf_clamp(evidence->stretches[i].noise, 0, 10), 0.15f);
        out->background += share * background;
        out->least_background = QF_MIN(out->least_background, background);
        out->most_background = QF_MAX(out->most_background, background);
        out->background_doubt += share * qf_squash(evidence->stretches[i].doubt, 0.1f);
    }
}

static qf_rhythm likeliest(const qf_kernels *kernels, const qf_strip_inputs *inputs)
{
    float log_odds[QF_LAYER_STEP];
    qf_network_run(kernels, &qf_strip_network, (const float *)inputs, 0, 1, log_odds);
    int best = 0;
    for (int rhythm = 1; rhythm < QF_RHYTHMS; rhythm++)
        if (log_odds[rhythm] > log_odds[best]) best = rhythm;
    return (qf_rhythm)best;
}

static bool holds_pause_or_run(const qf_rhythm_evidence *evidence, const qf_rhythm_beat *beats,
                               qf_beat_range range)
{
    int run = 0;
    for (size_t i = range.first; i < range.after; i++) {
        run = evidence->label[i] == 'V' ? run + 1 : 0;
        if (run >= QF_RUN_BEATS || beats[i].interval_s >= QF_PAUSE_S) return true;
    }
    return false;
}

static bool mostly_ventricular(const qf_rhythm_evidence *evidence, qf_beat_range range)
{
    size_t count = 0;
    for (size_t i = range.first; i < range.after; i++) count += evidence->label[i] == 'V';
    return 2 * count > range.after - range.first;
}

static bool mostly_paced(const qf_rhythm_evidence *evidence, qf_beat_range range)
{
    size_t count = 0;
    for (size_t i = range.first; i < range.after; i++) count += evidence->paced[i];
    return 2 * count > range.after - range.first;
}

/* Whether the watch, which knows noise from ventricular tachycardia, saw one. */
static bool holds_tachycardia(const qf_rhythm_evidence *evidence, qf_time_span strip)
{
    const size_t after = stretch_at(evidence, strip.end);
    for (size_t i = stretch_at(evidence, strip.start); i < after; i++)
        if (evidence->stretches[i].verdict == QF_TACHYCARDIA) return true;
    return false;
}

qf_rhythm qf_rhythm_of_strip(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                             const qf_rhythm_beat *beats, qf_beat_range range, qf_time_span strip)
{
    const qf_assessment *assessment = evidence->assessment;
    if (qf_spans_covered_s(&assessment->fibrillation, strip) > 0) return QF_RHYTHM_OTHER;
    const double length_s = strip.end - strip.start;
    const double unreadable_s = qf_spans_covered_s(&assessment->unreadable, strip);
    const bool mostly_readable = 2 * unreadable_s < length_s;
    if (range.after - range.first < QF_FEWEST_BEATS)
        return mostly_readable && length_s > QF_FEWEST_BEATS * SLOW_INTERVAL_S ? QF_RHYTHM_OTHER
                                                                               : QF_RHYTHM_UNREADABLE;
    const double proven_s = qf_spans_covered_s(&evidence->proven, strip);
    const bool may_be_motion = proven_s == 0 && unreadable_s > NOISY_SHARE * length_s;
    if (mostly_readable && !may_be_motion && mostly_ventricular(evidence, range)) return QF_RHYTHM_OTHER;

    qf_strip_inputs inputs = {.unreadable_share = (float)(unreadable_s / length_s)};
    inputs.proven_share = (float)(proven_s / length_s);
    summarise_labels(evidence, beats, range, &inputs);
    summarise_intervals(evidence, beats, range, &inputs);
    summarise_waves(evidence, beats, range, &inputs);
    summarise_quality(assessment, strip, &inputs);
    summarise_background(evidence, strip, &inputs);
    qf_network_show(&qf_strip_network, (int64_t)(strip.start * evidence->fs), (const float *)&inputs,
                    QF_INPUT_COUNT(qf_strip_inputs));
    const qf_rhythm rhythm = likeliest(kernels, &inputs);
    if (rhythm != QF_RHYTHM_AF && holds_tachycardia(evidence, strip)) return QF_RHYTHM_OTHER;
    if (rhythm != QF_RHYTHM_SINUS) return rhythm;
    return holds_pause_or_run(evidence, beats, range) || mostly_paced(evidence, range) ? QF_RHYTHM_OTHER
                                                                                       : rhythm;
}

#include "rhythm_whole.h"

#include "holter/rules.h"

/* With this much readable signal, a recording has a rhythm however much else is unreadable. */
#define ENOUGH_READABLE_S 3600.0
/* A long recording with this much AF, flutter and block is not called sinus rhythm. */
#define NOTABLE_S 30.0
/* Nor is one with so many V beats in a row, or a short one with such a run or pause. */
#define SUSTAINED_RUN_BEATS 30
#define RUN_BEATS 3
#define PAUSE_S 3.0f
/* A long recording is summarised at so many places at most, evenly spaced. */
#define MOST_SUMMARIES 63
#define SUMMARY_S 30.0
/* Fewer beats than QF_FEWEST_BEATS in this long are a finding, not a lack of signal. */
#define TOO_LONG_FOR_FEW_S 4.8

typedef struct {
    double seconds[QF_BEAT_RHYTHMS];
    double all_s;
    int longest_run;
    float longest_interval_s;
} tally;

static tally count_beats(const qf_rhythm_evidence *evidence, const qf_beat_scores *scores,
                         const uint8_t *rhythms)
{
    tally found = {0};
    int run = 0;
    for (size_t i = 0; i < evidence->beats.count; i++) {
        if (scores[i].interval_s == 0) run = 0;
        run = evidence->beats.label[i] == 'V' ? run + 1 : 0;
        const bool is_paced = evidence->paced && evidence->paced[i];
        const int rhythm = run >= RUN_BEATS ? QF_IN_VT : is_paced ? QF_IN_PACING : rhythms[i];
        found.seconds[rhythm] += scores[i].interval_s;
        found.longest_run = QF_MAX(found.longest_run, run);
        found.longest_interval_s = QF_MAX(found.longest_interval_s, scores[i].interval_s);
    }
    for (int rhythm = 0; rhythm < QF_BEAT_RHYTHMS; rhythm++) found.all_s += found.seconds[rhythm];
    return found;
}

static bool prevails(const tally *found, int rhythm)
{
    return 2 * found->seconds[rhythm] > found->all_s;
}

static double notable_s(const tally *found)
{
    return found->seconds[QF_IN_AF] + found->seconds[QF_IN_FLUTTER] + found->seconds[QF_IN_BLOCK];
}

static double readable_s(const qf_rhythm_evidence *evidence)
{
    const qf_time_span whole = {0, evidence->duration_s};
    return evidence->duration_s - qf_spans_covered_s(&evidence->unreadable, whole);
}

static bool is_unreadable(const qf_rhythm_evidence *evidence)
{
    const double left_s = readable_s(evidence);
    return 2 * left_s <= evidence->duration_s && left_s < ENOUGH_READABLE_S;
}

bool qf_can_judge_atria(const qf_rhythm_evidence *evidence)
{
    return evidence->beats.count >= QF_FEWEST_BEATS &&
           (evidence->duration_s > QF_SUMMARISED_WHOLE_S || !is_unreadable(evidence));
}

static bool holds_grave_block(const qf_conduction *conduction)
{
    return conduction->third_degree.count || conduction->second_degree[QF_MOBITZ_2].count ||
           conduction->second_degree[QF_HIGH_GRADE].count;
}

static bool is_plain(const qf_summary_scores *summary)
{
    return summary->sinus > summary->other + summary->af;
}

static qf_rhythm of_short_recording(const qf_rhythm_evidence *evidence, const tally *found,
                                    const qf_summary_scores *summary)
{
    const size_t beats = evidence->beats.count;
    if (evidence->vf.count) return QF_RHYTHM_OTHER;
    if (is_unreadable(evidence)) return QF_RHYTHM_UNREADABLE;
    if (beats < QF_FEWEST_BEATS)
        return beats && readable_s(evidence) > TOO_LONG_FOR_FEW_S ? QF_RHYTHM_OTHER : QF_RHYTHM_UNREADABLE;
    const bool is_dangerous = qf_rule_on(QF_RULE_DANGER_IS_NO_SINUS) &&
                              (found->longest_run >= RUN_BEATS || found->longest_interval_s >= PAUSE_S);
    if (prevails(found, QF_IN_AF)) return QF_RHYTHM_AF;
    if (is_dangerous || notable_s(found) > 0 || !prevails(found, QF_IN_SINUS)) return QF_RHYTHM_OTHER;
    return is_plain(summary) ? QF_RHYTHM_SINUS : QF_RHYTHM_OTHER;
}

/* Bigeminy or a fast or slow rate that prevails is not plain sinus rhythm. */
static bool is_mostly_plain(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                            const qf_beat_scores *scores)
{
    const qf_atrial_beats *beats = &evidence->beats;
    const size_t places = (size_t)fmin(ceil(readable_s(evidence) / SUMMARY_S), MOST_SUMMARIES);
    int balance = 0;
    for (size_t place = 0; beats->rows && place < places; place++) {
        qf_beat_range range = {.first = place * beats->count / places};
        const double end_s = qf_beat_time_s(beats, range.first) + SUMMARY_S;
        range.after = range.first;
        while (range.after < beats->count && qf_beat_time_s(beats, range.after) < end_s) range.after++;
        if (range.after - range.first < QF_FEWEST_BEATS) continue;
        const qf_summary_scores summary = qf_score_summary(kernels, beats, scores, &evidence->windows, range);
        balance += is_plain(&summary) ? 1 : -1;
    }
    return balance >= 0;
}

qf_rhythm qf_rhythm_of_recording(const qf_kernels *kernels, const qf_rhythm_evidence *evidence,
                                 const qf_beat_scores *scores, const uint8_t *rhythms,
                                 const qf_summary_scores *summary)
{
    const tally found = count_beats(evidence, scores, rhythms);
    if (evidence->duration_s <= QF_SUMMARISED_WHOLE_S) return of_short_recording(evidence, &found, summary);

    const bool is_sustained =
        qf_rule_on(QF_RULE_DANGER_IS_NO_SINUS) && found.longest_run >= SUSTAINED_RUN_BEATS;
    const bool is_dangerous = is_sustained || evidence->vf.count || holds_grave_block(&evidence->conduction);
    if (is_unreadable(evidence) || evidence->beats.count < QF_FEWEST_BEATS)
        return is_dangerous ? QF_RHYTHM_OTHER : QF_RHYTHM_UNREADABLE;
    if (prevails(&found, QF_IN_AF)) return QF_RHYTHM_AF;
    if (is_dangerous || notable_s(&found) >= NOTABLE_S || !prevails(&found, QF_IN_SINUS))
        return QF_RHYTHM_OTHER;
    return is_mostly_plain(kernels, evidence, scores) ? QF_RHYTHM_SINUS : QF_RHYTHM_OTHER;
}

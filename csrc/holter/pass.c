#include "pass.h"

#include <stdlib.h>

#include "engine/wave.h"
#include "gaps.h"
#include "groups.h"
#include "heartbeat.h"
#include "labels.h"
#include "leads.h"

/* The detector is fed this much at a time, so that its beats come while their wave is in the ring. */
#define SLICE_S 45.0
#define SHORTEST_INTERVAL_S 0.1f
/* Spikes are looked for in the first beats of a group, and then in one of so many. */
#define FIRST_SPIKES 8
#define SPIKE_EVERY 6
/* A smaller lag is not worth cutting a shape again. */
#define NEGLIGIBLE_LAG 0.08f
/* Beats are put not quite in line with their group, lest its mean drift away from their marks. */
#define PULL_TO_MARK 0.05f

struct qf_pass {
    const qf_kernels *kernels;
    double fs;
    int hop;
    qf_status status;
    qf_detector *detector;
    qf_gap_finder gaps;
    qf_spike_finder spikes;
    qf_wave_ring *waves; /* one a lead */
    int64_t wave_end;
    qf_findings findings;
    size_t atrial_capacity;
    qf_lead_choice leads;
    qf_heartbeat heart;
    qf_trend trend;
    qf_atrial atrial;
    qf_atrial_row *atrial_rows; /* beside the rows of the findings */

    /* These are large, and are not cleared: a short recording touches little of them. */
    qf_labeller labeller;
    qf_groups groups;
    qf_window window;
};

static void take_wave(void *context, int lead, int64_t place, const float *wave, int count)
{
    qf_pass *pass = context;
    qf_wave_ring_add(pass->waves + lead, place, wave, count);
    pass->wave_end = place + count;
}

qf_status qf_pass_create(double fs, int leads, const qf_kernels *kernels, qf_pass **out)
{
    *out = NULL;
    qf_detector *detector;
    const qf_status status = qf_detector_create("cascade", fs, leads, kernels, &detector);
    if (status != QF_OK) return status;
    qf_pass *pass = malloc(sizeof *pass);
    if (!pass) {
        qf_detector_destroy(detector);
        return QF_NO_MEMORY;
    }
    memset(pass, 0, offsetof(qf_pass, labeller));
    pass->kernels = kernels;
    pass->fs = fs;
    pass->hop = qf_frame_hop(fs);
    pass->detector = detector;
    pass->gaps = (qf_gap_finder){.fs = fs, .leads = leads};
    pass->window.arrived = 0;
    pass->window.last_change_of_leads = 0;
    qf_leads_init(&pass->leads, leads);
    qf_labeller_init(&pass->labeller, kernels, fs, (float)(PHASES * fs / pass->hop));
    qf_groups_init(&pass->groups);
    pass->waves = malloc((size_t)leads * sizeof *pass->waves);
    if (!pass->waves || !qf_trend_init(&pass->trend, kernels, fs, leads) ||
        !qf_spikes_init(&pass->spikes, kernels, fs, leads)) {
        qf_pass_destroy(pass);
        return QF_NO_MEMORY;
    }
    for (int l = 0; l < leads; l++) qf_wave_ring_init(pass->waves + l);
    qf_detector_listen(detector, take_wave, pass);
    *out = pass;
    return QF_OK;
}

void qf_pass_destroy(qf_pass *pass)
{
    if (!pass) return;
    qf_detector_destroy(pass->detector);
    qf_spikes_free(&pass->spikes);
    qf_trend_free(&pass->trend);
    qf_catalogue_free(&pass->groups.catalogue);
    qf_findings_free(&pass->findings);
    free(pass->gaps.spans.spans);
    free(pass->heart.proven.spans);
    free(pass->waves);
    free(pass->atrial_rows);
    free(pass);
}

/* Returns false if memory runs out. */
static bool reserve_rows(qf_pass *pass, size_t count)
{
    if (!qf_findings_reserve(&pass->findings, count)) return false;
    const size_t capacity = pass->findings.capacity;
    if (capacity == pass->atrial_capacity) return true;
    qf_atrial_row *moved = realloc(pass->atrial_rows, capacity * sizeof *moved);
    if (!moved) return false;
    pass->atrial_rows = moved;
    pass->atrial_capacity = capacity;
    return true;
}

static void add_row(void *context, const qf_judged_beat *beat, int32_t group)
{
    static const char LETTERS[] = {[QF_OWN] = 'N', [QF_VENTRICULAR] = 'V', [QF_NO_BEAT] = 'Q'};
    qf_pass *pass = context;
    qf_findings *rows = &pass->findings;
    const size_t row = qf_findings_add_row(rows);
    rows->sample[row] = beat->sample;
    rows->label[row] = LETTERS[beat->origin];
    rows->paced[row] = beat->paced;
    rows->group[row] = group;
    rows->confidence[row] = beat->confidence;
    qf_atrial_measure(&pass->atrial, beat, pass->atrial_rows + row);
}

static void copy_row(qf_pass *pass, size_t from, size_t to)
{
    qf_findings_copy_row(&pass->findings, from, to);
    pass->atrial_rows[to] = pass->atrial_rows[from];
}

/* Judges beats for as long as more than `waiting` have no row. */
static void judge(qf_pass *pass, int64_t waiting)
{
    while (pass->window.arrived - (int64_t)pass->findings.count > waiting) {
        if (!reserve_rows(pass, pass->findings.count + QF_BATCH)) pass->status = QF_NO_MEMORY;
        if (pass->status != QF_OK) return;
        qf_label_beats(&pass->labeller, &pass->window, (int64_t)pass->findings.count, add_row, pass);
    }
}

/* The inverse of qf_wave_sample. */
static double place_of(const qf_pass *pass, int64_t sample)
{
    return ((double)sample - qf_wave_sample(pass->hop, 0)) * PHASES / pass->hop;
}

static void cut(const qf_pass *pass, double place, qf_shape *shape, bool *alive)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const bool exists = l < pass->leads.count;
        alive[l] =
            exists && qf_cut_shape(pass->kernels, pass->waves + pass->leads.chosen[l], place, shape->lead[l]);
        if (!exists) memset(shape->lead[l], 0, sizeof shape->lead[l]);
    }
}

static qf_recent_beat *enter_window(qf_pass *pass, const qf_beat *found)
{
    qf_window *window = &pass->window;
    const int64_t number = window->arrived++;
    qf_recent_beat *beat = qf_window_beat(window, number);
    *beat = (qf_recent_beat){.sample = found->sample,
                             .interval_s = 1,
                             .confidence = found->confidence,
                             .in_tachycardia = found->ventricular != 0};
    if (number == 0) return beat;
    qf_recent_beat *last = qf_window_beat(window, number - 1);
    const float interval_s = (float)(beat->sample - last->sample) / (float)pass->fs;
    beat->interval_s = qf_limit(interval_s, SHORTEST_INTERVAL_S, QF_LONGEST_INTERVAL_S);
    beat->clock_s = last->clock_s + beat->interval_s;
    if (number == 1) last->interval_s = beat->interval_s;
    return beat;
}

static void arrive(qf_pass *pass, const qf_beat *found)
{
    qf_window *window = &pass->window;
    const int64_t number = window->arrived;
    qf_recent_beat *beat = enter_window(pass, found);
    qf_shape *shape = qf_window_shape(window, number);
    const double place = place_of(pass, beat->sample);
    beat->new_leads = qf_leads_choose(&pass->leads, pass->waves, number, (int64_t)place);
    if (beat->new_leads) {
        window->last_change_of_leads = number;
        qf_groups_close(&pass->groups);
    }
    memcpy(beat->lead, pass->leads.chosen, sizeof beat->lead);
    bool alive[QF_SHAPE_LEADS];
    cut(pass, place, shape, alive);
    qf_leads_weigh(&pass->leads, window, alive);

    float lag = 0;
    qf_group *group = qf_groups_find(&pass->groups, pass->kernels, shape, beat->weight, number, &lag);
    if (group) {
        if (fabsf(lag) > NEGLIGIBLE_LAG)
            cut(pass, place + lag - PULL_TO_MARK * qf_limit(lag, -1, 1), shape, alive);
        if (number - group->last_beat < QF_LOOK_AHEAD) {
            beat->to_earlier_kin = (int32_t)(number - group->last_beat);
            qf_window_beat(window, group->last_beat)->to_later_kin = beat->to_earlier_kin;
        }
    } else if (!(group = qf_groups_open(&pass->groups, number))) {
        pass->status = QF_NO_MEMORY;
        return;
    }
    beat->group = group->serial;
    const bool sparse = beat->to_earlier_kin == 0 || beat->to_earlier_kin > QF_MOST_KIN;
    if (sparse || group->size < FIRST_SPIKES || group->size % SPIKE_EVERY == 0)
        beat->spike = qf_find_spike(&pass->spikes, beat->sample);
    qf_groups_join(&pass->groups, group, shape, beat->weight, number);
    if (!qf_heartbeat_add(&pass->heart, window, pass->fs)) pass->status = QF_NO_MEMORY;
}

/* The detector's beats stay with it, for the assessment at the end. */
static void take_beats(qf_pass *pass)
{
    const qf_results *found = qf_detector_results(pass->detector);
    while (pass->status == QF_OK && (size_t)pass->window.arrived < found->beat_count) {
        const qf_beat *next = found->beats + pass->window.arrived;
        if (place_of(pass, next->sample) + QF_LEADS_REACH >= (double)pass->wave_end) return;
        arrive(pass, next);
        judge(pass, QF_LOOK_AHEAD + QF_BATCH - 1);
    }
}

static qf_labelled_beats labelled_beats(const qf_findings *rows)
{
    return (qf_labelled_beats){rows->sample, rows->label, rows->paced, (int64_t)rows->count};
}

static bool follow_waves(qf_pass *pass, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    const qf_results *found = qf_detector_results(pass->detector);
    const int64_t last_detected = found->beat_count ? found->beats[found->beat_count - 1].sample : -1;
    const qf_labelled_beats labelled = labelled_beats(&pass->findings);
    return qf_trend_push(&pass->trend, first, lead_stride, n) &&
           qf_trend_update(&pass->trend, &labelled, last_detected);
}

qf_status qf_pass_push(qf_pass *pass, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    if (pass->status != QF_OK) return pass->status;
    const int64_t slice = (int64_t)(SLICE_S * pass->fs);
    qf_spikes_enter_chunk(&pass->spikes, first, lead_stride, n);
    for (int64_t done = 0; done < n && pass->status == QF_OK; done += slice) {
        const qf_column part = {first.data + done * first.stride, first.type, first.stride};
        const int64_t count = QF_MIN(slice, n - done);
        pass->status = qf_detector_push(pass->detector, part, lead_stride, count);
        if (!qf_gaps_push(&pass->gaps, part, lead_stride, count)) pass->status = QF_NO_MEMORY;
        take_beats(pass);
        if (!follow_waves(pass, part, lead_stride, count)) pass->status = QF_NO_MEMORY;
    }
    qf_spikes_leave_chunk(&pass->spikes);
    return pass->status;
}

static void drop_beats_that_do_not_count(qf_pass *pass)
{
    qf_findings *rows = &pass->findings;
    size_t next_unreadable = 0;
    size_t next_fibrillation = 0;
    size_t kept = 0;
    for (size_t row = 0; row < rows->count; row++) {
        const double time_s = (double)rows->sample[row] / pass->fs;
        if (qf_lies_inside(&rows->assessment.unreadable, &next_unreadable, time_s)) continue;
        if (qf_lies_inside(&rows->assessment.fibrillation, &next_fibrillation, time_s)) continue;
        copy_row(pass, row, kept++);
    }
    rows->count = kept;
}

static bool decide_rhythm(qf_pass *pass, const qf_detection *detection)
{
    qf_findings *rows = &pass->findings;
    const qf_rhythm_evidence evidence = {.fs = pass->fs,
                                         .duration_s = (double)detection->length / pass->fs,
                                         .count = rows->count,
                                         .sample = rows->sample,
                                         .label = rows->label,
                                         .confidence = rows->confidence,
                                         .paced = rows->paced,
                                         .atrial = pass->atrial_rows,
                                         .assessment = &rows->assessment,
                                         .stretches = detection->stretches,
                                         .stretch_count = detection->stretch_count,
                                         .proven = detection->proven};
    if (!qf_rhythm_decide(pass->kernels, &evidence, &rows->af, &rows->rhythm)) return false;
    if (rows->rhythm != QF_RHYTHM_UNREADABLE) return true;
    if (!qf_rhythm_widen_unreadable(&evidence, &rows->assessment)) return false;
    drop_beats_that_do_not_count(pass);
    return true;
}

/* What needs the whole recording. Returns false if memory runs out. */
static bool conclude(qf_pass *pass)
{
    if (!qf_gaps_flush(&pass->gaps)) return false;
    const qf_results *found = qf_detector_results(pass->detector);
    const qf_detection detection = {.fs = pass->fs,
                                    .length = pass->gaps.length,
                                    .beats = found->beats,
                                    .beat_count = found->beat_count,
                                    .stretches = found->stretches,
                                    .stretch_count = found->stretch_count,
                                    .gaps = pass->gaps.spans,
                                    .proven = pass->heart.proven};
    qf_findings *rows = &pass->findings;
    if (!qf_assess(&detection, &rows->assessment)) return false;
    const qf_labelled_beats labelled = labelled_beats(rows);
    if (!qf_trend_flush(&pass->trend, &labelled)) return false;
    rows->waves = pass->trend.points;
    drop_beats_that_do_not_count(pass);
    if (!decide_rhythm(pass, &detection)) return false;
    qf_groups_close(&pass->groups);
    return qf_catalogue_number(&pass->groups.catalogue, rows->label, rows->paced, rows->count, rows->group);
}

qf_status qf_pass_flush(qf_pass *pass)
{
    if (pass->status != QF_OK) return pass->status;
    pass->status = qf_detector_flush(pass->detector);
    /* However soon the detector's wave ends, the last beats need not wait for more. */
    static const float SILENCE[QF_WAVE_SPAN] = {0};
    const int64_t wave_end = pass->wave_end;
    for (int l = 0; l < pass->leads.count; l++) take_wave(pass, l, wave_end, SILENCE, QF_WAVE_SPAN);
    take_beats(pass);
    judge(pass, 0);
    if (pass->status != QF_OK) return pass->status;
    const bool concluded = conclude(pass);
    pass->status = concluded ? QF_FINISHED : QF_NO_MEMORY;
    return concluded ? QF_OK : QF_NO_MEMORY;
}

const qf_findings *qf_pass_findings(const qf_pass *pass)
{
    return &pass->findings;
}

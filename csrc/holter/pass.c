#include "pass.h"

#include <stdlib.h>

#include "decide/block.h"
#include "decide/labels.h"
#include "decide/pacing.h"
#include "decide/signal.h"
#include "engine/wave.h"
#include "evidence/shapes/arrival.h"
#include "evidence/shapes/scores.h"

/* The detector is fed this much at a time, so that its beats come while their wave is in the ring. */
#define SLICE_S 45.0

struct qf_pass {
    const qf_kernels *kernels;
    double fs;
    qf_status status;
    qf_detector *detector;
    qf_signal_evidence signal;
    qf_findings findings;
    size_t row_capacity;
    qf_trend trend;
    qf_follower *conduction;
    qf_atrial atrial;
    qf_atrial_row *atrial_rows; /* beside the rows of the findings */
    qf_shape_row *shape_rows;   /* likewise */

    /* These are large, and are not cleared: a short recording touches little of them. */
    qf_scorer scorer;
    qf_flutter_scan flutter;
    qf_arrivals arrivals;
};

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
    memset(pass, 0, offsetof(qf_pass, scorer));
    pass->kernels = kernels;
    pass->fs = fs;
    pass->detector = detector;
    qf_scorer_init(&pass->scorer, (float)(PHASES * fs / qf_frame_hop(fs)));
    const bool has_waves = qf_arrivals_init(&pass->arrivals, kernels, fs, leads);
    qf_flutter_init(&pass->flutter, kernels, pass->arrivals.waves, leads, fs);
    if (!has_waves || !qf_signal_evidence_init(&pass->signal, fs, leads) ||
        !qf_trend_init(&pass->trend, kernels, fs, leads) ||
        !(pass->conduction = qf_follower_create(kernels, fs, pass->arrivals.waves, leads))) {
        qf_pass_destroy(pass);
        return QF_NO_MEMORY;
    }
    qf_detector_listen(detector, qf_arrivals_take_wave, &pass->arrivals);
    *out = pass;
    return QF_OK;
}

void qf_pass_destroy(qf_pass *pass)
{
    if (!pass) return;
    qf_detector_destroy(pass->detector);
    qf_arrivals_free(&pass->arrivals);
    qf_trend_free(&pass->trend);
    qf_follower_destroy(pass->conduction);
    qf_findings_free(&pass->findings);
    qf_signal_evidence_free(&pass->signal);
    free(pass->shape_rows);
    free(pass->atrial_rows);
    free(pass->flutter.found.scores);
    free(pass);
}

/* Returns false if memory runs out. */
static bool reserve_rows(qf_pass *pass, size_t count)
{
    if (!qf_findings_reserve(&pass->findings, count)) return false;
    const size_t capacity = pass->findings.capacity;
    if (capacity == pass->row_capacity) return true;
    qf_atrial_row *moved = realloc(pass->atrial_rows, capacity * sizeof *moved);
    if (!moved) return false;
    pass->atrial_rows = moved;
    qf_shape_row *shape_rows = realloc(pass->shape_rows, capacity * sizeof *shape_rows);
    if (!shape_rows) return false;
    pass->shape_rows = shape_rows;
    pass->row_capacity = capacity;
    return true;
}

static void add_row(void *context, const qf_judged_beat *beat, const qf_shape_row *scores, int32_t group)
{
    static const char LETTERS[] = {[QF_OWN] = 'N', [QF_VENTRICULAR] = 'V', [QF_NO_BEAT] = 'Q'};
    qf_pass *pass = context;
    qf_findings *rows = &pass->findings;
    const size_t row = qf_findings_add_row(rows);
    rows->sample[row] = beat->sample;
    /* A first guess, for the waves. */
    rows->label[row] = LETTERS[beat->origin];
    rows->paced[row] = beat->paced;
    rows->group[row] = group;
    rows->confidence[row] = beat->confidence;
    pass->shape_rows[row] = *scores;
    qf_atrial_measure(&pass->atrial, beat, pass->atrial_rows + row);
}

static void copy_row(qf_pass *pass, size_t from, size_t to)
{
    qf_findings_copy_row(&pass->findings, from, to);
    pass->atrial_rows[to] = pass->atrial_rows[from];
    pass->shape_rows[to] = pass->shape_rows[from];
}

/* Judges beats for as long as more than `waiting` have no row. */
static void judge(qf_pass *pass, int64_t waiting)
{
    while (pass->arrivals.window.arrived - (int64_t)pass->findings.count > waiting) {
        if (!reserve_rows(pass, pass->findings.count + QF_BATCH)) pass->status = QF_NO_MEMORY;
        if (pass->status != QF_OK) return;
        qf_score_beats(&pass->scorer, &pass->arrivals.window, (int64_t)pass->findings.count, add_row, pass);
    }
}

/* The detector's beats stay with it, for the assessment at the end. */
static void take_beats(qf_pass *pass)
{
    const qf_results *found = qf_detector_results(pass->detector);
    qf_window *window = &pass->arrivals.window;
    while (pass->status == QF_OK && (size_t)window->arrived < found->beat_count) {
        const qf_beat *next = found->beats + window->arrived;
        if (!qf_may_arrive(&pass->arrivals, next)) return;
        if (!qf_arrive(&pass->arrivals, next) || !qf_heartbeat_add(&pass->signal.heart, window, pass->fs))
            pass->status = QF_NO_MEMORY;
        const int32_t group = qf_window_beat(window, window->arrived - 1)->group;
        if (!qf_follower_add_beat(pass->conduction, next->sample, group)) pass->status = QF_NO_MEMORY;
        if (!qf_flutter_add_beat(&pass->flutter, next->sample)) pass->status = QF_NO_MEMORY;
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
    qf_held_enter_chunk(&pass->arrivals.held, first, lead_stride, n);
    for (int64_t done = 0; done < n && pass->status == QF_OK; done += slice) {
        const qf_column part = {first.data + done * first.stride, first.type, first.stride};
        const int64_t count = QF_MIN(slice, n - done);
        pass->status = qf_detector_push(pass->detector, part, lead_stride, count);
        if (!qf_signal_evidence_push(&pass->signal, part, lead_stride, count)) pass->status = QF_NO_MEMORY;
        take_beats(pass);
        if (!qf_arrivals_wait(&pass->arrivals, pass->signal.gaps.length, false)) pass->status = QF_NO_MEMORY;
        if (!qf_follower_reach(pass->conduction, pass->arrivals.wave_end)) pass->status = QF_NO_MEMORY;
        if (!follow_waves(pass, part, lead_stride, count)) pass->status = QF_NO_MEMORY;
    }
    qf_held_leave_chunk(&pass->arrivals.held);
    return pass->status;
}

static void drop_beats_that_do_not_count(qf_pass *pass)
{
    qf_findings *rows = &pass->findings;
    size_t next_unreadable = 0;
    size_t next_fibrillation = 0;
    size_t next_standstill = 0;
    size_t kept = 0;
    for (size_t row = 0; row < rows->count; row++) {
        const double time_s = (double)rows->sample[row] / pass->fs;
        if (qf_lies_inside(&rows->assessment.unreadable, &next_unreadable, time_s)) continue;
        if (qf_lies_inside(&rows->assessment.fibrillation, &next_fibrillation, time_s)) continue;
        if (qf_lies_inside(&rows->assessment.standstill, &next_standstill, time_s)) continue;
        copy_row(pass, row, kept++);
    }
    rows->count = kept;
}

static bool decide_labels(qf_pass *pass)
{
    qf_findings *rows = &pass->findings;
    qf_groups_close(&pass->arrivals.groups);
    const qf_scored_beats beats = {.fs = pass->fs,
                                   .count = rows->count,
                                   .sample = rows->sample,
                                   .confidence = rows->confidence,
                                   .group = rows->group,
                                   .rows = pass->shape_rows,
                                   .catalogue = &pass->arrivals.groups.catalogue};
    return qf_decide_labels(pass->kernels, &beats, rows->label, rows->paced, rows->fusion);
}

static bool decide_pacing(qf_pass *pass)
{
    qf_findings *rows = &pass->findings;
    const qf_pulsed_beats beats = {.fs = pass->fs,
                                   .count = rows->count,
                                   .sample = rows->sample,
                                   .label = rows->label,
                                   .paced = rows->paced,
                                   .pulses = &pass->arrivals.pulses.found};
    const qf_blind_spans blind = {.unreadable = &rows->assessment.unreadable,
                                  .silent = &rows->assessment.silent,
                                  .vf = &rows->assessment.fibrillation,
                                  .end_s = pass->signal.duration_s};
    return qf_decide_pacing(&beats, &blind, rows->paced, &rows->pacing);
}

static bool decide_rhythm(qf_pass *pass)
{
    qf_findings *rows = &pass->findings;
    const qf_rhythm_evidence evidence = {
        .duration_s = pass->signal.duration_s,
        .beats = {pass->fs, rows->count, rows->sample, rows->label, rows->confidence, pass->atrial_rows},
        .windows = pass->flutter.found,
        .unreadable = rows->assessment.unreadable,
        .vf = rows->assessment.fibrillation,
        .paced = rows->paced,
        .conduction = rows->conduction,
    };
    return qf_rhythm_decide(pass->kernels, &evidence, rows->label, &rows->af, &rows->flutter, &rows->rhythm);
}

/* What needs the whole recording. Returns false if memory runs out. */
static bool conclude(qf_pass *pass)
{
    qf_findings *rows = &pass->findings;
    if (!qf_signal_evidence_flush(&pass->signal, qf_detector_results(pass->detector))) return false;
    if (!qf_decide_signal(pass->kernels, &pass->signal, &rows->assessment)) return false;
    const qf_labelled_beats labelled = labelled_beats(rows);
    if (!qf_trend_flush(&pass->trend, &labelled)) return false;
    rows->waves = pass->trend.points;
    drop_beats_that_do_not_count(pass);
    if (!decide_labels(pass) || !decide_pacing(pass)) return false;
    if (!qf_follower_flush(pass->conduction, pass->signal.gaps.length)) return false;
    if (!qf_decide_block(pass->conduction, pass->fs, pass->signal.gaps.length, rows)) return false;
    if (!decide_rhythm(pass)) return false;
    return qf_catalogue_number(&pass->arrivals.groups.catalogue, rows->label, rows->paced, rows->count,
                               rows->group);
}

qf_status qf_pass_flush(qf_pass *pass)
{
    if (pass->status != QF_OK) return pass->status;
    pass->status = qf_detector_flush(pass->detector);
    qf_arrivals_end_wave(&pass->arrivals);
    take_beats(pass);
    judge(pass, 0);
    if (!qf_arrivals_wait(&pass->arrivals, pass->signal.gaps.length, true)) pass->status = QF_NO_MEMORY;
    if (!qf_flutter_flush(&pass->flutter, pass->arrivals.wave_end)) pass->status = QF_NO_MEMORY;
    if (pass->status != QF_OK) return pass->status;
    const bool concluded = conclude(pass);
    pass->status = concluded ? QF_FINISHED : QF_NO_MEMORY;
    return concluded ? QF_OK : QF_NO_MEMORY;
}

const qf_findings *qf_pass_findings(const qf_pass *pass)
{
    return &pass->findings;
}

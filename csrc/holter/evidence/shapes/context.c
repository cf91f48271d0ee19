#include "context.h"

#include <stdlib.h>

#define PLAIN_SCORE (-6.0f)
/* In beats, to either side. */
#define SHAPE_REACH 1024
#define USUAL_REACH 8
/* A longer run is summed in parts. */
#define LONGEST_RUN 32
#define SLOW_INTERVAL_S 0.6f
#define ON_TIME 0.85f

/* Sums are whole numbers, so that beats can leave them without a trace. */
typedef struct {
    int32_t count;
    int32_t ventricular, no_beat, paced;
    int32_t kin_ventricular, kin_paced;
    int32_t to_dominant;
    int32_t compared, vacant, in_tachycardia;
    int32_t interval_ms;
    int32_t slow;
} totals;

struct qf_context {
    const qf_scored_beats *beats;
    float ms_per_sample;
    size_t pooled_from, pooled_until;
    int32_t pooled_paced;
    size_t run_end;
    totals run;
    totals of_entry[];
};

qf_context *qf_context_create(const qf_scored_beats *beats)
{
    qf_context *context = calloc(1, sizeof *context + (size_t)beats->catalogue->entry_count * sizeof(totals));
    if (!context) return NULL;
    context->beats = beats;
    context->ms_per_sample = (float)(1000 / beats->fs);
    return context;
}

void qf_context_destroy(qf_context *context)
{
    free(context);
}

/* The first beat has that of the second. */
static float interval_ms(const qf_context *context, size_t beat)
{
    const int64_t *sample = context->beats->sample;
    if (context->beats->count < 2) return 1000;
    beat = QF_MAX(beat, 1);
    const float interval = (float)(sample[beat] - sample[beat - 1]) * context->ms_per_sample;
    return qf_limit(interval, 1, 1000 * QF_LONGEST_INTERVAL_S);
}

/* Adds a beat, or with a sign of -1 takes it away. */
static void count_in(totals *sum, const qf_context *context, size_t beat, int sign)
{
    const qf_shape_row *row = context->beats->rows + beat;
    const int plain = row->compared || row->vacant ? 0 : qf_pack_score(PLAIN_SCORE);
    const float interval = interval_ms(context, beat);
    const float next = interval_ms(context, QF_MIN(beat + 1, context->beats->count - 1));
    sum->count += sign;
    sum->ventricular += sign * (row->ventricular + plain);
    sum->no_beat += sign * (row->no_beat + plain);
    sum->paced += sign * (row->compared ? QF_MAX(row->paced, row->fusion) : row->kin_paced);
    sum->kin_ventricular += sign * row->kin_ventricular;
    sum->kin_paced += sign * row->kin_paced;
    sum->to_dominant += sign * row->to_dominant;
    sum->compared += sign * row->compared;
    sum->vacant += sign * row->vacant;
    sum->in_tachycardia += sign * row->in_tachycardia;
    sum->interval_ms += sign * (int32_t)interval;
    sum->slow += sign * (interval > 1000 * SLOW_INTERVAL_S && interval > ON_TIME * next);
}

static totals totals_of(const qf_context *context, size_t beat)
{
    totals sum = {0};
    count_in(&sum, context, beat, 1);
    return sum;
}

static qf_beat_summary mean_of(const totals *sum)
{
    const float share = 1 / (float)sum->count;
    const float score_share = share / QF_SCORE_STEPS;
    return (qf_beat_summary){
        .ventricular = score_share * (float)sum->ventricular,
        .no_beat = score_share * (float)sum->no_beat,
        .paced = score_share * (float)sum->paced,
        .kin_ventricular = score_share * (float)sum->kin_ventricular,
        .kin_paced = score_share * (float)sum->kin_paced,
        .to_dominant = share * (float)sum->to_dominant / QF_ROOT_DISTANCE_STEPS,
        .compared = share * (float)sum->compared,
        .vacant = share * (float)sum->vacant,
        .in_tachycardia = share * (float)sum->in_tachycardia,
        .interval = qf_rough_log(share * (float)sum->interval_ms / 1000),
    };
}

static int32_t entry_of(const qf_context *context, size_t beat)
{
    return qf_catalogue_entry(context->beats->catalogue, context->beats->group[beat]);
}

static void pool(qf_context *context, size_t beat, int sign)
{
    const qf_shape_row *row = context->beats->rows + beat;
    context->pooled_paced += sign * (row->kin_paced > QF_MAX(row->kin_ventricular, 0));
    const int32_t entry = entry_of(context, beat);
    if (entry != QF_NO_GROUP) count_in(context->of_entry + entry, context, beat, sign);
}

static void move_pools(qf_context *context, size_t beat)
{
    const size_t until = QF_MIN(beat + SHAPE_REACH, context->beats->count);
    while (context->pooled_until < until) pool(context, context->pooled_until++, 1);
    while (context->pooled_from + SHAPE_REACH < beat) pool(context, context->pooled_from++, -1);
}

static void start_run(qf_context *context, size_t first)
{
    const qf_shape_row *rows = context->beats->rows;
    const size_t limit = QF_MIN(first + LONGEST_RUN, context->beats->count);
    context->run = totals_of(context, first);
    size_t end = first + 1;
    for (; end < limit && rows[end].compared == rows[first].compared && !qf_is_settled(rows + end); end++)
        count_in(&context->run, context, end, 1);
    context->run_end = end;
}

static float usual_interval(const qf_context *context, size_t beat)
{
    const qf_scored_beats *beats = context->beats;
    const size_t first = beat - QF_MIN(beat, USUAL_REACH);
    const size_t last = QF_MIN(beat + USUAL_REACH, beats->count - 1);
    if (last == first) return 0;
    const float length_s =
        (float)(beats->sample[last] - beats->sample[first]) * context->ms_per_sample / 1000;
    return qf_rough_log(QF_MIN(length_s / (float)(last - first), QF_LONGEST_INTERVAL_S));
}

void qf_context_at(qf_context *context, size_t beat, qf_step_inputs *out)
{
    const qf_scored_beats *beats = context->beats;
    const qf_shape_row *row = beats->rows + beat;
    move_pools(context, beat);
    if (beat >= context->run_end) start_run(context, beat);

    const size_t next = QF_MIN(beat + 1, beats->count - 1);
    const totals own = totals_of(context, beat);
    const totals before = totals_of(context, beat - (beat > 0));
    const totals after = totals_of(context, next);
    const int32_t entry = entry_of(context, beat);
    const totals *shape = entry == QF_NO_GROUP ? &own : context->of_entry + entry;
    const float pooled = (float)(context->pooled_until - context->pooled_from);
    *out = (qf_step_inputs){
        .settled = qf_is_settled(row),
        .after_settled = beat == 0 || qf_is_settled(row - 1),
        .beat = mean_of(&own),
        .before = mean_of(&before),
        .after = mean_of(&after),
        .run = mean_of(&context->run),
        .shape = mean_of(shape),
        .fusion = (float)(row->fusion - row->paced) / QF_SCORE_STEPS,
        .confidence = beats->confidence[beat],
        .to_previous = (float)row->to_previous / QF_ROOT_DISTANCE_STEPS,
        .to_next = (float)beats->rows[next].to_previous / QF_ROOT_DISTANCE_STEPS,
        .usual_interval = usual_interval(context, beat),
        .run_length = qf_rough_log((float)context->run.count),
        .shape_count = qf_rough_log((float)shape->count),
        .shape_share = sqrtf((float)shape->count / pooled),
        .shape_slow = (float)shape->slow / (float)shape->count,
        .paced_share = sqrtf((float)context->pooled_paced / pooled),
    };
}

#include "shape.h"

#include "needle.h"
#include "numbers.h"

#define LARGEST_SLOPE 3.0f
#define LARGEST_NEEDLE 4.0f
#define LARGEST_SHARPNESS 2.0f
#define SLOPES_BEFORE 24 /* samples; the longer side after the centre takes in the T wave */

/* A log-odds outside this range is final. */
typedef struct {
    float low, high;
} doubt_range;

typedef struct {
    doubt_range screen, shape;
} doubt_ranges;

#define SCREEN_DISMISSES (-5.5f)
#define SCREEN_ACCEPTS 5.0f
#define SHAPE_DISMISSES (-5.0f)
#define SHAPE_ACCEPTS 5.5f
/* The networks learned from far more noise than steady rhythm has, so there they are surer than they say. */
#define CALM_SCREEN_ACCEPTS 3.8f
/* Only the context can tell P waves from beats that have shrunk below this share of the remembered QRS, or a
 * machine's pulses from a simulator's beats, between which the line is flat. */
#define SHRUNKEN_LEVEL 0.75f
#define FLAT_LINE_LIVE 0.9f
#define WARY_DISMISSES (-9.0f)
#define WARY_ACCEPTS 9.0f
/* Noise with no ECG lately is dismissed sooner, so that hours of it stay cheap. */
#define DISMISSED_WITHOUT_ECG (-3.5f)

/* What all candidates of a block share in one view. */
typedef struct {
    int lead;
    const lead_block *block;
    float level, per_level;
    block_surroundings surroundings;
} view;

static inline void copy_relative(float *restrict out, const float *restrict x, int n, float per_level)
{
    QF_SHORT
    for (int i = 0; i < n; i++) out[i] = relative_envelope(x[i], per_level);
}

static peak_inputs describe_peak(const scene *signal, const view *v, const candidate *c)
{
    const float broad = QF_MAX(*broad_at(&signal->front, v->lead, c->frame), 0.05f * v->level);
    const float needle = qf_cascade_needle(signal->stream, v->lead, signal->front.hop, c->at);
    return (peak_inputs){
        .over_qrs = over_qrs(v->block, broad),
        .sharpness = QF_MIN(*sharp_at(&signal->front, v->lead, c->frame) / broad, LARGEST_SHARPNESS),
        .needle = QF_MIN(sqrtf(needle) / broad, LARGEST_NEEDLE),
    };
}

static inline void describe_close(const scene *signal, const view *v, const candidate *c, screen_inputs *x)
{
    const front_end *front = &signal->front;
    x->block = v->surroundings;
    x->peak = describe_peak(signal, v, c);
    copy_relative(x->broad, broad_at(front, v->lead, c->frame - 12), 24, v->per_level);
    copy_relative(x->sharp, sharp_at(front, v->lead, c->frame - 4), 8, v->per_level);
}

static void describe_envelopes(const scene *signal, const view *v, const candidate *c, shape_inputs *x)
{
    const front_end *front = &signal->front;
    describe_close(signal, v, c, &x->close);
    copy_relative(x->broad_earlier, broad_at(front, v->lead, c->frame - 20), 8, v->per_level);
    copy_relative(x->broad_later, broad_at(front, v->lead, c->frame + 12), 8, v->per_level);
    copy_relative(x->sharp_earlier, sharp_at(front, v->lead, c->frame - 12), 8, v->per_level);
    copy_relative(x->sharp_later, sharp_at(front, v->lead, c->frame + 4), 8, v->per_level);
}

/* On a scale between the level and the candidate's own size. */
static void describe_slopes(const front_end *front, const view *v, const candidate *c, float *restrict slopes)
{
    const float *restrict wave = wave_at(front, v->lead, c->at - SLOPES_BEFORE);
    const float gain = v->per_level / QF_MAX(*broad_at(front, v->lead, c->frame), 0.25f * v->level);
    for (int i = 0; i < WAVE_SLOPES; i++)
        slopes[i] = clamp((wave[i + 1] - wave[i]) * gain, -LARGEST_SLOPE, LARGEST_SLOPE);
}

static doubt_ranges ranges_for(const candidate_group *group, const lead_block *best, bool no_ecg_lately)
{
    const doubt_range shape = {SHAPE_DISMISSES, SHAPE_ACCEPTS};
    const doubt_range hopeless = {DISMISSED_WITHOUT_ECG, SHAPE_ACCEPTS};
    const doubt_range wary = {WARY_DISMISSES, WARY_ACCEPTS};
    if (no_ecg_lately && best->noisy) return (doubt_ranges){hopeless, hopeless};
    if (group->calm) return (doubt_ranges){{SCREEN_DISMISSES, CALM_SCREEN_ACCEPTS}, shape};
    if (best->level < SHRUNKEN_LEVEL * best->qrs.level || best->live < FLAT_LINE_LIVE)
        return (doubt_ranges){wary, wary};
    return (doubt_ranges){{SCREEN_DISMISSES, SCREEN_ACCEPTS}, shape};
}

static void take_verdicts(const batch *b, doubt_range doubt)
{
    for (const batch_item *item = b->items; item < b->items + b->count; item++) {
        item->judged->logit[BY_SHAPE] = item->logit > doubt.low ? item->logit : DISMISSED_LOGIT;
        item->judged->in_doubt = (item->logit > doubt.low) & (item->logit < doubt.high);
    }
}

static void run_screen(const scene *signal, const view *views, int view_count, candidate_group *group,
                       batch *b)
{
    clear_batch(b);
    for (candidate *c = group->items; c < group->items + group->count; c++) {
        if (c->steady) continue;
        const int row = add_to_batch(b, c, view_count);
        for (int v = 0; v < view_count; v++) describe_close(signal, views + v, c, b->inputs.screen + row + v);
    }
    qf_cascade_infer(signal, &qf_cascade_screen_network, QF_INPUT_COUNT(screen_inputs), b);
}

static void run_shape(const scene *signal, const view *views, int view_count, candidate_group *group,
                      batch *b)
{
    clear_batch(b);
    for (candidate *c = group->items; c < group->items + group->count; c++) {
        if (!c->in_doubt) continue;
        const int row = add_to_batch(b, c, view_count);
        for (int v = 0; v < view_count; v++) {
            describe_envelopes(signal, views + v, c, b->inputs.shape + row + v);
            describe_slopes(&signal->front, views + v, c, b->slopes[row + v].slopes);
        }
    }
    if (!b->count) return;
    qf_cascade_filter(signal, b);
    qf_cascade_infer(signal, &qf_cascade_shape_network, QF_INPUT_COUNT(shape_inputs), b);
}

void qf_cascade_judge_shapes(const scene *signal, bool no_ecg_lately, candidate_group *group, batch *b,
                             candidate_list *list)
{
    const view_set *chosen = views_at(&signal->blocks, group->block);
    view views[MOST_VIEWS];
    for (int v = 0; v < chosen->count; v++) {
        views[v].lead = chosen->lead[v];
        views[v].block = block_at(&signal->blocks, chosen->lead[v], group->block);
        views[v].level = views[v].block->level;
        views[v].per_level = 1 / views[v].level;
        views[v].surroundings = qf_cascade_surroundings(&signal->blocks, chosen->lead[v], group->block);
    }
    const doubt_ranges doubt = ranges_for(group, views[0].block, no_ecg_lately);
    run_screen(signal, views, chosen->count, group, b);
    take_verdicts(b, doubt.screen);
    for (int i = 0; i < b->count; i++) b->items[i].judged->logit[BY_SCREEN] = b->items[i].logit;
    run_shape(signal, views, chosen->count, group, b);
    take_verdicts(b, doubt.shape);

    const batch_item *item = b->items;
    for (const candidate *c = group->items; c < group->items + group->count; c++) {
        if (c->logit[BY_SHAPE] == DISMISSED_LOGIT) continue;
        candidate *listed = next_in_list(list);
        *listed = *c;
        if (!c->in_doubt) continue;
        while (item->judged != c) item++;
        qf_cascade_keep_hidden(b, item, listed, list);
    }
}

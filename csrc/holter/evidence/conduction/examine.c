#include "examine.h"

#include "engine/wave.h"
#include "nn/network.h"

#include "block_weights.inc"

/* A P wave with lower odds gives no PR interval, and no grade of block. */
#define CLEAR_ODDS 0.7f
#define INPUTS QF_INPUT_COUNT(qf_block_inputs)

void qf_examiner_init(qf_examiner *examiner, float wave_hz, int leads)
{
    examiner->p.leads = 0;
    examiner->scene.hz = wave_hz;
    examiner->scene.leads = QF_MIN(leads, QF_SCENE_LEADS);
    memset(examiner->scene.qrs_slope, 0, sizeof examiner->scene.qrs_slope);
}

bool qf_lack_p_waves(const qf_examined_interval *rows, int count)
{
    int without = 0;
    for (int i = 0; i < count; i++)
        without += qf_highest(rows[i].log_chance, 0, QF_CONDUCTION_STATES - 1) == QF_NO_P_WAVES;
    return 2 * without > count;
}

static int16_t milliseconds(const qf_scene *scene, float from, float to)
{
    return (int16_t)(1000 * (to - from) / scene->hz + 0.5f);
}

static int64_t sample_of(const qf_scene *scene, int hop, int post)
{
    return llround(qf_wave_sample(hop, (double)scene->origin + scene->posts[post].at));
}

/* The atria are at least about as fast as the ventricles, where they matter here. */
static float longest_period_s(const qf_scene *scene)
{
    float intervals_s[QF_SCENE_POSTS];
    for (int i = 0; i + 1 < scene->count; i++) intervals_s[i] = qf_scene_interval_s(scene, i);
    return 1.15f * qf_quantile(intervals_s, scene->count - 1, 0.7f, 0);
}

static void note_waves(const qf_examiner *examiner, int interval, qf_examined_interval *row)
{
    const qf_scene *scene = &examiner->scene;
    const qf_interval_waves *waves = examiner->waves + interval;
    const float start = scene->posts[interval].at;
    for (int step = 0; step < waves->steps && row->blocked < QF_MOST_BLOCKED; step++) {
        const int at = examiner->march.at[waves->first_step + step];
        if (examiner->matches.odds[at] > QF_SEEN_ODDS)
            row->blocked_ms[row->blocked++] = milliseconds(scene, start, (float)at);
        if (examiner->matches.odds[at] > CLEAR_ODDS) row->clearly_blocked++;
    }
    row->midway_ms = milliseconds(scene, start, (float)waves->midway);
    row->stray_ms = milliseconds(scene, start, (float)waves->stray);
    if (waves->conducted_odds > CLEAR_ODDS)
        row->pr_ms = milliseconds(scene, waves->conducted, scene->posts[interval + 1].at);
}

static void score(const qf_kernels *kernels, const qf_block_inputs *inputs, qf_examined_interval *row)
{
    float chances[QF_LAYER_STEP];
    qf_network_show(&qf_block_network, (row->start + row->end) / 2, (const float *)inputs, INPUTS);
    qf_network_run(kernels, &qf_block_network, (const float *)inputs, INPUTS, 1, chances);
    qf_softmax(chances, QF_CONDUCTION_STATES);
    for (int state = 0; state < QF_CONDUCTION_STATES; state++)
        row->log_chance[state] = qf_rough_log(chances[state] + 1e-5f);
}

void qf_examine(qf_examiner *examiner, const qf_kernels *kernels, int hop, int first, int last,
                qf_examined_interval *rows)
{
    const qf_scene *scene = &examiner->scene;
    const bool learned = qf_learn_p_shape(scene, kernels, &examiner->p);
    const bool has_p = examiner->p.leads > 0;
    if (has_p) {
        qf_match_p_shape(scene, kernels, &examiner->p, &examiner->matches);
        qf_find_march(scene, examiner->matches.odds, longest_period_s(scene), &examiner->march);
        qf_describe_intervals(scene, &examiner->p, !learned, &examiner->matches, &examiner->march,
                              examiner->waves, examiner->inputs);
    }
    for (int i = first; i < last; i++) {
        qf_examined_interval *row = rows + i - first;
        *row = (qf_examined_interval){.start = sample_of(scene, hop, i), .end = sample_of(scene, hop, i + 1)};
        if (has_p) {
            note_waves(examiner, i, row);
            score(kernels, examiner->inputs + i, row);
        } else {
            for (int state = 0; state < QF_NO_P_WAVES; state++) row->log_chance[state] = -INFINITY;
        }
    }
    /* A shape that was no P wave is not worth remembering. */
    if (learned && qf_lack_p_waves(rows, last - first)) examiner->p.leads = 0;
}

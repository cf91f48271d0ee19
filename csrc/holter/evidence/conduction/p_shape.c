#include "p_shape.h"

/* A T wave is taken to last this share of its interval, up to a limit, and to fade for a while after that. */
#define T_SHARE 0.55f
#define LONGEST_T_S 0.65f
#define T_FADES_S 0.17f
#define LEAST_WINDOWS 3
#define MOST_WINDOWS 16
/* Noise is never taken for less than this share of a QRS's slope, nor of a P wave's energy. */
#define LEAST_NOISE_OF_QRS 0.005f
#define LEAST_NOISE_OF_P 0.03f
/* This share of the examples, the least alike, stays out of the mean. */
#define TRIMMED 0.25f

typedef float lead_shapes[QF_SCENE_LEADS][QF_P_LENGTH];

/* The late part of an interval, and the bump that was found in it. */
typedef struct {
    int first, last;
    lead_shapes bump;
} late_part;

typedef struct {
    const qf_scene *scene;
    int count;
    late_part windows[MOST_WINDOWS];
    float weight[QF_SCENE_LEADS]; /* one over the energy of each lead's noise, or 0 */
    lead_shapes mean;
} p_lesson;

static void choose_windows(p_lesson *lesson, bool beatless_too)
{
    const qf_scene *scene = lesson->scene;
    const int intervals = scene->count - 1;
    const int wanted = QF_MIN(intervals, MOST_WINDOWS);
    lesson->count = 0;
    for (int n = 0; n < wanted; n++) {
        const int i = n * intervals / wanted;
        if (!scene->posts[i + 1].is_beat && !beatless_too) continue;
        const float t_wave_s = QF_MIN(T_SHARE * qf_scene_interval_s(scene, i), LONGEST_T_S);
        late_part *window = lesson->windows + lesson->count;
        window->first = (int)scene->posts[i].at + qf_scene_samples(scene, t_wave_s);
        window->last = scene->posts[i + 1].qrs_onset - 3;
        lesson->count += window->last > window->first + 2;
    }
}

static float distance(const float *a, const float *b)
{
    float difference[QF_P_LENGTH];
    for (int i = 0; i < QF_P_LENGTH; i++) difference[i] = a[i] - b[i];
    return qf_dot(difference, difference, QF_P_LENGTH);
}

static float weight_of(const qf_scene *scene, int lead, float noise)
{
    const float least = LEAST_NOISE_OF_QRS * scene->qrs_slope[lead];
    return least * least > QF_NO_ENERGY ? 1 / (noise + QF_P_LENGTH * least * least) : 0;
}

/* Before any P wave is known, noise is how little the ends of the windows can differ. */
static void weigh_by_ends(p_lesson *lesson)
{
    for (int lead = 0; lead < lesson->scene->leads; lead++) {
        const float *ends = lesson->scene->wave[lead];
        float changes[MOST_WINDOWS];
        for (int i = 1; i < lesson->count; i++)
            changes[i - 1] = distance(ends + lesson->windows[i].last - QF_P_LENGTH,
                                      ends + lesson->windows[i - 1].last - QF_P_LENGTH);
        lesson->weight[lead] =
            weight_of(lesson->scene, lead, qf_quantile(changes, lesson->count - 1, 0.25f, 0));
    }
}

/* Takes the bump at the highest peak of a curve, which starts one sample before the window. */
static void take_bump(const qf_scene *scene, late_part *window, const float *curve)
{
    const float fading = T_FADES_S * scene->hz;
    int best = 1;
    float most = 0;
    for (int i = 1; i <= window->last - window->first + 1; i++) {
        if (curve[i] <= most || curve[i] < curve[i - 1] || curve[i] < curve[i + 1]) continue;
        const float height = curve[i] * QF_MIN(0.1f + 0.9f * (float)i / fading, 1);
        best = height > most ? i : best;
        most = QF_MAX(height, most);
    }
    const float at = (float)(window->first - 1) + qf_summit(curve, best);
    for (int lead = 0; lead < scene->leads; lead++)
        qf_read_between(scene->wave[lead], at - QF_P_CENTRE, QF_P_LENGTH, window->bump[lead]);
}

static void take_largest_bump(const p_lesson *lesson, late_part *window)
{
    const int length = window->last - window->first + 3;
    float power[QF_SCENE_ROOM];
    memset(power, 0, (size_t)length * sizeof *power);
    for (int lead = 0; lead < lesson->scene->leads; lead++) {
        const float *wave = lesson->scene->wave[lead] + window->first - 1;
        for (int i = 0; i < length; i++) power[i] += lesson->weight[lead] * wave[i] * wave[i];
    }
    take_bump(lesson->scene, window, power);
}

static void take_matching_bump(const p_lesson *lesson, const qf_kernels *kernels, late_part *window)
{
    qf_tap taps[QF_SCENE_LEADS * QF_P_LENGTH];
    int count = 0;
    for (int lead = 0; lead < lesson->scene->leads; lead++)
        for (int i = 0; i < QF_P_LENGTH; i++)
            taps[count++] = (qf_tap){lead * QF_SCENE_ROOM + i, lesson->weight[lead] * lesson->mean[lead][i]};
    float match[QF_SCENE_ROOM];
    const float *waves = (const float *)lesson->scene->wave;
    kernels->fir(waves + window->first - 1 - QF_P_CENTRE, taps, count, window->last - window->first + 3,
                 match);
    take_bump(lesson->scene, window, match);
}

static float product(const p_lesson *lesson, lead_shapes a, lead_shapes b)
{
    float sum = 0;
    for (int lead = 0; lead < lesson->scene->leads; lead++)
        sum += lesson->weight[lead] * qf_dot(a[lead], b[lead], QF_P_LENGTH);
    return sum;
}

/* From -1 to 1, which it is for two bumps of the same shape and size. */
static float likeness(float product, float energy, float other_energy)
{
    return 2 * product / (energy + other_energy + QF_NO_ENERGY);
}

/* The bump that most others are like. */
static late_part *most_typical(p_lesson *lesson)
{
    late_part *windows = lesson->windows;
    float energy[MOST_WINDOWS];
    float support[MOST_WINDOWS] = {0};
    for (int i = 0; i < lesson->count; i++) {
        energy[i] = product(lesson, windows[i].bump, windows[i].bump);
        for (int j = 0; j < i; j++) {
            const float like =
                likeness(product(lesson, windows[i].bump, windows[j].bump), energy[i], energy[j]);
            support[i] += like > 0 ? like * like : 0;
            support[j] += like > 0 ? like * like : 0;
        }
    }
    return windows + qf_highest(support, 0, lesson->count - 1);
}

/* Replaces the mean by that of the bumps that are most like it. */
static void average(p_lesson *lesson, float trimmed)
{
    const float energy = product(lesson, lesson->mean, lesson->mean);
    float like[MOST_WINDOWS];
    float sorted[MOST_WINDOWS];
    for (int i = 0; i < lesson->count; i++) {
        late_part *window = lesson->windows + i;
        like[i] = sorted[i] = likeness(product(lesson, window->bump, lesson->mean), energy,
                                       product(lesson, window->bump, window->bump));
    }
    const float least = qf_quantile(sorted, lesson->count, trimmed, 0);
    memset(lesson->mean, 0, sizeof lesson->mean);
    float taken = 0;
    for (int i = 0; i < lesson->count; i++) {
        if (like[i] < least) continue;
        const float share = 1 / ++taken;
        for (int lead = 0; lead < lesson->scene->leads; lead++)
            for (int j = 0; j < QF_P_LENGTH; j++)
                lesson->mean[lead][j] += share * (lesson->windows[i].bump[lead][j] - lesson->mean[lead][j]);
    }
}

/* Weighs each lead by how its bumps differ from the mean, and gives the mean's energy over that. */
static void weigh_by_bumps(p_lesson *lesson, float *clarity)
{
    for (int lead = 0; lead < lesson->scene->leads; lead++) {
        const float *mean = lesson->mean[lead];
        float misfits[MOST_WINDOWS];
        for (int i = 0; i < lesson->count; i++) misfits[i] = distance(lesson->windows[i].bump[lead], mean);
        const float energy = qf_dot(mean, mean, QF_P_LENGTH);
        const float noise = qf_quantile(misfits, lesson->count, 0.5f, 0) + LEAST_NOISE_OF_P * energy;
        lesson->weight[lead] = weight_of(lesson->scene, lead, noise);
        clarity[lead] = lesson->weight[lead] * energy;
    }
}

static bool keep_clearest_leads(const p_lesson *lesson, float *clarity, qf_p_shape *out)
{
    const qf_scene *scene = lesson->scene;
    const float best = clarity[qf_highest(clarity, 0, scene->leads - 1)];
    if (!(best > 1e-6f)) return false;
    out->leads = QF_MIN(scene->leads, QF_P_LEADS);
    float energy = 0;
    float noise = 0;
    float qrs = 0;
    for (int kept = 0; kept < out->leads; kept++) {
        const int lead = out->lead[kept] = qf_highest(clarity, 0, scene->leads - 1);
        /* A lead that hardly shows the P wave would add its T wave and its noise, and nothing else. */
        const float worth = clarity[lead] / (clarity[lead] + 0.5f * best);
        out->gain[kept] = sqrtf(worth * lesson->weight[lead]);
        energy += worth * clarity[lead];
        noise += worth;
        qrs += out->gain[kept] * scene->qrs_slope[lead] * out->gain[kept] * scene->qrs_slope[lead];
        clarity[lead] = -1;
    }
    for (int kept = 0; kept < out->leads; kept++) {
        out->gain[kept] /= sqrtf(energy);
        for (int i = 0; i < QF_P_LENGTH; i++)
            out->shape[kept][i] = out->gain[kept] * lesson->mean[out->lead[kept]][i];
    }
    out->over_qrs = qf_log_ratio(energy, qrs);
    out->over_noise = qf_log_ratio(energy, noise);
    return true;
}

bool qf_learn_p_shape(const qf_scene *scene, const qf_kernels *kernels, qf_p_shape *out)
{
    p_lesson lesson;
    lesson.scene = scene;
    choose_windows(&lesson, false);
    if (lesson.count < LEAST_WINDOWS && out->leads == 0) choose_windows(&lesson, true);
    if (lesson.count < LEAST_WINDOWS) return false;
    float clarity[QF_SCENE_LEADS];
    weigh_by_ends(&lesson);
    for (int i = 0; i < lesson.count; i++) take_largest_bump(&lesson, lesson.windows + i);
    memcpy(lesson.mean, most_typical(&lesson)->bump, (size_t)scene->leads * sizeof *lesson.mean);
    average(&lesson, 2 * TRIMMED);
    for (int i = 0; i < lesson.count; i++) take_matching_bump(&lesson, kernels, lesson.windows + i);
    average(&lesson, TRIMMED);
    weigh_by_bumps(&lesson, clarity);
    return keep_clearest_leads(&lesson, clarity, out);
}

#include "scene.h"

/* A scene starts this many samples before its first post, and ends this many after its last. */
#define LEAD_IN 80
#define LEAD_OUT 96
/* The wave starts with the step of its filter. */
#define SETTLING 10

/* A QRS is looked for this many samples to either side of its mark. */
#define QRS_REACH 16
#define QRS_SPAN (2 * QRS_REACH)
/* Near the mark, any slope above this share of the steepest belongs to it. */
#define QRS_CORE 7
#define QRS_FLANK 0.35f
/* It ends where two slopes in a row are below this share. */
#define QRS_EDGE 0.07f

/* The filter is the second derivative of a Gaussian of this width: a band about 10 Hz. */
#define FILTER_S 0.025f
#define FILTER_TAPS 14

float qf_quantile(float *values, int count, float share, float otherwise)
{
    if (count == 0) return otherwise;
    for (int i = 1; i < count; i++) {
        const float value = values[i];
        int to = i;
        for (; to > 0 && values[to - 1] > value; to--) values[to] = values[to - 1];
        values[to] = value;
    }
    const float rank = share * (float)(count - 1);
    const int below = (int)rank;
    const int above = QF_MIN(below + 1, count - 1);
    return values[below] + (rank - (float)below) * (values[above] - values[below]);
}

static void place_posts(qf_scene *scene, const qf_post *posts)
{
    for (int i = 0; i < scene->count; i++) {
        const float at = (float)(posts[i].place - (double)scene->origin);
        int first = 0;
        while (first < i &&
               !(posts[i].is_beat && posts[first].is_beat && posts[first].group == posts[i].group))
            first++;
        scene->posts[i] = (qf_scene_post){.at = at,
                                          .is_beat = posts[i].is_beat,
                                          .qrs_onset = (int)at,
                                          .qrs_end = (int)at,
                                          .first_kin = first};
        scene->posts[first].kin += posts[i].is_beat;
    }
    for (int i = 0; i < scene->count; i++) scene->posts[i].kin = scene->posts[scene->posts[i].first_kin].kin;
}

static void read_slopes(const qf_scene *scene, const qf_wave_ring *ring, float *slopes)
{
    const int settled = (int)QF_MAX(SETTLING - scene->origin, 0);
    memset(slopes, 0, (size_t)settled * sizeof *slopes);
    for (int done = settled; done < scene->length; done += QF_WAVE_SPAN - 1) {
        const int count = QF_MIN(scene->length - done, QF_WAVE_SPAN - 1);
        qf_slopes(qf_wave_ring_at(ring, scene->origin + done), count, slopes + done);
    }
    memset(slopes + scene->length, 0, 2 * QF_PAD * sizeof *slopes);
}

/* How many samples on from the mark, in one direction, the QRS lasts. */
static int qrs_extent(const float *steepness, int direction)
{
    const float steepest = steepness[qf_highest(steepness, QRS_REACH - QRS_CORE, QRS_REACH + QRS_CORE - 1)];
    const float edge = QRS_EDGE * steepest;
    int at = direction > 0 ? QRS_REACH + 1 : QRS_REACH - 2;
    for (int i = 0, next = at; i < QRS_CORE - 1; i++, next += direction)
        if (steepness[next] > QRS_FLANK * steepest) at = next;
    while (at > 0 && at < QRS_SPAN - 1 && (steepness[at] > edge || steepness[at + direction] > edge))
        at += direction;
    return at - QRS_REACH;
}

/* Sets the bounds of one post's QRS and its kin's, from their mean slopes, which the scene holds. */
static void bound_qrs(qf_scene *scene, int first, bool is_commonest)
{
    float steepness[QRS_SPAN] = {0};
    for (int lead = 0; lead < scene->leads; lead++) {
        float sum[QRS_SPAN] = {0};
        for (int i = first; i < scene->count; i++) {
            if (scene->posts[i].first_kin != first) continue;
            const float *slopes = scene->wave[lead] + (int)(scene->posts[i].at + 0.5f) - QRS_REACH;
            for (int j = 0; j < QRS_SPAN; j++) sum[j] += slopes[j];
        }
        for (int j = 0; j < QRS_SPAN; j++) {
            sum[j] = fabsf(sum[j]) / (float)scene->posts[first].kin;
            steepness[j] += sum[j];
        }
        if (is_commonest) scene->qrs_slope[lead] = sum[qf_highest(sum, 0, QRS_SPAN - 1)];
    }
    const int onset = qrs_extent(steepness, -1);
    const int end = qrs_extent(steepness, 1);
    for (int i = first; i < scene->count; i++) {
        qf_scene_post *post = scene->posts + i;
        if (post->first_kin != first) continue;
        post->qrs_onset = (int)(post->at + 0.5f) + onset - 1;
        post->qrs_end = (int)(post->at + 0.5f) + end + 1;
    }
}

static void design_filter(float hz, qf_tap *taps)
{
    for (int i = 0; i < FILTER_TAPS; i++) {
        const float x = ((float)i - 0.5f * (FILTER_TAPS - 1)) / (FILTER_S * hz);
        taps[i] = (qf_tap){i, -x * expf(-0.5f * x * x)};
    }
}

/* Turns a lead's slopes into its wave. Without slopes, a QRS leaves no step behind. */
static void filter_lead(const qf_scene *scene, const qf_kernels *kernels, const qf_tap *taps, float *wave)
{
    for (int i = 0; i < scene->count; i++)
        for (int at = scene->posts[i].qrs_onset; at < scene->posts[i].qrs_end; at++) wave[at] = 0;
    float filtered[QF_SCENE_ROOM];
    kernels->fir(wave, taps, FILTER_TAPS, scene->length, filtered);
    memset(wave, 0, FILTER_TAPS / 2 * sizeof *wave);
    memcpy(wave + FILTER_TAPS / 2, filtered, (size_t)scene->length * sizeof *wave);
}

void qf_scene_cut(qf_scene *scene, const qf_kernels *kernels, const qf_wave_ring *rings, const qf_post *posts,
                  int count)
{
    scene->count = count;
    scene->origin = (int64_t)posts[0].place - LEAD_IN;
    scene->length = (int)((int64_t)posts[count - 1].place - scene->origin) + LEAD_OUT;
    place_posts(scene, posts);
    for (int lead = 0; lead < scene->leads; lead++) read_slopes(scene, rings + lead, scene->wave[lead]);
    int commonest = 0;
    for (int i = 1; i < count; i++)
        if (scene->posts[i].kin > scene->posts[commonest].kin) commonest = i;
    for (int i = 0; i < count; i++)
        if (scene->posts[i].is_beat && scene->posts[i].first_kin == i) bound_qrs(scene, i, i == commonest);
    qf_tap taps[FILTER_TAPS];
    design_filter(scene->hz, taps);
    for (int lead = 0; lead < scene->leads; lead++) filter_lead(scene, kernels, taps, scene->wave[lead]);
}

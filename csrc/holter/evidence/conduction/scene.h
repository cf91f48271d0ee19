/* A scene is some 20 s of the wave, with each QRS taken out and filtered so that P waves stand out. Places
 * in it count samples of the wave (engine/wave.h) from its start. */
#ifndef QF_CONDUCTION_SCENE_H
#define QF_CONDUCTION_SCENE_H

#include "holter/evidence/shapes/shapes.h"

#define QF_SCENE_S 22.0
#define QF_SCENE_LEADS 12
#define QF_SCENE_POSTS 96
/* Room for a scene at the wave's highest rate, and for what is read beyond its ends. */
#define QF_SCENE_ROOM 2816

/* A post is a beat, or a mere cut in a long stretch without one. Intervals lie between posts. */
typedef struct {
    double place;  /* in the whole wave */
    int32_t group; /* beats of one group have the same QRS */
    bool is_beat;
} qf_post;

typedef struct {
    float at;
    bool is_beat;
    int qrs_onset, qrs_end;
    int first_kin; /* the first post with the same QRS */
    int kin;       /* how many have it */
} qf_scene_post;

typedef struct {
    float hz;
    int leads;
    int64_t origin; /* the place in the whole wave at which it starts */
    int length;
    int count;
    qf_scene_post posts[QF_SCENE_POSTS];
    float qrs_slope[QF_SCENE_LEADS]; /* the steepest of the commonest QRS, in the last scene that had one */
    float wave[QF_SCENE_LEADS][QF_SCENE_ROOM];
} qf_scene;

/* Fills a scene, whose rate, leads and `qrs_slope` are set, from posts that lie within QF_SCENE_S. */
void qf_scene_cut(qf_scene *scene, const qf_kernels *kernels, const qf_wave_ring *rings, const qf_post *posts,
                  int count);

static inline int qf_scene_samples(const qf_scene *scene, float seconds)
{
    return (int)(seconds * scene->hz + 0.5f);
}

/* From a post to the next. */
static inline float qf_scene_interval_s(const qf_scene *scene, int post)
{
    return (scene->posts[post + 1].at - scene->posts[post].at) / scene->hz;
}

/* Copies from a fractional place on. */
static inline void qf_read_between(const float *restrict x, float at, int count, float *restrict out)
{
    const int whole = (int)at;
    const float part = at - (float)whole;
    x += whole;
    for (int i = 0; i < count; i++) out[i] = x[i] + part * (x[i + 1] - x[i]);
}

/* The place of the largest value from `first` to `last`, which is `first` if there are none. */
static inline int qf_highest(const float *x, int first, int last)
{
    int best = first;
    float most = x[first];
    for (int i = first + 1; i <= last; i++) {
        best = x[i] > most ? i : best;
        most = QF_MAX(x[i], most);
    }
    return best;
}

/* A peak's place, refined by a parabola. */
static inline float qf_summit(const float *x, int at)
{
    const float bend = 2 * x[at] - x[at - 1] - x[at + 1];
    if (!(bend > 0)) return (float)at;
    return (float)at + qf_limit(0.5f * (x[at + 1] - x[at - 1]) / bend, -0.5f, 0.5f);
}

/* Sorts a few values, and gives the one below which a share of them lies; `otherwise` if there are none. */
float qf_quantile(float *values, int count, float share, float otherwise);

#endif

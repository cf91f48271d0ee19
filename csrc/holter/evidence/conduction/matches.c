#include "matches.h"

/* The usual T wave is the median of some beats, over up to so many samples from their marks. */
#define T_LENGTH 64
#define T_FADE 6
#define LEAST_BEATS 3
#define MOST_BEATS 7
/* It stops this long before the next beat is usually due, so that it holds no conducted P wave. */
#define BEFORE_BEAT_S 0.24f
/* A wave that follows each beat this soon is its T wave, however like a P wave it is. */
#define SURELY_T_S 0.32f
/* Keeps the energies of an artefact finite. */
#define LARGEST 100.0f

static void fit_shape(const qf_scene *scene, const qf_kernels *kernels, const qf_p_shape *p,
                      const float *waves, qf_fit *out)
{
    qf_tap shape[QF_P_LEADS * QF_P_LENGTH];
    float power[QF_SCENE_ROOM];
    memset(power, 0, (size_t)(scene->length + QF_PAD) * sizeof *power);
    for (int lead = 0; lead < p->leads; lead++) {
        const float *wave = waves + lead * QF_SCENE_ROOM;
        for (int i = 0; i < scene->length; i++) power[i] += wave[i] * wave[i];
        for (int i = 0; i < QF_P_LENGTH; i++)
            shape[lead * QF_P_LENGTH + i] = (qf_tap){lead * QF_SCENE_ROOM + i, p->shape[lead][i]};
    }
    qf_tap sum[QF_P_LENGTH];
    for (int i = 0; i < QF_P_LENGTH; i++) sum[i] = (qf_tap){i, 1};
    const int count = scene->length - QF_P_CENTRE;
    memset(out->size, 0, QF_P_CENTRE * sizeof(float));
    memset(out->energy, 0, QF_P_CENTRE * sizeof(float));
    kernels->fir(waves, shape, p->leads * QF_P_LENGTH, count, out->size + QF_P_CENTRE);
    kernels->fir(power, sum, QF_P_LENGTH, count, out->energy + QF_P_CENTRE);
}

/* Sorts the rows place by place, and so finds their median. */
static void median_row(float rows[][T_LENGTH], int count, float *out)
{
    for (int round = 0; round < count; round++) {
        for (int row = round % 2; row + 1 < count; row += 2) {
            for (int i = 0; i < T_LENGTH; i++) {
                const float a = rows[row][i];
                const float b = rows[row + 1][i];
                rows[row][i] = QF_MIN(a, b);
                rows[row + 1][i] = QF_MAX(a, b);
            }
        }
    }
    for (int i = 0; i < T_LENGTH; i++) out[i] = 0.5f * (rows[(count - 1) / 2][i] + rows[count / 2][i]);
}

/* Takes the usual T wave of a post and its kin out of one lead. */
static void subtract_t_waves(const qf_scene *scene, int first, float *wave)
{
    const qf_scene_post *kin[QF_SCENE_POSTS];
    float intervals_s[QF_SCENE_POSTS];
    int count = 0;
    for (int i = first; i + 1 < scene->count; i++) {
        if (scene->posts[i].first_kin != first) continue;
        intervals_s[count] = qf_scene_interval_s(scene, i);
        kin[count++] = scene->posts + i;
    }
    if (count < LEAST_BEATS) return;
    const int examples = QF_MIN(count, MOST_BEATS);
    float rows[MOST_BEATS][T_LENGTH];
    for (int row = 0; row < examples; row++)
        qf_read_between(wave, kin[row * count / examples]->at, T_LENGTH, rows[row]);
    float usual[T_LENGTH + 1] = {0};
    median_row(rows, examples, usual);
    const int due = qf_scene_samples(scene, qf_quantile(intervals_s, count, 0.5f, 0) - BEFORE_BEAT_S);
    const int length = QF_MIN(due, T_LENGTH);
    for (int i = 0; i < T_LENGTH; i++) usual[i] *= qf_limit((float)(length - i) / T_FADE, 0, 1);
    for (int beat = 0; beat < count; beat++) {
        const int start = (int)kin[beat]->at + 1;
        const int room = QF_MIN(kin[beat][1].qrs_onset - start, T_LENGTH - 1);
        float shifted[T_LENGTH - 1];
        qf_read_between(usual, (float)start - kin[beat]->at, T_LENGTH - 1, shifted);
        for (int i = 0; i < room; i++) wave[start + i] -= shifted[i];
    }
}

void qf_match_p_shape(const qf_scene *scene, const qf_kernels *kernels, const qf_p_shape *p, qf_matches *out)
{
    for (int lead = 0; lead < p->leads; lead++) {
        const float *wave = scene->wave[p->lead[lead]];
        const float gain = p->gain[lead];
        for (int i = 0; i < scene->length + QF_PAD; i++)
            out->wave[lead][i] = qf_limit(gain * wave[i], -LARGEST, LARGEST);
    }
    fit_shape(scene, kernels, p, (const float *)out->wave, &out->whole);
    for (int i = 0; i < scene->count; i++) {
        if (scene->posts[i].first_kin != i || scene->posts[i].kin < LEAST_BEATS) continue;
        for (int lead = 0; lead < p->leads; lead++) subtract_t_waves(scene, i, out->wave[lead]);
    }
    fit_shape(scene, kernels, p, (const float *)out->wave, &out->without_t);
    for (int i = 0; i < scene->length; i++) {
        const float whole = qf_p_odds(&out->whole, i);
        const float without_t = qf_p_odds(&out->without_t, i);
        out->odds[i] = QF_MAX(whole, without_t);
    }
    for (const qf_scene_post *post = scene->posts; post < scene->posts + scene->count; post++) {
        if (!post->is_beat) continue;
        const int t_end = (int)post->at + qf_scene_samples(scene, SURELY_T_S);
        for (int at = post->qrs_end; at < t_end; at++) {
            const float odds = qf_p_odds(&out->without_t, at);
            out->odds[at] =
                post->kin < LEAST_BEATS ? QF_MIN(odds, 0) : QF_MAX(odds, QF_MIN(out->odds[at], 0));
        }
        for (int at = post->qrs_onset; at < post->qrs_end; at++) out->odds[at] = 0;
    }
}

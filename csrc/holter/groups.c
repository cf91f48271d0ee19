/* Groups beats as they come. The chain-code correlator ranks the open groups, which costs a few word
 * operations each; the first few are then compared sample by sample, since the code is blind to size. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "holter.h"

#define OPEN_GROUPS 48
#define SHORTLIST 4
#define LARGEST_SHIFT 2
#define SLOWEST_GAIN 0.05f
/* A group's code is renewed each time it has gained this many beats. */
#define RECODE_EVERY 8
#define FAR_SHARE 0.25f
#define CHAIN_LAG 2 /* 20 ms */
#define CHAIN_SPAN (QF_QRS_LENGTH + 8)
#define JOINED (QF_SHAPE_LEADS * QF_QRS_LENGTH)
#define BEAT (QF_SHAPE_LEADS * QF_SHAPE)

typedef struct {
    float mean[BEAT], qrs[JOINED], energy, per_score, handicap;
    qf_chain code;
    int32_t number, size, last_used;
} group;

/* The leads' complexes one after the other, as one portrait. */
static void encode(const qf_kernels *k, const float *beat, qf_chain *code)
{
    float joined[QF_SHAPE_LEADS * CHAIN_SPAN], farthest = 0;
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        const float *x = beat + l * QF_SHAPE + QF_QRS_START - 2, base = l ? joined[l * CHAIN_SPAN - 1] - x[0] : 0;
        for (int i = 0; i < CHAIN_SPAN; i++) joined[l * CHAIN_SPAN + i] = x[i] + base;
        for (int i = 0; i < CHAIN_SPAN; i++) farthest = QF_MAX(farthest, fabsf(x[i + CHAIN_LAG] - x[i]));
    }
    k->chain_encode(joined, QF_SHAPE_LEADS * CHAIN_SPAN, CHAIN_LAG, FAR_SHARE * farthest / sqrtf(2), code);
}

static float complexes(const float *beat, int shift, float *qrs)
{
    for (int l = 0; l < QF_SHAPE_LEADS; l++) qf_centre(beat + l * QF_SHAPE + QF_QRS_START + shift, QF_QRS_LENGTH, false, qrs + l * QF_QRS_LENGTH);
    return qf_dot(qrs, qrs, JOINED);
}

static int shortlist(const qf_kernels *k, const group *groups, int open, const qf_chain *code, int *best)
{
    float scores[SHORTLIST];
    int count = 0;
    for (int g = 0; g < open; g++) {
        const float score = (float)k->chain_score(&groups[g].code, code) * groups[g].per_score - groups[g].handicap;
        if (count == SHORTLIST && score <= scores[count - 1]) continue;
        int place = count < SHORTLIST ? count++ : count - 1;
        for (; place > 0 && score > scores[place - 1]; place--) scores[place] = scores[place - 1], best[place] = best[place - 1];
        scores[place] = score, best[place] = g;
    }
    return count;
}

static void shift_beat(float *beat, int shift)
{
    for (float *x = beat; x < beat + BEAT; x += QF_SHAPE)
        memmove(x + QF_MAX(-shift, 0), x + QF_MAX(shift, 0), (size_t)(QF_SHAPE - abs(shift)) * sizeof *x);
}

static void join(const qf_kernels *k, group *g, const float *beat, int index)
{
    g->size++, g->last_used = index;
    /* An established group goes before a stray beat that happens to look the same. */
    g->handicap = 0.3f / sqrtf((float)g->size);
    const float gain = QF_MAX(1.0f / (float)g->size, SLOWEST_GAIN);
    for (int i = 0; i < BEAT; i++) g->mean[i] += gain * (beat[i] - g->mean[i]);
    g->energy = complexes(g->mean, 0, g->qrs);
    if (g->size > RECODE_EVERY && g->size % RECODE_EVERY) return;
    encode(k, g->mean, &g->code);
    g->per_score = 1 / ((float)g->code.own + 1);
}

/* The group least missed: small, and long unused. */
static group *stalest(group *groups, int index)
{
    group *worst = groups;
    for (group *g = groups; g < groups + OPEN_GROUPS; g++)
        if ((int64_t)g->size * (index - worst->last_used) < (int64_t)worst->size * (index - g->last_used)) worst = g;
    return worst;
}

bool qf_group_shapes(const qf_kernels *k, float *shapes, int count, float tolerance, int32_t *numbers)
{
    group *groups = malloc(OPEN_GROUPS * sizeof *groups);
    int open = 0, opened = 0;
    for (int i = 0; groups && i < count; i++) {
        float *beat = shapes + (ptrdiff_t)i * BEAT, qrs[2 * LARGEST_SHIFT + 1][JOINED], energy[2 * LARGEST_SHIFT + 1];
        for (int s = 0; s <= 2 * LARGEST_SHIFT; s++) energy[s] = complexes(beat, s - LARGEST_SHIFT, qrs[s]);
        qf_chain code;
        encode(k, beat, &code);
        int best[SHORTLIST], shift = 0;
        const int listed = shortlist(k, groups, open, &code, best);
        group *home = NULL;
        for (int b = 0; b < listed; b++) {
            group *g = groups + best[b];
            if (home && g->size <= home->size) continue;
            float nearest = tolerance;
            for (int s = 0; s <= 2 * LARGEST_SHIFT; s++) {
                const float distance = 1 - 2 * qf_dot(qrs[s], g->qrs, JOINED) / (energy[s] + g->energy + 1e-20f);
                if (distance < nearest) nearest = distance, home = g, shift = s - LARGEST_SHIFT;
            }
        }
        if (!home) {
            home = open < OPEN_GROUPS ? groups + open++ : stalest(groups, i);
            *home = (group){.number = opened++};
        }
        shift_beat(beat, shift);
        join(k, home, beat, i);
        numbers[i] = home->number;
    }
    const bool done = groups != NULL;
    free(groups);
    return done;
}

void qf_sum_groups(const float *restrict values, int count, int width, const int32_t *groups, float *restrict sums)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        if (groups[i] < 0) continue;
        float *sum = sums + (ptrdiff_t)groups[i] * width;
        for (ptrdiff_t j = 0; j < width; j++) sum[j] += values[i * width + j];
    }
}

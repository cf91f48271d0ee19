#include "groups.h"

/* The largest distance within a group. */
#define SAME_GROUP 0.07f
/* At whole shifts distances come out larger, so the search lets more through. */
#define WORTH_A_LOOK 0.16f
#define SHIFTS (2 * QF_LARGEST_SHIFT + 1)
#define MEAN_OF_BEATS 16
/* Beyond MEAN_OF_BEATS, only one beat in so many moves the mean. */
#define BLEND_EVERY 3
#define USAGE_BEATS 256.0f

void qf_groups_init(qf_groups *groups)
{
    groups->open_count = 0;
    groups->favourite = 0;
    groups->opened = 0;
    memset(groups->columns, 0, sizeof groups->columns);
    memset(groups->energies, 0, sizeof groups->energies);
    qf_catalogue_init(&groups->catalogue);
}

static float usage_at(const qf_group *group, int64_t number)
{
    return group->usage * USAGE_BEATS / (USAGE_BEATS + (float)(number - group->last_beat));
}

/* One less the distance to each open group, at each whole shift. */
static void match_all(const qf_groups *groups, const qf_kernels *kernels, const qf_shape *shape,
                      const float *weight, float matches[SHIFTS][QF_OPEN_GROUPS])
{
    memset(matches, 0, SHIFTS * sizeof matches[0]);
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        if (weight[l] == 0) continue;
        const float *qrs = shape->lead[l] + QF_QRS_START;
        const qf_layer patterns = {.inputs = QF_QRS_LENGTH,
                                   .outputs = QF_OPEN_GROUPS,
                                   .weights = groups->columns[l][0],
                                   .stride = QF_OPEN_GROUPS};
        float products[SHIFTS][QF_OPEN_GROUPS];
        kernels->dense(&patterns, qrs - QF_LARGEST_SHIFT, 1, SHIFTS, products[0]);
        const float energy = qf_dot(qrs, qrs, QF_QRS_LENGTH) + QF_NO_ENERGY;
        float scale[QF_OPEN_GROUPS];
        for (int g = 0; g < QF_OPEN_GROUPS; g++) scale[g] = 2 * weight[l] / (energy + groups->energies[l][g]);
        for (int s = 0; s < SHIFTS; s++) {
            for (int g = 0; g < QF_OPEN_GROUPS; g++) matches[s][g] += scale[g] * products[s][g];
        }
    }
}

static bool fits(const qf_group *group, const qf_shape *shape, const float *weight, int shift,
                 qf_likeness *likeness)
{
    *likeness = qf_compare(&group->pattern, shape, weight, shift);
    return likeness->distance < SAME_GROUP;
}

qf_group *qf_groups_find(qf_groups *groups, const qf_kernels *kernels, const qf_shape *shape,
                         const float *weight, int64_t number, qf_likeness *likeness)
{
    if (!groups->open_count) return NULL;
    if (fits(groups->open + groups->favourite, shape, weight, 0, likeness))
        return groups->open + groups->favourite;

    float matches[SHIFTS][QF_OPEN_GROUPS];
    float best[QF_OPEN_GROUPS] = {0};
    match_all(groups, kernels, shape, weight, matches);
    for (int s = 0; s < SHIFTS; s++) {
        for (int g = 0; g < QF_OPEN_GROUPS; g++) best[g] = QF_MAX(matches[s][g], best[g]);
    }
    /* An established group goes before a stray beat that happens to look the same. */
    int most_used = -1;
    int nearest = 0;
    float most_usage = 0;
    for (int g = 0; g < groups->open_count; g++) {
        if (best[g] < 1 - WORTH_A_LOOK) continue;
        if (best[g] > best[nearest]) nearest = g;
        const float usage = usage_at(groups->open + g, number);
        if (usage > most_usage) most_used = g;
        most_usage = QF_MAX(most_usage, usage);
    }
    if (most_used < 0) return NULL;
    const int candidates[2] = {most_used, nearest};
    for (int c = 0; c < 1 + (nearest != most_used); c++) {
        const int g = candidates[c];
        int s = 0;
        while (s + 1 < SHIFTS && matches[s][g] != best[g]) s++;
        if (fits(groups->open + g, shape, weight, s - QF_LARGEST_SHIFT, likeness)) return groups->open + g;
    }
    return NULL;
}

static void file(qf_groups *groups, const qf_group *group)
{
    qf_catalogue_file(&groups->catalogue, group->serial, group->size, &group->mean, group->weight);
}

static qf_group *least_missed(qf_groups *groups, int64_t number)
{
    float worth[QF_OPEN_GROUPS];
    for (int g = 0; g < QF_OPEN_GROUPS; g++) {
        const qf_group *group = groups->open + g;
        worth[g] = QF_MIN(group->usage, MEAN_OF_BEATS) / (float)(number - group->last_beat);
    }
    int least = 0;
    for (int g = 1; g < QF_OPEN_GROUPS; g++) least = worth[g] < worth[least] ? g : least;
    return groups->open + least;
}

qf_group *qf_groups_open(qf_groups *groups, int64_t number)
{
    if (!qf_catalogue_reserve(&groups->catalogue, groups->opened)) return NULL;
    qf_group *group = groups->open + groups->open_count;
    if (groups->open_count < QF_OPEN_GROUPS) {
        groups->open_count++;
    } else {
        group = least_missed(groups, number);
        file(groups, group);
    }
    group->serial = groups->opened++;
    group->size = 0;
    group->usage = 0;
    group->last_beat = number;
    return group;
}

void qf_groups_join(qf_groups *groups, qf_group *group, const qf_shape *shape, const float *weight,
                    int64_t number)
{
    const int g = (int)(group - groups->open);
    group->usage = usage_at(group, number) + 1;
    group->last_beat = number;
    group->size++;
    if (g != groups->favourite && group->usage > usage_at(groups->open + groups->favourite, number))
        groups->favourite = g;
    if (group->size > MEAN_OF_BEATS && group->size % BLEND_EVERY) return;

    if (group->size == 1)
        group->mean = *shape;
    else
        qf_blend_shape(&group->mean, shape, weight, 1 / (float)QF_MIN(group->size, MEAN_OF_BEATS));
    qf_pattern_from(&group->mean, &group->pattern);
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        group->weight[l] = weight[l];
        groups->energies[l][g] = group->pattern.energy[l];
        for (int i = 0; i < QF_QRS_LENGTH; i++) groups->columns[l][i][g] = group->pattern.qrs[l][i];
    }
}

void qf_groups_close(qf_groups *groups)
{
    /* The largest first, so that they found the entries. */
    while (groups->open_count) {
        qf_group *largest = groups->open;
        for (int g = 1; g < groups->open_count; g++) {
            if (groups->open[g].size > largest->size) largest = groups->open + g;
        }
        file(groups, largest);
        *largest = groups->open[--groups->open_count];
    }
    groups->favourite = 0;
}

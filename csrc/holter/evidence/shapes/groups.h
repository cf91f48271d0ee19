/* Which beats look alike? Groups them as they come, and numbers the groups of the whole recording. */
#ifndef QF_HOLTER_GROUPS_H
#define QF_HOLTER_GROUPS_H

#include "catalogue.h"

#define QF_OPEN_GROUPS 32

typedef struct {
    qf_shape mean;
    qf_pattern pattern;
    float weight[QF_SHAPE_LEADS];
    int32_t serial; /* counts the groups that have been opened */
    int32_t size;
    int64_t last_beat;
    float usage; /* beats, fading from last_beat on */
} qf_group;

typedef struct {
    qf_group open[QF_OPEN_GROUPS];
    int open_count;
    int favourite; /* the most used one */
    int32_t opened;
    /* The open groups' patterns again, laid out for the dense kernel. */
    float columns[QF_SHAPE_LEADS][QF_QRS_LENGTH][QF_OPEN_GROUPS];
    float energies[QF_SHAPE_LEADS][QF_OPEN_GROUPS];
    qf_catalogue catalogue;
} qf_groups;

void qf_groups_init(qf_groups *groups);
/* The open group that a shape belongs to, and how like it the shape is; or NULL. */
qf_group *qf_groups_find(qf_groups *groups, const qf_kernels *kernels, const qf_shape *shape,
                         const float *weight, int64_t number, qf_likeness *likeness);
/* An empty group, which may take the place of the one least missed. NULL if memory runs out. */
qf_group *qf_groups_open(qf_groups *groups, int64_t number);
/* Adds a shape that is in line with the group. */
void qf_groups_join(qf_groups *groups, qf_group *group, const qf_shape *shape, const float *weight,
                    int64_t number);
/* Files every open group in the catalogue. */
void qf_groups_close(qf_groups *groups);

#endif

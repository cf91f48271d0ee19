/* The shapes of the whole recording. Only a few groups are open at a time, so a shape that returns after
 * hours opens a new one; the catalogue joins such groups as they are closed. */
#ifndef QF_HOLTER_CATALOGUE_H
#define QF_HOLTER_CATALOGUE_H

#include "shapes.h"

/* The shapes that a closed group is compared with. */
#define QF_CATALOGUE_SHAPES 96
#define QF_NO_GROUP (-1)

typedef struct {
    qf_pattern pattern;
    int32_t entry;
    int32_t size;
} qf_catalogue_shape;

typedef struct {
    qf_catalogue_shape shapes[QF_CATALOGUE_SHAPES];
    int shape_count;
    int32_t entry_count;
    int32_t *entry_of_serial;
    size_t capacity;
} qf_catalogue;

void qf_catalogue_init(qf_catalogue *catalogue);
void qf_catalogue_free(qf_catalogue *catalogue);
/* Makes room for one more group. Returns false if memory runs out. */
bool qf_catalogue_reserve(qf_catalogue *catalogue, int32_t serial);
void qf_catalogue_file(qf_catalogue *catalogue, int32_t serial, int32_t size, const qf_shape *mean,
                       const float *weight);
/* Once all groups are filed: the entry of a group, or QF_NO_GROUP. */
static inline int32_t qf_catalogue_entry(const qf_catalogue *catalogue, int32_t serial)
{
    return catalogue->entry_of_serial[serial];
}

/* Once all groups are filed, turns each beat's serial into its group's rank by size, or QF_NO_GROUP. Beats
 * of one shape are kept apart if they are V, Q, paced or none of these. Returns false if memory runs out. */
bool qf_catalogue_number(const qf_catalogue *catalogue, const char *labels, const bool *paced, size_t count,
                         int32_t *groups);

#endif

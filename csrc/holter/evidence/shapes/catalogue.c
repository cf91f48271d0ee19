#include "catalogue.h"

#include <stdlib.h>

#define SAME_SHAPE 0.1f
#define SMALLEST_GROUP 3

typedef enum { CONDUCTED, PACED, VENTRICULAR, NO_BEAT, KINDS } beat_kind;

typedef struct {
    int32_t key;
    int32_t size;
} tally;

void qf_catalogue_init(qf_catalogue *catalogue)
{
    catalogue->shape_count = 0;
    catalogue->entry_count = 0;
    catalogue->entry_of_serial = NULL;
    catalogue->capacity = 0;
}

void qf_catalogue_free(qf_catalogue *catalogue)
{
    free(catalogue->entry_of_serial);
}

bool qf_catalogue_reserve(qf_catalogue *catalogue, int32_t serial)
{
    if ((size_t)serial < catalogue->capacity) return true;
    const size_t capacity = 2 * catalogue->capacity + 256;
    int32_t *larger = realloc(catalogue->entry_of_serial, capacity * sizeof *larger);
    if (!larger) return false;
    catalogue->entry_of_serial = larger;
    catalogue->capacity = capacity;
    return true;
}

static qf_catalogue_shape *nearest_shape(qf_catalogue *catalogue, const qf_shape *mean, const float *weight)
{
    qf_catalogue_shape *nearest = NULL;
    float least = SAME_SHAPE;
    for (int i = 0; i < catalogue->shape_count; i++) {
        const float distance = qf_compare_shifted(&catalogue->shapes[i].pattern, mean, weight).distance;
        if (distance < least) nearest = catalogue->shapes + i;
        least = QF_MIN(least, distance);
    }
    return nearest;
}

/* A free place, or that of the rarest shape, whose beats keep their entry. */
static qf_catalogue_shape *new_shape(qf_catalogue *catalogue)
{
    if (catalogue->shape_count < QF_CATALOGUE_SHAPES) return catalogue->shapes + catalogue->shape_count++;
    qf_catalogue_shape *rarest = catalogue->shapes;
    for (int i = 1; i < QF_CATALOGUE_SHAPES; i++) {
        if (catalogue->shapes[i].size < rarest->size) rarest = catalogue->shapes + i;
    }
    return rarest;
}

void qf_catalogue_file(qf_catalogue *catalogue, int32_t serial, int32_t size, const qf_shape *mean,
                       const float *weight)
{
    catalogue->entry_of_serial[serial] = QF_NO_GROUP;
    if (size < SMALLEST_GROUP) return;
    qf_catalogue_shape *shape = nearest_shape(catalogue, mean, weight);
    if (!shape) {
        shape = new_shape(catalogue);
        shape->entry = catalogue->entry_count++;
        shape->size = 0;
    }
    if (size > shape->size) qf_pattern_from(mean, &shape->pattern);
    shape->size += size;
    catalogue->entry_of_serial[serial] = shape->entry;
}

static beat_kind kind_of(char label, bool paced)
{
    if (label == 'V') return VENTRICULAR;
    if (label == 'Q') return NO_BEAT;
    return paced ? PACED : CONDUCTED;
}

static int larger_first(const void *a, const void *b)
{
    const tally *x = a;
    const tally *y = b;
    return x->size != y->size ? y->size - x->size : x->key - y->key;
}

bool qf_catalogue_number(const qf_catalogue *catalogue, const char *labels, const bool *paced, size_t count,
                         int32_t *groups)
{
    const int32_t keys = KINDS * catalogue->entry_count;
    tally *tallies = malloc(((size_t)keys + 1) * sizeof *tallies);
    int32_t *rank_of_key = malloc(((size_t)keys + 1) * sizeof *rank_of_key);
    const bool ready = tallies && rank_of_key;
    if (ready) {
        for (int32_t key = 0; key < keys; key++) tallies[key] = (tally){.key = key};
        for (size_t i = 0; i < count; i++) {
            const int32_t entry = qf_catalogue_entry(catalogue, groups[i]);
            groups[i] = entry < 0 ? QF_NO_GROUP : KINDS * entry + (int32_t)kind_of(labels[i], paced[i]);
            if (entry >= 0) tallies[groups[i]].size++;
        }
        qsort(tallies, (size_t)keys, sizeof *tallies, larger_first);
        for (int32_t rank = 0; rank < keys; rank++)
            rank_of_key[tallies[rank].key] = tallies[rank].size < SMALLEST_GROUP ? QF_NO_GROUP : rank;
        for (size_t i = 0; i < count; i++) groups[i] = groups[i] < 0 ? QF_NO_GROUP : rank_of_key[groups[i]];
    }
    free(tallies);
    free(rank_of_key);
    return ready;
}

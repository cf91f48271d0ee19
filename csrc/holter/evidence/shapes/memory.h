/* What is known of the groups around the beats that are being scored. Describing kin is dear, so a
 * description serves for many beats. */
#ifndef QF_HOLTER_MEMORY_H
#define QF_HOLTER_MEMORY_H

#include "dominant.h"

#define QF_REMEMBERED_KIN 32

typedef struct {
    int32_t group;
    int32_t reign; /* 0 for an empty place */
    int64_t valid_until;
    qf_kin kin;
    bool contrasted; /* with the dominant beat, in the leads of `order` */
    int order[QF_SHAPE_LEADS];
    qf_contrast contrast[QF_SHAPE_LEADS];
} qf_kin_memory;

typedef struct {
    qf_kin_memory of_dominant;
    qf_kin_memory of_others[QF_REMEMBERED_KIN];
} qf_kin_memories;

void qf_memories_init(qf_kin_memories *memories);
/* The kin of a beat, which are described anew if need be. */
qf_kin_memory *qf_recall_kin(qf_kin_memories *memories, const qf_dominant *dominant, qf_window *window,
                             int64_t number);

#endif

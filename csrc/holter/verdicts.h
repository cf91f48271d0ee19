/* What the steps that read the pacemaker and the conduction hand on, to later steps and to the findings. */
#ifndef QF_HOLTER_VERDICTS_H
#define QF_HOLTER_VERDICTS_H

#include <stdint.h>

#include "spans.h"

/* Ascending. */
typedef struct {
    int64_t *samples;
    size_t count, capacity;
} qf_sample_list;

typedef enum { QF_CHAMBER_UNKNOWN, QF_ATRIAL, QF_VENTRICULAR_ONLY, QF_DUAL, QF_CHAMBERS } qf_chamber;

typedef struct {
    qf_span_list rhythm[QF_CHAMBERS];
    qf_span_list failure_to_capture;
} qf_pacing;

typedef enum {
    QF_BLOCK_UNTYPED,
    QF_WENCKEBACH,
    QF_MOBITZ_2,
    QF_TWO_TO_ONE,
    QF_HIGH_GRADE,
    QF_BLOCK_TYPES
} qf_block_type;

typedef struct {
    qf_span_list second_degree[QF_BLOCK_TYPES];
    qf_span_list third_degree;
    qf_span_list no_p_waves; /* no lead shows any, so that block cannot be judged */
    qf_sample_list blocked_p;
} qf_conduction;

#endif

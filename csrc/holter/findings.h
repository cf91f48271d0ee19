/* What the pass finds, as two tables: a row a beat, and lists of spans. A new column or list is a field here
 * and a row in findings.c, under the name that src/qrsfast/holter/schema.py gives it. */
#ifndef QF_HOLTER_FINDINGS_H
#define QF_HOLTER_FINDINGS_H

#include "decide/rhythm.h"
#include "decide/signal.h"
#include "verdicts.h"
#include "waves/trend.h"

typedef struct {
    /* The beats outside unreadable signal and ventricular fibrillation. */
    size_t count, capacity;
    int64_t *sample;
    char *label; /* N, S, V or Q */
    bool *paced;
    bool *fusion;   /* of a paced beat and the patient's own */
    int32_t *group; /* numbered by size from 0; -1 for a shape that hardly recurs */
    float *confidence;

    qf_assessment assessment;
    qf_pacing pacing;
    qf_conduction conduction;
    qf_span_list af;
    qf_span_list flutter;
    qf_rhythm rhythm;
    qf_trend_points waves; /* also those in unreadable signal; the trend owns them */
} qf_findings;

typedef struct {
    const char *name;
    size_t item_size;
    const void *items;
} qf_named_column;

typedef struct {
    const char *kind;
    const char *detail; /* empty for none */
    qf_span_list list;
} qf_named_spans;

/* The index-th of each; then false. */
bool qf_findings_column(const qf_findings *findings, size_t index, qf_named_column *out);
bool qf_findings_spans(const qf_findings *findings, size_t index, qf_named_spans *out);

/* Makes room for at least so many rows. Returns false if memory runs out. */
bool qf_findings_reserve(qf_findings *findings, size_t rows);
/* Adds a row of zeros, for which there must be room, and returns its number. */
size_t qf_findings_add_row(qf_findings *findings);
void qf_findings_copy_row(qf_findings *findings, size_t from, size_t to);
void qf_findings_free(qf_findings *findings);

#endif

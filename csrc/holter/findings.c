#include "findings.h"

#include <stdlib.h>
#include <string.h>

/* The name and the field of each. */
#define EACH_COLUMN(DO)                                                                                      \
    DO("peaks", sample)                                                                                      \
    DO("labels", label)                                                                                      \
    DO("groups", group)                                                                                      \
    DO("confidence", confidence)                                                                             \
    DO("paced", paced)                                                                                       \
    DO("fusion", fusion)

static const struct {
    const char *kind;
    const char *detail;
    size_t offset;
} SPAN_LISTS[] = {
    {"unreadable", "", offsetof(qf_findings, assessment.unreadable)},
    {"silent", "", offsetof(qf_findings, assessment.silent)},
    {"doubtful_fibrillation", "", offsetof(qf_findings, assessment.doubtful)},
    {"ventricular_fibrillation", "", offsetof(qf_findings, assessment.fibrillation)},
    {"paced_rhythm", "", offsetof(qf_findings, pacing.rhythm[QF_CHAMBER_UNKNOWN])},
    {"paced_rhythm", "atrial", offsetof(qf_findings, pacing.rhythm[QF_ATRIAL])},
    {"paced_rhythm", "ventricular", offsetof(qf_findings, pacing.rhythm[QF_VENTRICULAR_ONLY])},
    {"paced_rhythm", "dual", offsetof(qf_findings, pacing.rhythm[QF_DUAL])},
    {"failure_to_capture", "", offsetof(qf_findings, pacing.failure_to_capture)},
    {"av_block_2", "", offsetof(qf_findings, conduction.second_degree[QF_BLOCK_UNTYPED])},
    {"av_block_2", "wenckebach", offsetof(qf_findings, conduction.second_degree[QF_WENCKEBACH])},
    {"av_block_2", "mobitz_2", offsetof(qf_findings, conduction.second_degree[QF_MOBITZ_2])},
    {"av_block_2", "two_to_one", offsetof(qf_findings, conduction.second_degree[QF_TWO_TO_ONE])},
    {"av_block_2", "high_grade", offsetof(qf_findings, conduction.second_degree[QF_HIGH_GRADE])},
    {"av_block_3", "", offsetof(qf_findings, conduction.third_degree)},
    {"no_p_waves", "", offsetof(qf_findings, conduction.no_p_waves)},
    {"af", "", offsetof(qf_findings, af)},
    {"atrial_flutter", "", offsetof(qf_findings, flutter)},
};

bool qf_findings_column(const qf_findings *findings, size_t index, qf_named_column *out)
{
#define DESCRIBE(name, field) {name, sizeof *findings->field, findings->field},
    const qf_named_column columns[] = {EACH_COLUMN(DESCRIBE)};
    if (index >= sizeof columns / sizeof *columns) return false;
    *out = columns[index];
    return true;
}

bool qf_findings_spans(const qf_findings *findings, size_t index, qf_named_spans *out)
{
    if (index >= sizeof SPAN_LISTS / sizeof *SPAN_LISTS) return false;
    out->kind = SPAN_LISTS[index].kind;
    out->detail = SPAN_LISTS[index].detail;
    memcpy(&out->list, (const char *)findings + SPAN_LISTS[index].offset, sizeof out->list);
    return true;
}

/* The array at a new size; or as it was, with `fits` cleared. */
static void *resized(void *items, size_t size, bool *fits)
{
    void *moved = realloc(items, size);
    if (!moved) *fits = false;
    return moved ? moved : items;
}

bool qf_findings_reserve(qf_findings *findings, size_t rows)
{
    if (rows <= findings->capacity) return true;
    const size_t capacity = 2 * rows + 64;
    bool fits = true;
#define RESIZE(name, field)                                                                                  \
    findings->field = resized(findings->field, capacity * sizeof *findings->field, &fits);
    EACH_COLUMN(RESIZE)
    if (fits) findings->capacity = capacity;
    return fits;
}

size_t qf_findings_add_row(qf_findings *findings)
{
    const size_t row = findings->count++;
#define CLEAR(name, field) findings->field[row] = 0;
    EACH_COLUMN(CLEAR)
    return row;
}

void qf_findings_copy_row(qf_findings *findings, size_t from, size_t to)
{
#define COPY(name, field) findings->field[to] = findings->field[from];
    EACH_COLUMN(COPY)
}

void qf_findings_free(qf_findings *findings)
{
#define FREE(name, field) free(findings->field);
    EACH_COLUMN(FREE)
    qf_named_spans named;
    for (size_t index = 0; qf_findings_spans(findings, index, &named); index++) free(named.list.spans);
    free(findings->assessment.standstill.spans);
    free(findings->assessment.quality);
    free(findings->conduction.blocked_p.samples);
}

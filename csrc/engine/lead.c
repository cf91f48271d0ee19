#include "lead.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "aligned.h"

/* Over a shorter gap the baseline cannot have moved, so the signal resumes at its true value. */
#define LONG_GAP_S 0.05
/* Longer than any method holds a beat back, in a batch or in a stream. */
#define GAP_MEMORY_S 120
#define PROBE_SAMPLES 8
/* A position that is a multiple of this starts a cache line. */
#define LINE_SAMPLES (QF_CACHE_LINE / (int)sizeof(float))

bool qf_lead_init(qf_lead *lead, double fs, int history, int block, int slack)
{
    *lead = (qf_lead){.long_gap = (int)ceil(LONG_GAP_S * fs), .long_flat = (int)ceil(QF_FLAT_S * fs)};
    lead->history = QF_ROUND_UP(history + lead->long_flat + lead->long_gap + 1, LINE_SAMPLES);
    lead->capacity = 2 * (lead->history + block) + LINE_SAMPLES;
    lead->origin = -lead->history;
    lead->missing = lead->long_gap; /* the time before the start is a gap */
    lead->gap_capacity = (int)(GAP_MEMORY_S * fs + block) / lead->long_gap;
    lead->memory = calloc((size_t)(lead->capacity + slack + LINE_SAMPLES), sizeof(float));
    lead->buffer = qf_aligned(lead->memory);
    lead->gaps = malloc((size_t)lead->gap_capacity * sizeof(qf_span));
    if (!lead->buffer || !lead->gaps) return false;
    lead->gaps[lead->gap_count++] = (qf_span){INT64_MIN, INT64_MAX};
    return true;
}

void qf_lead_free(qf_lead *lead)
{
    free(lead->memory);
    free(lead->gaps);
}

static bool in_long_gap(const qf_lead *lead) { return lead->flat || lead->missing >= lead->long_gap; }
static qf_span *gap(const qf_lead *lead, int64_t index) { return lead->gaps + index % lead->gap_capacity; }

bool qf_lead_in_gap(const qf_lead *lead, int64_t position)
{
    if (position >= lead->resumed && !in_long_gap(lead)) return false;
    for (int64_t i = lead->gap_count - 1; i >= 0 && i >= lead->gap_count - lead->gap_capacity; i--)
        if (position >= gap(lead, i)->start) return position < gap(lead, i)->end;
    return false;
}

static bool is_missing(const qf_lead *lead, double raw) { return !(fabsf((float)(raw - lead->offset)) < QF_LARGEST_SAMPLE); }

static void open_gap(qf_lead *lead, int64_t start) { *gap(lead, lead->gap_count++) = (qf_span){start, INT64_MAX}; }

/* The definition of the repairs; x points at the place of the new sample. */
static void append_one(qf_lead *lead, double raw, float *x)
{
    const int64_t position = lead->end++;
    const bool waiting = in_long_gap(lead);
    *x = x[-1];
    if (is_missing(lead, raw)) {
        if (++lead->missing == lead->long_gap && !waiting) open_gap(lead, position + 1 - lead->missing);
        return;
    }
    if (waiting) {
        if (lead->flat && raw == lead->flat_value) return;
        gap(lead, lead->gap_count - 1)->end = lead->resumed = position;
        lead->offset = raw - *x;
        lead->missing = lead->run = 0;
        lead->flat = false;
        return;
    }
    *x = (float)(raw - lead->offset);
    lead->run = *x == x[-1] && !lead->missing ? lead->run + 1 : 0;
    lead->missing = 0;
    if (lead->run >= lead->long_flat) {
        for (int64_t i = -lead->run; i <= 0; i++) x[i] = x[-lead->run - 1];
        lead->flat = true;
        lead->flat_value = raw;
        open_gap(lead, position - lead->run);
    }
}

/* Whether x[0..n) might complete a long run. Any such run holds a whole probe, which must then be part of a
 * fairly long one. */
static bool might_be_flat(const qf_lead *lead, const float *x, int n)
{
    const int first = PROBE_SAMPLES - 2 - (int)lead->run;
    const int fairly_long = lead->long_flat / 3;
    for (int i = n - 1; i >= first; i -= lead->long_flat - PROBE_SAMPLES) {
        /* A recorder's samples are often equal by chance, so no branch depends on one pair. */
        if (fabsf(x[i] - x[i - PROBE_SAMPLES + 1]) + fabsf(x[i] - x[i - 2]) + fabsf(x[i] - x[i - 4]) > 0) continue;
        int before = 0, after = 0;
        while (before < fairly_long && x[i - before - 1] == x[i]) before++;
        while (after < fairly_long && i + after + 1 < n && x[i + after + 1] == x[i]) after++;
        if (before + after >= fairly_long) return true;
    }
    return false;
}

static bool append_ordinary(qf_lead *lead, const qf_kernels *kernels, qf_column source, int n, float *x)
{
    if (!kernels->convert(source, n, lead->offset, x) || might_be_flat(lead, x, n)) return false;
    int run = 0;
    while (run < n && x[n - 1 - run] == x[n - 2 - run]) run++;
    lead->run = run == n ? lead->run + n : run;
    lead->end += n;
    return true;
}

/* Appends those first samples that go on with a long gap; returns their number. */
static int continue_gap(qf_lead *lead, qf_column source, int n, float *x)
{
    int count = 0;
    while (count < n) {
        const double raw = qf_column_at(source, count);
        if (!is_missing(lead, raw) && !(lead->flat && raw == lead->flat_value)) break;
        count = source.stride ? count + 1 : n;
    }
    const float held = x[-1];
    for (int i = 0; i < count; i++) x[i] = held;
    lead->end += count;
    return count;
}

static qf_column column_from(qf_column c, int i) { return (qf_column){c.data + i * c.stride, c.type, c.stride}; }

void qf_lead_append(qf_lead *lead, const qf_kernels *kernels, qf_column source, int n)
{
    if (lead->end - lead->origin + n > lead->capacity) {
        const int kept = lead->history + (int)(lead->end % LINE_SAMPLES);
        memmove(lead->buffer, qf_lead_at(lead, lead->end - kept), (size_t)kept * sizeof(float));
        lead->origin = lead->end - kept;
    }
    float *x = lead->buffer + (lead->end - lead->origin);
    bool tried = false;
    for (int i = 0; i < n; i++) {
        if (in_long_gap(lead) && (i += continue_gap(lead, column_from(source, i), n - i, x + i)) == n) break;
        const double raw = qf_column_at(source, i);
        if (!tried && !lead->flat && !lead->missing && !is_missing(lead, raw)) {
            if (append_ordinary(lead, kernels, column_from(source, i), n - i, x + i)) break;
            tried = true;
        }
        append_one(lead, raw, x + i);
    }
}

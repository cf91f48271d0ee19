#include "lead.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Over a shorter gap the baseline cannot have moved, so the signal resumes at its true value. */
#define LONG_GAP_S 0.05

bool qf_lead_init(qf_lead *lead, double fs, int history, int block, int slack)
{
    *lead = (qf_lead){.long_gap = (int)ceil(LONG_GAP_S * fs), .long_flat = (int)ceil(QF_FLAT_S * fs)};
    lead->history = history + lead->long_flat + lead->long_gap + 1;
    lead->capacity = 2 * lead->history + block;
    lead->origin = -lead->history;
    lead->missing = lead->long_gap; /* the time before the start is a gap */
    lead->gap_capacity = (lead->history + block) / lead->long_gap + 2;
    lead->buffer = calloc((size_t)(lead->capacity + slack), sizeof(float));
    lead->gaps = malloc((size_t)lead->gap_capacity * sizeof(qf_span));
    if (!lead->buffer || !lead->gaps) return false;
    lead->gaps[lead->gap_count++] = (qf_span){INT64_MIN, INT64_MAX};
    return true;
}

void qf_lead_free(qf_lead *lead)
{
    free(lead->buffer);
    free(lead->gaps);
}

static qf_span *gap(const qf_lead *lead, int64_t index) { return lead->gaps + index % lead->gap_capacity; }

bool qf_lead_in_gap(const qf_lead *lead, int64_t position)
{
    for (int64_t i = lead->gap_count - 1; i >= 0 && i >= lead->gap_count - lead->gap_capacity; i--)
        if (position >= gap(lead, i)->start) return position < gap(lead, i)->end;
    return false;
}

static bool in_long_gap(const qf_lead *lead) { return lead->flat || lead->missing >= lead->long_gap; }

static void open_gap(qf_lead *lead, int64_t start) { *gap(lead, lead->gap_count++) = (qf_span){start, INT64_MAX}; }

/* The definition of the repairs; x points at the place of the new sample. */
static void append_one(qf_lead *lead, double raw, float *x)
{
    const int64_t position = lead->end++;
    const bool waiting = in_long_gap(lead);
    *x = x[-1];
    if (!(fabs(raw) < QF_LARGEST_SAMPLE)) {
        if (++lead->missing == lead->long_gap && !waiting) open_gap(lead, position + 1 - lead->missing);
        return;
    }
    if (waiting) {
        if (lead->flat && raw == lead->flat_value) return;
        gap(lead, lead->gap_count - 1)->end = position;
        lead->offset = raw - *x;
        lead->missing = lead->run = 0;
        lead->flat = false;
        return;
    }
    const float value = (float)(raw - lead->offset);
    if (fabsf(value) < 2 * QF_LARGEST_SAMPLE) *x = value;
    lead->run = *x == x[-1] && !lead->missing ? lead->run + 1 : 0;
    lead->missing = 0;
    if (lead->run >= lead->long_flat) {
        for (int64_t i = -lead->run; i <= 0; i++) x[i] = x[-lead->run - 1];
        lead->flat = true;
        lead->flat_value = raw;
        open_gap(lead, position - lead->run);
    }
}

/* Whether x[0..n) might complete a long run. Any such run holds two consecutive probes. */
static bool might_be_flat(const qf_lead *lead, const float *x, int n)
{
    const int step = lead->long_flat / 3;
    for (int i = n - 1; i >= -step; i -= step) {
        if (x[i] != x[i - step]) continue;
        int equal = 1;
        while (equal < step && x[i - equal] == x[i]) equal++;
        if (equal == step) return true;
    }
    return false;
}

static bool append_ordinary(qf_lead *lead, const qf_kernels *kernels, qf_column source, int n, float *x)
{
    if (!(fabs(lead->offset) < QF_LARGEST_SAMPLE / 1e6) || !kernels->convert(source, n, lead->offset, x)) return false;
    if (might_be_flat(lead, x, n)) return false;
    int run = 0;
    while (run < n && x[n - 1 - run] == x[n - 2 - run]) run++;
    lead->run = run == n ? lead->run + n : run;
    lead->end += n;
    return true;
}

void qf_lead_append(qf_lead *lead, const qf_kernels *kernels, qf_column source, int n)
{
    if (lead->end - lead->origin + n > lead->capacity) {
        memmove(lead->buffer, qf_lead_at(lead, lead->end - lead->history), (size_t)lead->history * sizeof(float));
        lead->origin = lead->end - lead->history;
    }
    float *x = lead->buffer + (lead->end - lead->origin);
    int i = 0;
    for (; i < n && (lead->flat || lead->missing); i++) append_one(lead, qf_column_at(source, i), x + i);
    if (i == n) return;
    const qf_column rest = {source.data + i * source.stride, source.type, source.stride};
    if (append_ordinary(lead, kernels, rest, n - i, x + i)) return;
    for (; i < n; i++) append_one(lead, qf_column_at(source, i), x + i);
}

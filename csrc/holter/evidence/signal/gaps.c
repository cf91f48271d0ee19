#include "gaps.h"

#include <math.h>

#define SHORTEST_GAP_S 0.05

static bool is_missing(qf_column column, ptrdiff_t lead_stride, int leads, int64_t i)
{
    for (int l = 0; l < leads; l++) {
        const qf_column lead = {column.data + l * lead_stride, column.type, column.stride};
        if (fabs(qf_column_at(lead, (ptrdiff_t)i)) < QF_LARGEST_SAMPLE) return false;
    }
    return true;
}

static bool end_gap(qf_gap_finder *finder, int64_t end)
{
    const qf_time_span gap = {(double)(end - finder->missing) / finder->fs, (double)end / finder->fs};
    const bool long_enough = (double)finder->missing >= SHORTEST_GAP_S * finder->fs;
    finder->missing = 0;
    return !long_enough || qf_span_add(&finder->spans, gap, 0);
}

/* Looks at one sample in the length of the shortest gap, and at each only within a gap. */
bool qf_gaps_push(qf_gap_finder *finder, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    const int64_t step = (int64_t)(SHORTEST_GAP_S * finder->fs);
    for (int64_t next = 0; next < n;) {
        const int64_t i = finder->missing ? next : QF_MIN(next + step, n) - 1;
        if (is_missing(first, lead_stride, finder->leads, i)) {
            int64_t start = i;
            while (start > next && is_missing(first, lead_stride, finder->leads, start - 1)) start--;
            finder->missing += i + 1 - start;
        } else if (finder->missing && !end_gap(finder, finder->length + i)) {
            return false;
        }
        next = i + 1;
    }
    finder->length += n;
    return true;
}

bool qf_gaps_flush(qf_gap_finder *finder)
{
    return end_gap(finder, finder->length);
}

#include "spans.h"

#include <stdlib.h>

#include "kernels/kernels.h"

bool qf_span_add(qf_span_list *list, qf_time_span span, double join_s)
{
    if (list->count && span.start <= list->spans[list->count - 1].end + join_s) {
        qf_time_span *last = list->spans + list->count - 1;
        last->end = QF_MAX(last->end, span.end);
        return true;
    }
    if (list->count == list->capacity) {
        const size_t wanted = 2 * list->capacity + 16;
        qf_time_span *larger = realloc(list->spans, wanted * sizeof span);
        if (!larger) return false;
        list->spans = larger;
        list->capacity = wanted;
    }
    list->spans[list->count++] = span;
    return true;
}

size_t qf_span_after(const qf_span_list *list, double time_s)
{
    size_t low = 0;
    size_t high = list->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (list->spans[middle].end <= time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double qf_spans_covered_s(const qf_span_list *list, qf_time_span within)
{
    double total_s = 0;
    for (size_t i = qf_span_after(list, within.start); i < list->count; i++) {
        const qf_time_span span = list->spans[i];
        if (span.start >= within.end) break;
        total_s += QF_MIN(span.end, within.end) - QF_MAX(span.start, within.start);
    }
    return total_s;
}

/* Lists of time spans and their algebra. Each function that returns a bool is false if memory runs out. */
#ifndef QF_HOLTER_SPANS_H
#define QF_HOLTER_SPANS_H

#include <stdbool.h>
#include <stddef.h>

/* In seconds. */
typedef struct {
    double start, end;
} qf_time_span;

/* Sorted and disjoint. */
typedef struct {
    qf_time_span *spans;
    size_t count, capacity;
} qf_span_list;

/* Adds a span after the others, or extends the last one if that ends within `join_s` of its start. */
bool qf_span_add(qf_span_list *list, qf_time_span span, double join_s);

/* The index of the first span that ends after a time. */
size_t qf_span_after(const qf_span_list *list, double time_s);

/* How much of `within` the spans cover. */
double qf_spans_covered_s(const qf_span_list *list, qf_time_span within);

/* Whether a time lies inside one of the spans. `next` skips those that have ended, so times must rise. */
static inline bool qf_lies_inside(const qf_span_list *list, size_t *next, double time_s)
{
    while (*next < list->count && list->spans[*next].end <= time_s) ++*next;
    return *next < list->count && list->spans[*next].start < time_s;
}

#endif

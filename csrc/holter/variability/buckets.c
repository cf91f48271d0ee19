/* The matches of sample entropy among many distinct values, in a time that grows as n^1.5.
 *
 * Each value gets a place of its own in sorted order, so that those which match it are a range of places. The
 * runs enter and leave in the order of their first value. Those inside are kept in buckets by the place of
 * their second value, and again by that of their third. The runs in the buckets at either end of a range are
 * compared one by one; those between are counted by a Fenwick tree. */
#include <math.h>
#include <stdlib.h>

#include "kernels/kernels.h"
#include "variability.h"

/* A short series has a single bucket, and so no tree. */
#define SMALLEST_BUCKET 2048
#define BUCKET_PER_ROOT 2

typedef struct {
    int32_t from, to; /* `to` is not in it */
} range;

/* A queue of runs for each bucket. That of bucket b starts at slot b * size. */
typedef struct {
    int32_t *second, *third;
    int32_t *oldest, *next; /* slots, for each bucket */
} queues;

typedef struct {
    int32_t size, buckets;
    queues by_second, by_third;
    int32_t *tree; /* [buckets + 1][buckets + 1] */
} inside;

static void change_tree(const inside *runs, int32_t second, int32_t third, int32_t change)
{
    const int32_t width = runs->buckets + 1;
    for (int32_t row = second / runs->size + 1; row < width; row += row & -row)
        for (int32_t column = third / runs->size + 1; column < width; column += column & -column)
            runs->tree[row * width + column] += change;
}

/* Both loops go down from either end of their range until they meet, since the rest would cancel. */
static int32_t sum_in_row(const int32_t *row, range columns)
{
    int32_t sum = 0;
    for (; columns.to > columns.from; columns.to &= columns.to - 1) sum += row[columns.to];
    for (; columns.from > columns.to; columns.from &= columns.from - 1) sum -= row[columns.from];
    return sum;
}

static int32_t count_in_tree(const inside *runs, range rows, range columns)
{
    const int32_t width = runs->buckets + 1;
    int32_t sum = 0;
    for (; rows.to > rows.from; rows.to &= rows.to - 1)
        sum += sum_in_row(runs->tree + rows.to * width, columns);
    for (; rows.from > rows.to; rows.from &= rows.from - 1)
        sum -= sum_in_row(runs->tree + rows.from * width, columns);
    return sum;
}

static void enqueue(const queues *all, int32_t bucket, int32_t second, int32_t third)
{
    const int32_t slot = all->next[bucket]++;
    all->second[slot] = second;
    all->third[slot] = third;
}

static void enter(const inside *runs, int32_t second, int32_t third)
{
    enqueue(&runs->by_second, second / runs->size, second, third);
    enqueue(&runs->by_third, third / runs->size, second, third);
    change_tree(runs, second, third, 1);
}

static void leave(const inside *runs, int32_t second, int32_t third)
{
    runs->by_second.oldest[second / runs->size]++;
    runs->by_third.oldest[third / runs->size]++;
    change_tree(runs, second, third, -1);
}

static qf_matches compare(const queues *all, int32_t bucket, range seconds, range thirds)
{
    int32_t two = 0;
    int32_t three = 0;
    for (int32_t slot = all->oldest[bucket]; slot < all->next[bucket]; slot++) {
        const int32_t match = (all->second[slot] >= seconds.from) & (all->second[slot] < seconds.to);
        two += match;
        three += match & (all->third[slot] >= thirds.from) & (all->third[slot] < thirds.to);
    }
    return (qf_matches){two, three};
}

/* The buckets between the first and the last that a range touches; `to` is below `from` if those are one. */
static range inner_buckets(const inside *runs, range places)
{
    return (range){places.from / runs->size + 1, (places.to - 1) / runs->size};
}

static qf_matches compare_ends(const queues *all, range inner, range seconds, range thirds)
{
    const qf_matches first = compare(all, inner.from - 1, seconds, thirds);
    if (inner.to < inner.from) return first;
    const qf_matches last = compare(all, inner.to, seconds, thirds);
    return (qf_matches){first.in_two + last.in_two, first.in_three + last.in_three};
}

static qf_matches matches_inside(const inside *runs, range seconds, range thirds)
{
    const range rows = inner_buckets(runs, seconds);
    qf_matches found = compare_ends(&runs->by_second, rows, seconds, thirds);
    if (rows.from >= rows.to) return found;
    const range columns = inner_buckets(runs, thirds);
    const range inner_seconds = {rows.from * runs->size, rows.to * runs->size};
    found.in_two += count_in_tree(runs, rows, (range){0, runs->buckets});
    found.in_three += compare_ends(&runs->by_third, columns, inner_seconds, thirds).in_three;
    if (columns.from < columns.to) found.in_three += count_in_tree(runs, rows, columns);
    return found;
}

/* A value in sorted order: the places that match it, and those of the two values after it, or -1. */
typedef struct {
    range matching;
    int32_t second, third;
} sorted_value;

static void sort_values(const qf_ranked *series, int32_t *starts, int32_t *places, sorted_value *sorted)
{
    const int32_t *x = series->ranks;
    for (int i = 0; i < series->count; i++) starts[x[i]]++;
    for (int level = 1; level <= series->levels; level++) starts[level] += starts[level - 1];
    for (int i = 0; i < series->count; i++) places[i] = --starts[x[i]];
    for (int i = 0; i < series->count; i++) {
        const range matching = {starts[series->lowest[x[i]]], starts[series->highest[x[i]] + 1]};
        const bool starts_run = i + 2 < series->count;
        sorted[places[i]] =
            (sorted_value){matching, starts_run ? places[i + 1] : -1, starts_run ? places[i + 2] : -1};
    }
}

static void sweep(const inside *runs, const sorted_value *sorted, int count, qf_matches *total)
{
    const sorted_value *oldest = sorted;
    for (const sorted_value *value = sorted; value < sorted + count; value++) {
        if (value->second < 0) continue;
        for (; oldest < sorted + value->matching.from; oldest++)
            if (oldest->second >= 0) leave(runs, oldest->second, oldest->third);
        const qf_matches found =
            matches_inside(runs, sorted[value->second].matching, sorted[value->third].matching);
        total->in_two += found.in_two;
        total->in_three += found.in_three;
        enter(runs, value->second, value->third);
    }
}

static int32_t *take(int32_t **memory, size_t count)
{
    *memory += count;
    return *memory - count;
}

static queues empty_queues(const inside *runs, size_t count, int32_t **memory)
{
    queues all;
    all.second = take(memory, count);
    all.third = take(memory, count);
    all.oldest = take(memory, (size_t)runs->buckets);
    all.next = take(memory, (size_t)runs->buckets);
    for (int32_t bucket = 0; bucket < runs->buckets; bucket++)
        all.oldest[bucket] = all.next[bucket] = bucket * runs->size;
    return all;
}

bool qf_count_by_buckets(const qf_ranked *series, qf_matches *total)
{
    const size_t count = (size_t)series->count;
    const size_t levels = (size_t)series->levels + 1;
    inside runs = {.size = QF_MAX((int32_t)(BUCKET_PER_ROOT * sqrt(series->count)), SMALLEST_BUCKET)};
    runs.buckets = (series->count - 1) / runs.size + 1;
    const size_t width = (size_t)runs.buckets + 1;
    int32_t *const memory = calloc(5 * count + levels + (width + 4) * width, sizeof(int32_t));
    sorted_value *sorted = malloc(count * sizeof *sorted);
    const bool allocated = memory && sorted;
    if (allocated) {
        int32_t *rest = memory;
        int32_t *starts = take(&rest, levels);
        sort_values(series, starts, take(&rest, count), sorted);
        runs.by_second = empty_queues(&runs, count, &rest);
        runs.by_third = empty_queues(&runs, count, &rest);
        runs.tree = rest;
        sweep(&runs, sorted, series->count, total);
    }
    free(memory);
    free(sorted);
    return allocated;
}

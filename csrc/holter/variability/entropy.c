/* Exact counts without comparing all pairs, of which a day has five thousand million. The runs are sorted by
 * their first value, so each one's partners in that value are the runs just before it. */
#include <stdlib.h>

#include "variability.h"

/* Intervals counted in samples or milliseconds have few levels. A table of them pays for long series. */
#define MOST_TABLE_LEVELS 2048
#define LEAST_TABLE_COUNT 2000

typedef struct {
    int32_t *second, *third;
    int32_t *starts; /* [levels + 1]: of the runs with each first value */
} sorted_runs;

static void sort_runs(const qf_ranked *series, const sorted_runs *runs)
{
    const int32_t *x = series->ranks;
    const int count = series->count - 2;
    for (int i = 0; i < count; i++) runs->starts[x[i]]++;
    for (int level = 1; level <= series->levels; level++) runs->starts[level] += runs->starts[level - 1];
    for (int i = 0; i < count; i++) {
        const int32_t place = --runs->starts[x[i]];
        runs->second[place] = x[i + 1];
        runs->third[place] = x[i + 2];
    }
}

/* table[t][s] counts the partners whose second value is s and whose third matches t. Its last row counts
 * them whatever their third value. */
static void enter(const qf_ranked *series, int32_t *table, int32_t second, int32_t third, int32_t change)
{
    const int levels = series->levels;
    for (int t = series->lowest[third]; t <= series->highest[third]; t++)
        table[t * levels + second] += change;
    table[levels * levels + second] += change;
}

static int32_t matching(const qf_ranked *series, const int32_t *row, int32_t second)
{
    int32_t sum = 0;
    for (int s = series->lowest[second]; s <= series->highest[second]; s++) sum += row[s];
    return sum;
}

static void count_by_table(const qf_ranked *series, const sorted_runs *runs, int32_t *table,
                           qf_matches *total)
{
    const int levels = series->levels;
    int oldest = 0;
    for (int level = 0; level < levels; level++) {
        for (; oldest < runs->starts[series->lowest[level]]; oldest++)
            enter(series, table, runs->second[oldest], runs->third[oldest], -1);
        for (int i = runs->starts[level]; i < runs->starts[level + 1]; i++) {
            total->in_two += matching(series, table + levels * levels, runs->second[i]);
            total->in_three += matching(series, table + levels * runs->third[i], runs->second[i]);
            enter(series, table, runs->second[i], runs->third[i], 1);
        }
    }
}

bool qf_count_matches(const qf_ranked *series, qf_matches *total)
{
    *total = (qf_matches){0};
    if (series->levels > MOST_TABLE_LEVELS || series->count < LEAST_TABLE_COUNT)
        return qf_count_by_buckets(series, total);
    const size_t count = (size_t)series->count;
    const size_t rows = (size_t)series->levels + 1;
    int32_t *memory = calloc(2 * count + rows * rows, sizeof(int32_t));
    if (!memory) return false;
    const sorted_runs runs = {.second = memory, .third = memory + count, .starts = memory + 2 * count};
    sort_runs(series, &runs);
    count_by_table(series, &runs, runs.starts + rows, total);
    free(memory);
    return true;
}

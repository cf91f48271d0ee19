#include "block_types.h"

/* Dropped beats with no more than this between them are one episode. */
#define JOIN_S 5.0
/* So many intervals in a row, each with one blocked P wave, are 2:1 block. */
#define TWO_TO_ONE_INTERVALS 2
/* An interval with two of them is at least this many sinus cycles long. */
#define HIGH_GRADE_CYCLES 2.3
/* The PR interval after a dropped beat is at least this much shorter than before it in Wenckebach's type, */
#define WENCKEBACH_MS 30
/* and no more than this in Mobitz II, */
#define MOBITZ_MS 14
/* where the sinus node does not slow down either, as it does when the vagus blocks a beat. */
#define MOBITZ_SLOWING 1.12

typedef struct {
    const qf_examined_interval *rows;
    const uint8_t *states;
    size_t count;
    double fs;
} judged_rows;

/* Dropped beats that are near each other, and what their PR intervals say. */
typedef struct {
    size_t first, last;
    int drops;
    int votes[QF_BLOCK_TYPES];
} drop_chain;

static bool follows(const judged_rows *record, size_t row)
{
    return row > 0 && row < record->count && record->rows[row - 1].end == record->rows[row].start;
}

static double length_of(const qf_examined_interval *row)
{
    return (double)(row->end - row->start);
}

/* Whether an interval has two or more blocked P waves, beyond doubt. */
static bool is_high_grade(const judged_rows *record, size_t row)
{
    const qf_examined_interval *drop = record->rows + row;
    const bool after_sinus = follows(record, row) && record->states[row - 1] == QF_CONDUCTS;
    if (after_sinus && length_of(drop) < HIGH_GRADE_CYCLES * length_of(drop - 1)) return false;
    return drop->clearly_blocked > 1 || drop->blocked > 3;
}

/* It takes two conducted beats before a dropped one, and one after it, each with a clear P wave. */
static qf_block_type type_of_drop(const judged_rows *record, size_t row)
{
    if (!follows(record, row) || record->states[row - 1] != QF_CONDUCTS) return QF_BLOCK_UNTYPED;
    const qf_examined_interval *drop = record->rows + row;
    if (!drop->pr_ms || !drop[-1].pr_ms) return QF_BLOCK_UNTYPED;
    const int shortening_ms = drop[-1].pr_ms - drop->pr_ms;
    if (shortening_ms >= WENCKEBACH_MS) return QF_WENCKEBACH;
    if (!follows(record, row - 1) || !drop[-2].pr_ms) return QF_BLOCK_UNTYPED;
    const int lengthening_ms = drop[-1].pr_ms - drop[-2].pr_ms;
    const bool constant =
        QF_MAX(shortening_ms, lengthening_ms) <= MOBITZ_MS && shortening_ms >= -WENCKEBACH_MS;
    return constant && length_of(drop) <= 2 * MOBITZ_SLOWING * length_of(drop - 1) ? QF_MOBITZ_2
                                                                                   : QF_BLOCK_UNTYPED;
}

/* Mobitz II is not named beside Wenckebach's type, of which it is then a long cycle. */
static qf_block_type type_of_chain(const drop_chain *chain)
{
    const int *votes = chain->votes;
    if (2 * votes[QF_MOBITZ_2] >= chain->drops && 8 * votes[QF_WENCKEBACH] < votes[QF_MOBITZ_2])
        return QF_MOBITZ_2;
    if (3 * votes[QF_WENCKEBACH] >= chain->drops) return QF_WENCKEBACH;
    return QF_BLOCK_UNTYPED;
}

static bool add_span(const judged_rows *record, size_t first, size_t last, qf_span_list *list)
{
    const qf_time_span span = {(double)record->rows[first].start / record->fs,
                               (double)record->rows[last].end / record->fs};
    return qf_span_add(list, span, 0);
}

static bool close_chain(const judged_rows *record, drop_chain *open, qf_span_list *spans)
{
    const drop_chain closed = *open;
    *open = (drop_chain){0};
    return !closed.drops || add_span(record, closed.first, closed.last, spans + type_of_chain(&closed));
}

/* Blocked intervals in a row. Each with several blocked P waves is high-grade block, and so are all of them
 * if that is a good part. */
static bool add_run(const judged_rows *record, size_t first, size_t last, qf_span_list *spans)
{
    size_t high = 0;
    for (size_t row = first; row <= last; row++) high += is_high_grade(record, row);
    if (3 * high > last - first) return add_span(record, first, last, spans + QF_HIGH_GRADE);
    for (size_t row = first; row <= last; row++) {
        const qf_block_type type = is_high_grade(record, row) ? QF_HIGH_GRADE : QF_TWO_TO_ONE;
        if (!add_span(record, row, row, spans + type)) return false;
    }
    return true;
}

bool qf_type_second_degree(const qf_examined_intervals *examined, const uint8_t *states, double fs,
                           qf_span_list spans[QF_BLOCK_TYPES])
{
    const judged_rows record = {examined->rows, states, examined->count, fs};
    drop_chain open = {0};
    for (size_t row = 0; row < record.count; row++) {
        const bool breaks = !follows(&record, row) || states[row] > QF_SECOND_DEGREE ||
                            (double)(record.rows[row].start - record.rows[open.last].end) > JOIN_S * fs;
        if (breaks && !close_chain(&record, &open, spans)) return false;
        if (states[row] != QF_SECOND_DEGREE) continue;
        const size_t first = row;
        while (follows(&record, row + 1) && states[row + 1] == QF_SECOND_DEGREE) row++;
        if (row - first + 1 >= TWO_TO_ONE_INTERVALS || is_high_grade(&record, row)) {
            if (!close_chain(&record, &open, spans) || !add_run(&record, first, row, spans)) return false;
            continue;
        }
        if (open.drops++ == 0) open.first = row;
        open.last = row;
        open.votes[type_of_drop(&record, row)]++;
    }
    return close_chain(&record, &open, spans);
}

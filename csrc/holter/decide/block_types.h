/* Joins the intervals of second-degree block into spans, and names the type of each. */
#ifndef QF_DECIDE_BLOCK_TYPES_H
#define QF_DECIDE_BLOCK_TYPES_H

#include "holter/evidence/conduction/follower.h"
#include "holter/verdicts.h"

/* `states` has a qf_conduction_state for each row, or more than any for one that does not count. Returns
 * false if memory runs out. */
bool qf_type_second_degree(const qf_examined_intervals *examined, const uint8_t *states, double fs,
                           qf_span_list spans[QF_BLOCK_TYPES]);

#endif

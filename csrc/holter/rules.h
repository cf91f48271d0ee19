/* The hand-written rules that stand beside the decoder. training/ablate.py switches off one at a time. */
#ifndef QF_HOLTER_RULES_H
#define QF_HOLTER_RULES_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
#define QF_RULE(name) QF_RULE_##name,
#include "rules.inc"
#undef QF_RULE
    QF_RULES
} qf_rule;

/* A bit a rule. It holds for the whole process, and is 0 outside ablation. */
extern uint64_t qf_rules_off;

static inline bool qf_rule_on(qf_rule rule)
{
    return !(qf_rules_off >> rule & 1);
}

/* The index-th rule's name; then NULL. */
const char *qf_rule_name(int index);

#endif

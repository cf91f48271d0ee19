#include "rules.h"

#include <stddef.h>

uint64_t qf_rules_off;

const char *qf_rule_name(int index)
{
    static const char *const NAMES[] = {
#define QF_RULE(name) #name,
#include "rules.inc"
#undef QF_RULE
        NULL};
    return index >= 0 && index < QF_RULES ? NAMES[index] : NULL;
}

/* A row a rule: QF_RULE(NAME) defines QF_RULE_NAME. */

/* The signal */

/* The labels */

/* Block */

/* The rhythm */

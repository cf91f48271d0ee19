/* A row a rule: QF_RULE(NAME) defines QF_RULE_NAME. */

/* The signal */

/* The labels */
QF_RULE(LASTING_SHAPE)
QF_RULE(WATCHED_TACHYCARDIA)

/* Block */

/* The rhythm */

#include "holter/decide/signal.h"
#define QF_LONGEST_STRIP_S QF_LONGEST_SHORT_S

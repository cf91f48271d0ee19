#include "holter/evidence/atria/steps.h"

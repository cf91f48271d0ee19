#include "evidence/shapes/leads.h"

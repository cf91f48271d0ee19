#include "holter/decide/rhythm.h"

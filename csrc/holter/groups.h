#include "evidence/shapes/groups.h"

#include "evidence/shapes/vectors.h"

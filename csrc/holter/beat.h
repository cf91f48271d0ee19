#include "evidence/shapes/beat.h"

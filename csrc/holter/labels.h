#include "evidence/shapes/labels.h"

#include "evidence/shapes/window.h"

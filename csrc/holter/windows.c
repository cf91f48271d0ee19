#include <math.h>

#include "holter.h"

/* Each row is the one before with a value taken out and another put in, both without a branch. */
void qf_sort_windows(const float *restrict x, int count, int width, float *restrict out)
{
    float rest[QF_WIDEST_WINDOW + 1], sorted[QF_WIDEST_WINDOW + 1];
    for (int j = 0; j <= width; j++) sorted[j] = INFINITY;
    rest[0] = -INFINITY;
    for (ptrdiff_t i = 1 - width; i < count; i++) {
        const float leaving = i > 0 ? x[i - 1] : INFINITY, coming = x[i + width - 1];
        for (int j = 0; j < width; j++) {
            const float here = sorted[j], next = sorted[j + 1];
            rest[j + 1] = here < leaving ? here : next;
        }
        for (int j = 0; j < width; j++) {
            const float least = QF_MAX(rest[j], coming);
            sorted[j] = QF_MIN(rest[j + 1], least);
        }
        for (int j = 0; i >= 0 && j < width; j++) out[i * width + j] = sorted[j];
    }
}

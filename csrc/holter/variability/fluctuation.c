#include <math.h>

#include "variability.h"

/* Boxes that are summed side by side, since each one's sums wait for themselves. */
#define LANES 4

/* The squared residue of a line's fit, summed over `count` boxes in a row. */
static inline double residue_of(const double *profile, int box, int count)
{
    double sum[LANES] = {0};
    double squares[LANES] = {0};
    double sum_of_sums[LANES] = {0};
    for (int i = 1; i < box; i++) {
        for (int lane = 0; lane < count; lane++) {
            const double y = profile[lane * box + i] - profile[lane * box];
            sum[lane] += y;
            squares[lane] += y * y;
            sum_of_sums[lane] += sum[lane];
        }
    }
    const double middle = (box - 1) / 2.0;
    const double per_value = 1.0 / box;
    const double per_time_square = 12 / (box * ((double)box * box - 1));
    double residue = 0;
    for (int lane = 0; lane < count; lane++) {
        const double moment =
            (box - middle) * sum[lane] - sum_of_sums[lane]; /* the sum of (i - middle) * y */
        residue += squares[lane] - sum[lane] * sum[lane] * per_value - moment * moment * per_time_square;
    }
    return residue;
}

double qf_fluctuation(const double *profile, int64_t n, int box)
{
    const int64_t boxes = n / box;
    double residue = 0;
    int64_t done = 0;
    for (; done + LANES <= boxes; done += LANES) residue += residue_of(profile + done * box, box, LANES);
    for (; done < boxes; done++) residue += residue_of(profile + done * box, box, 1);
    return residue > 0 ? sqrt(residue / (double)(boxes * box)) : 0;
}

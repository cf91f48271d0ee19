#include "heartbeat.h"

/* A beat repeats one of its group that is this near, if their slopes differ this little in some lead. */
#define FURTHEST_TWIN 4
#define TWIN_DISTANCE 0.04f
/* So many repeats among so many beats prove a heart. */
#define PROOF_REPEATS 6
#define PROOF_BEATS 10
#define BESIDE_QRS 24 /* samples of a shape */
#define LARGEST_CHANGE 10.0f

static bool are_twins(const float *a, const float *b)
{
    float slopes_a[QF_QRS_LENGTH];
    float slopes_b[QF_QRS_LENGTH];
    qf_slopes(a + QF_QRS_START, QF_QRS_LENGTH, slopes_a);
    qf_slopes(b + QF_QRS_START, QF_QRS_LENGTH, slopes_b);
    const float energies =
        qf_dot(slopes_a, slopes_a, QF_QRS_LENGTH) + qf_dot(slopes_b, slopes_b, QF_QRS_LENGTH);
    return 2 * qf_dot(slopes_a, slopes_b, QF_QRS_LENGTH) > (1 - TWIN_DISTANCE) * energies;
}

static bool repeats_a_beat(qf_window *window, int64_t number)
{
    const int back = qf_window_beat(window, number)->to_earlier_kin;
    if (back == 0 || back > FURTHEST_TWIN) return false;
    for (int l = 0; l < QF_SHAPE_LEADS; l++)
        if (are_twins(qf_window_shape(window, number)->lead[l],
                      qf_window_shape(window, number - back)->lead[l]))
            return true;
    return false;
}

static void add_squashed(float sums[QF_CHANGE_SCALES], float change)
{
    static const float SCALES[QF_CHANGE_SCALES] = {0.01f, 0.06f, 0.4f};
    for (int i = 0; i < QF_CHANGE_SCALES; i++) sums[i] += change / (change + SCALES[i]);
}

/* The energy of the difference between two beats' slopes in a part of their shapes, over that of their QRS.
 */
static float least_change(const qf_shape *a, const qf_shape *b, int start, int length)
{
    float least = LARGEST_CHANGE;
    for (int l = 0; l < QF_SHAPE_LEADS; l++) {
        float difference[QF_SHAPE];
        float slopes[QF_SHAPE];
        qf_slopes(a->lead[l] + QF_QRS_START, QF_QRS_LENGTH, slopes);
        qf_slopes(b->lead[l] + QF_QRS_START, QF_QRS_LENGTH, slopes + QF_QRS_LENGTH);
        const float qrs = qf_dot(slopes, slopes, 2 * QF_QRS_LENGTH);
        for (int i = 0; i <= length; i++) difference[i] = a->lead[l][start + i] - b->lead[l][start + i];
        qf_slopes(difference, length, slopes);
        const float change = qf_dot(slopes, slopes, length);
        if (change < least * qrs) least = change / qrs;
    }
    return least;
}

static void add_changes(qf_beat_changes *sums, const qf_shape *a, const qf_shape *b)
{
    add_squashed(sums->qrs, least_change(a, b, QF_QRS_START, QF_QRS_LENGTH));
    add_squashed(sums->before_qrs, least_change(a, b, QF_QRS_START - BESIDE_QRS, BESIDE_QRS));
    add_squashed(sums->after_qrs, least_change(a, b, QF_QRS_START + QF_QRS_LENGTH, BESIDE_QRS));
}

bool qf_heartbeat_add(qf_heartbeat *heart, qf_window *window, double fs)
{
    const int64_t number = window->arrived - 1;
    if (number > 0 && (double)qf_window_beat(window, number)->sample < QF_LONGEST_SHORT_S * fs)
        add_changes(&heart->changes, qf_window_shape(window, number), qf_window_shape(window, number - 1));
    const bool repeated = repeats_a_beat(window, number);
    heart->repeats = heart->repeats << 1 | repeated;
    heart->count += (int)repeated - (int)(heart->repeats >> PROOF_BEATS & 1);
    if (heart->count < PROOF_REPEATS) return true;
    const qf_recent_beat *first = qf_window_beat(window, qf_window_clamp(window, number - PROOF_BEATS));
    const qf_time_span span = {(double)first->sample / fs,
                               (double)qf_window_beat(window, number)->sample / fs};
    return qf_span_add(&heart->proven, span, 0);
}

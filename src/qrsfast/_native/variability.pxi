from libc.stdint cimport uint8_t


cdef extern from "holter/variability/variability.h" nogil:
    ctypedef struct qf_ranked:
        const int32_t *ranks
        int count
        const int32_t *lowest
        const int32_t *highest
        int levels

    ctypedef struct qf_matches:
        int64_t in_two, in_three

    ctypedef struct qf_intervals:
        const double *rr_ms
        const uint8_t *normal
        int64_t count

    ctypedef struct qf_turbulence:
        int64_t beats
        double onset
        double after_ms[15]

    bint qf_interval_spectrum(const double *ends, const double *nn_ms, const double *values_ms, int n,
                              double window, double longest_filled, int count, double *power)
    double qf_fluctuation(const double *profile, int64_t n, int box)
    bint qf_count_matches(const qf_ranked *series, qf_matches *total)
    qf_turbulence qf_sum_turbulence(const qf_intervals *series, const uint8_t *ends_in_v)
    int64_t qf_sum_deceleration(const qf_intervals *series, double *sum_ms)


def interval_spectrum(const double[::1] ends, const double[::1] nn_ms, const double[::1] values_ms,
                      double window, double longest_filled, int count):
    """The power at 1 to `count` cycles a window."""
    if not ends.shape[0] == nn_ms.shape[0] == values_ms.shape[0] or ends.shape[0] < 2 or count < 1:
        raise ValueError("a spectrum needs a frequency, and two intervals with their ends")
    power = np.empty(count)
    cdef double[::1] out = power
    cdef bint done
    with nogil:
        done = qf_interval_spectrum(&ends[0], &nn_ms[0], &values_ms[0], <int>ends.shape[0], window, longest_filled,
                                    count, &out[0])
    check(QF_OK if done else QF_NO_MEMORY)
    return power


def fluctuations(const double[::1] profile, int smallest, int largest):
    """F(n) of detrended fluctuation analysis for each box from `smallest` to `largest`."""
    if not 3 <= smallest <= largest <= profile.shape[0]:
        raise ValueError("the boxes do not fit the profile")
    found = np.empty(largest - smallest + 1)
    cdef double[::1] out = found
    cdef int box
    with nogil:
        for box in range(smallest, largest + 1):
            out[box - smallest] = qf_fluctuation(&profile[0], profile.shape[0], box)
    return found


def count_matches(const int32_t[::1] ranks, const int32_t[::1] lowest, const int32_t[::1] highest):
    """The pairs of runs that match in two values and in three. The caller vouches for the ranks."""
    if ranks.shape[0] < 3 or not lowest.shape[0] or lowest.shape[0] != highest.shape[0]:
        raise ValueError("counting matches needs three values, and two limits for each level")
    cdef qf_ranked series = qf_ranked(&ranks[0], <int>ranks.shape[0], &lowest[0], &highest[0], <int>lowest.shape[0])
    cdef qf_matches total
    cdef bint done
    with nogil:
        done = qf_count_matches(&series, &total)
    check(QF_OK if done else QF_NO_MEMORY)
    return total.in_two, total.in_three


def turbulence_sums(const double[::1] rr_ms, const uint8_t[::1] normal, const uint8_t[::1] ends_in_v):
    """The V beats that suit heart rate turbulence, the sum of their onsets, and those of the intervals after them."""
    if not 0 < rr_ms.shape[0] == normal.shape[0] == ends_in_v.shape[0]:
        raise ValueError("turbulence needs intervals, and two flags for each")
    cdef qf_intervals series = qf_intervals(&rr_ms[0], &normal[0], rr_ms.shape[0])
    cdef qf_turbulence sums = qf_sum_turbulence(&series, &ends_in_v[0])
    return sums.beats, sums.onset, np.array(sums.after_ms)


def deceleration_sum(const double[::1] rr_ms, const uint8_t[::1] normal):
    """The anchors of deceleration capacity, and the sum of its formula over them."""
    if not 0 < rr_ms.shape[0] == normal.shape[0]:
        raise ValueError("deceleration needs intervals, and a flag for each")
    cdef qf_intervals series = qf_intervals(&rr_ms[0], &normal[0], rr_ms.shape[0])
    cdef double sum_ms = 0
    cdef int64_t anchors = qf_sum_deceleration(&series, &sum_ms)
    return anchors, sum_ms

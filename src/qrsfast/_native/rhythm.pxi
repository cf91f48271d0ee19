# The rhythm model without a signal, for databases that hold only beats.

from libc.stdlib cimport free
from libc.string cimport memset


cdef extern from "holter/decide/rhythm.h" nogil:
    ctypedef struct qf_rhythm_evidence:
        double fs, duration_s
        size_t count
        const int64_t *sample
        char *label
        const qf_assessment *assessment

    bint qf_rhythm_decide(const qf_kernels *k, const qf_rhythm_evidence *evidence, qf_span_list *af,
                          qf_rhythm *rhythm)


def rhythm_of_intervals(const int64_t[::1] peaks, double fs):
    """The labels (N or S, as bytes) and the AF spans in seconds of beats whose P waves are not known."""
    if peaks.shape[0] < 2 or not fs > 0 or np.any(np.diff(peaks) <= 0):
        raise ValueError("pass two or more ascending peaks, and a rate above 0")
    labels = np.full(peaks.shape[0], ord("N"), np.uint8)
    cdef unsigned char[::1] letters = labels
    cdef qf_assessment nothing_unreadable
    cdef qf_rhythm_evidence evidence
    cdef qf_span_list af
    cdef qf_rhythm unused
    cdef bint done
    memset(&nothing_unreadable, 0, sizeof(nothing_unreadable))
    memset(&evidence, 0, sizeof(evidence))
    memset(&af, 0, sizeof(af))
    evidence.fs = fs
    evidence.count = peaks.shape[0]
    evidence.duration_s = peaks[evidence.count - 1] / fs
    evidence.sample = &peaks[0]
    evidence.label = <char *>&letters[0]
    evidence.assessment = &nothing_unreadable
    with nogil:
        done = qf_rhythm_decide(kernels, &evidence, &af, &unused)
    try:
        check(QF_OK if done else QF_NO_MEMORY)
        return labels.view("S1"), copied_spans(af)
    finally:
        free(af.spans)

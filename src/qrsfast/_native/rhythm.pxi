# The rhythm model without a signal: for databases that hold only beats, and for fitting its costs.

from libc.stdlib cimport free
from libc.string cimport memset


cdef extern from "holter/decide/rhythm.h" nogil:
    ctypedef struct qf_atrial_beats:
        double fs
        size_t count
        const int64_t *sample
        const char *label

    ctypedef struct qf_rhythm_evidence:
        double duration_s
        qf_atrial_beats beats

    bint qf_rhythm_decide(const qf_kernels *k, const qf_rhythm_evidence *evidence, char *label,
                          qf_span_list *af, qf_span_list *flutter, qf_rhythm *rhythm)


cdef extern from "holter/decide/rhythm_path.h" nogil:
    ctypedef struct qf_rhythm_step:
        pass

    ctypedef struct qf_rhythm_costs:
        pass

    ctypedef struct qf_rhythm_path:
        pass

    bint qf_rhythm_path_start(qf_rhythm_path *path, const qf_rhythm_costs *costs, size_t most_steps)
    void qf_rhythm_path_step(qf_rhythm_path *path, const qf_rhythm_step *step, int64_t position)
    void qf_rhythm_path_finish(qf_rhythm_path *path, unsigned char *states)


def decode_rhythm(const float[:, ::1] steps, const int64_t[::1] edges, const float[::1] costs):
    """The state at each step of several recordings, each of which lies between two edges."""
    if steps.shape[1] * sizeof(float) != sizeof(qf_rhythm_step):
        raise ValueError("each row must be a qf_rhythm_step")
    if costs.shape[0] * sizeof(float) != sizeof(qf_rhythm_costs):
        raise ValueError("the costs must be a qf_rhythm_costs")
    if np.any(np.diff(edges, prepend=0, append=steps.shape[0]) < 0):
        raise ValueError("the edges must ascend within the steps")
    found = np.zeros(steps.shape[0] + 1, np.uint8)
    cdef unsigned char[::1] states = found
    cdef qf_rhythm_path path
    cdef int64_t i, at
    for i in range(edges.shape[0] - 1):
        if not qf_rhythm_path_start(&path, <const qf_rhythm_costs *>&costs[0], edges[i + 1] - edges[i]):
            raise MemoryError
        for at in range(edges[i], edges[i + 1]):
            qf_rhythm_path_step(&path, <const qf_rhythm_step *>&steps[at, 0], at)
        qf_rhythm_path_finish(&path, &states[edges[i]])
    return found[: steps.shape[0]]


def rhythm_of_intervals(const int64_t[::1] peaks, double fs):
    """The labels (N or S, as bytes) and the AF spans in seconds of beats whose P waves are not known."""
    if peaks.shape[0] < 2 or not fs > 0 or np.any(np.diff(peaks) <= 0):
        raise ValueError("pass two or more ascending peaks, and a rate above 0")
    labels = np.full(peaks.shape[0], ord("N"), np.uint8)
    cdef unsigned char[::1] letters = labels
    cdef qf_rhythm_evidence evidence
    cdef qf_span_list af, flutter
    cdef qf_rhythm unused
    cdef bint done
    memset(&evidence, 0, sizeof(evidence))
    memset(&af, 0, sizeof(af))
    memset(&flutter, 0, sizeof(flutter))
    evidence.duration_s = peaks[peaks.shape[0] - 1] / fs
    evidence.beats.fs = fs
    evidence.beats.count = peaks.shape[0]
    evidence.beats.sample = &peaks[0]
    evidence.beats.label = <char *>&letters[0]
    with nogil:
        done = qf_rhythm_decide(kernels, &evidence, <char *>&letters[0], &af, &flutter, &unused)
    try:
        check(QF_OK if done else QF_NO_MEMORY)
        return labels.view("S1"), copied_spans(af)
    finally:
        free(af.spans)
        free(flutter.spans)

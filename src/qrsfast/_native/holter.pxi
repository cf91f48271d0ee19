cdef extern from "holter/pass.h" nogil:
    ctypedef struct qf_time_span:
        double start, end

    ctypedef struct qf_span_list:
        qf_time_span *spans
        size_t count

    ctypedef struct qf_assessment:
        float *quality
        size_t seconds

    ctypedef enum qf_rhythm:
        pass

    ctypedef struct qf_averaged_beat:
        pass

    ctypedef struct qf_trend_points:
        size_t count
        qf_averaged_beat *beats
        float *st_levels

    ctypedef struct qf_sample_list:
        int64_t *samples
        size_t count

    ctypedef struct qf_conduction:
        qf_sample_list blocked_p

    ctypedef struct qf_findings:
        size_t count
        qf_assessment assessment
        qf_conduction conduction
        qf_rhythm rhythm
        qf_trend_points waves

    ctypedef struct qf_named_column:
        const char *name
        size_t item_size
        const void *items

    ctypedef struct qf_named_spans:
        const char *kind
        const char *detail
        qf_span_list list

    bint qf_findings_column(const qf_findings *findings, size_t index, qf_named_column *out)
    bint qf_findings_spans(const qf_findings *findings, size_t index, qf_named_spans *out)

    ctypedef struct qf_pass:
        pass

    qf_status qf_pass_create(double fs, int leads, const qf_kernels *k, qf_pass **out)
    qf_status qf_pass_push(qf_pass *holter, qf_column first, ptrdiff_t lead_stride, int64_t n)
    qf_status qf_pass_flush(qf_pass *holter)
    const qf_findings *qf_pass_findings(const qf_pass *holter)
    void qf_pass_destroy(qf_pass *holter)


cdef extern from "holter/rules.h":
    unsigned long long qf_rules_off
    const char *qf_rule_name(int index)


# In the order of qf_rhythm.
RHYTHMS = ("sinus", "af", "other", "unreadable")
AVERAGED_BEAT = np.dtype([("beats", "i8", 12), ("rr_s", "f4"), ("marks_s", "f4", 7)])
assert AVERAGED_BEAT.itemsize == sizeof(qf_averaged_beat)


def rule_names():
    names = []
    while qf_rule_name(len(names)):
        names.append(qf_rule_name(len(names)).decode())
    return names


def switch_rules_off(names):
    """For ablation. It holds for the whole process, and switches all others on."""
    global qf_rules_off
    qf_rules_off = sum({1 << rule_names().index(name) for name in names})


cdef bytearray copied_bytes(const void *items, size_t size):
    return bytearray((<const char *>items)[:size] if size else b"")


cdef copied(const void *items, size_t count, dtype):
    """A writable array of C's items."""
    dtype = np.dtype(dtype)
    return np.frombuffer(copied_bytes(items, count * dtype.itemsize), dtype)


cdef copied_spans(qf_span_list spans):
    return copied(spans.spans, 2 * spans.count, np.float64).reshape(-1, 2)


cdef dict beat_table(const qf_findings *found):
    cdef qf_named_column column
    columns = {}
    while qf_findings_column(found, len(columns), &column):
        columns[column.name.decode()] = copied_bytes(column.items, found.count * column.item_size)
    return columns


cdef list span_table(const qf_findings *found):
    cdef qf_named_spans named
    lists = []
    while qf_findings_spans(found, len(lists), &named):
        spans = copied_spans(named.list) if named.list.count else ()
        lists.append((named.kind.decode(), named.detail.decode(), spans))
    return lists


cdef class Pass:
    """The Holter analysis of one recording, for one thread at a time."""

    cdef qf_pass *holter
    cdef int leads

    def __cinit__(self, double fs, int leads):
        self.leads = leads
        check(qf_pass_create(fs, leads, kernels, &self.holter))

    def __dealloc__(self):
        qf_pass_destroy(self.holter)

    def push(self, samples):
        """Takes (n, leads) samples of int16, float32 or float64."""
        cdef int64_t n = samples.shape[0]
        cdef ptrdiff_t lead_stride = samples.strides[1]
        cdef qf_column first = first_lead(samples) if n else qf_column(NULL, QF_INT16, 0)
        cdef qf_status status
        if samples.shape[1] != self.leads:
            raise ValueError(f"this pass takes chunks of shape (n, {self.leads}), not {samples.shape}")
        with nogil:
            status = qf_pass_push(self.holter, first, lead_stride, n)
        check(status)

    def waves(self):
        """After the flush: the averaged beats, and the ST level of each lead in each."""
        cdef qf_trend_points points = qf_pass_findings(self.holter).waves
        levels = copied(points.st_levels, points.count * self.leads, np.float32)
        return copied(points.beats, points.count, AVERAGED_BEAT), levels.reshape(-1, self.leads)

    def flush(self):
        """Ends the recording, and returns what `Findings.of_pass` takes."""
        cdef qf_status status
        with nogil:
            status = qf_pass_flush(self.holter)
        check(status)
        cdef const qf_findings *found = qf_pass_findings(self.holter)
        cdef qf_sample_list blocked_p = found.conduction.blocked_p
        return {
            "beats": beat_table(found),
            "spans": span_table(found),
            "quality": copied(found.assessment.quality, found.assessment.seconds, np.float32),
            "blocked_p": copied(blocked_p.samples, blocked_p.count, np.int64),
            "rhythm": RHYTHMS[<int>found.rhythm],
        }

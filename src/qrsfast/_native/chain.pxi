CHAIN = np.dtype([("planes", "u8", (QF_CHAIN_PLANES, QF_CHAIN_WORDS)), ("words", "i4"), ("own", "i4")])
assert CHAIN.itemsize == sizeof(qf_chain)


def chain_encode(const float[:, ::1] windows, int lag, float threshold):
    if lag < 1 or not 0 <= windows.shape[1] - lag - 1 <= QF_CHAIN_STEPS:
        raise ValueError(f"a chain code has at most {QF_CHAIN_STEPS} steps")
    codes = np.empty(windows.shape[0], CHAIN)
    cdef int64_t[::1] words = codes.view(np.int64)
    cdef Py_ssize_t i
    with nogil:
        for i in range(windows.shape[0]):
            kernels.chain_encode(&windows[i, 0], <int>windows.shape[1], lag, threshold, <qf_chain *>&words[0] + i)
    return codes


cdef bint moves(const qf_chain *code) noexcept nogil:
    cdef uint64_t any = 0
    cdef int p, w
    for p in range(QF_FAR):
        for w in range(QF_CHAIN_WORDS):
            any |= code.planes[p][w]
    return any != 0


def chain_scores(template, codes, bint raw):
    """The scores of contiguous CHAIN records against one, over the larger own score unless raw; NaN where either has no shape."""
    if template.dtype != CHAIN or codes.dtype != CHAIN or not 0 <= template["words"].item() <= QF_CHAIN_WORDS:
        raise TypeError("pass the codes that encode returns")
    cdef const int64_t[::1] one = template.view(np.int64), many = codes.view(np.int64)
    scores = np.empty(codes.size)
    cdef double[::1] out = scores
    cdef const qf_chain *a = <const qf_chain *>&one[0]
    cdef const qf_chain *b = <const qf_chain *>&many[0]
    cdef Py_ssize_t i
    with nogil:
        for i in range(out.shape[0]):
            if not a.own or not (b[i].own or moves(b + i)):
                out[i] = NAN
            elif raw:
                out[i] = kernels.chain_score(a, b + i)
            else:
                out[i] = kernels.chain_score(a, b + i) / <double>max(a.own, b[i].own)
    return scores

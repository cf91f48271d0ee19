"""Binding of csrc/io."""

from cython cimport floating
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t


cdef extern from "io/unpack.h" nogil:
    ctypedef struct qf_packing:
        int format
        size_t first, stride
        double baseline, gain

    long qf_unpack_f32(const uint8_t *, size_t, const qf_packing *, float *, size_t)
    long qf_unpack_f64(const uint8_t *, size_t, const qf_packing *, double *, size_t)
    long qf_unpack_i16(const uint8_t *, size_t, const qf_packing *, int16_t *, size_t)
    enum: QF_UNPACK_GAP


cdef extern from "io/rows.h" nogil:
    ctypedef struct qf_row_layout:
        char delimiter
        size_t width
        const char *marks

    void qf_parse_rows(const char *, size_t, const qf_row_layout *, double *, uint8_t *, size_t)


cdef extern from "io/huffman.h" nogil:
    ctypedef struct qf_huffman_node:
        pass

    size_t qf_huffman_decode(const uint8_t *, size_t, const qf_huffman_node *, int64_t *, size_t)


cdef long fill(const uint8_t[::1] data, const qf_packing *packing, floating[::1] out) noexcept:
    with nogil:
        if floating is float:
            return qf_unpack_f32(&data[0], data.shape[0], packing, &out[0], out.shape[0])
        else:
            return qf_unpack_f64(&data[0], data.shape[0], packing, &out[0], out.shape[0])


def unpack(const uint8_t[::1] data, int format, size_t first, size_t stride, double baseline, double gain, out):
    """Fill a contiguous float32 or float64 array with every stride-th sample of data, from first on.

    Returns the sum of those samples as they are stored, modulo 65,536.
    """
    cdef qf_packing packing = qf_packing(format, first, stride, baseline, gain)
    checksum = fill[float](data, &packing, out) if out.itemsize == 4 else fill[double](data, &packing, out)
    if checksum < 0:
        raise ValueError(f"{data.shape[0]} bytes do not hold the samples asked for in format {format}")
    return checksum


def unpack_stored(const uint8_t[::1] data, int format, size_t first, size_t stride, int16_t[::1] out):
    """As `unpack`, with the values as they are stored. The result is negative if one marks a gap."""
    cdef qf_packing packing = qf_packing(format, first, stride, 0, 1)
    cdef long checksum
    with nogil:
        checksum = qf_unpack_i16(&data[0], data.shape[0], &packing, &out[0], out.shape[0])
    if checksum < 0 and checksum != QF_UNPACK_GAP:
        raise ValueError(f"{data.shape[0]} bytes do not hold the samples asked for in format {format}")
    return checksum


def decode_huffman(const uint8_t[::1] data, const int32_t[:, ::1] nodes, int64_t[::1] out):
    """Fill out as far as data goes, and return how far that is. The caller vouches for the nodes."""
    if not nodes.shape[0] or nodes.shape[1] != 3:
        raise ValueError("a node is three numbers")
    if not data.shape[0] or not out.shape[0]:
        return 0
    return qf_huffman_decode(&data[0], data.shape[0], <const qf_huffman_node *>&nodes[0, 0], &out[0], out.shape[0])


def parse_rows(bytes text, char delimiter, bytes marks, double[:, ::1] out, uint8_t[::1] odd):
    """Fill a row of out, and an element of odd, from each line of text."""
    if out.shape[0] != odd.shape[0] or out.shape[1] != len(marks.replace(b" ", b"")):
        raise ValueError("out needs a row a line and a column a mark")
    cdef qf_row_layout layout = qf_row_layout(delimiter, len(marks), marks)
    cdef const char *characters = text
    cdef size_t size = len(text)
    with nogil:
        qf_parse_rows(characters, size, &layout, &out[0, 0], &odd[0], odd.shape[0])

"""Binding of csrc/io/unpack.h."""

from cython cimport floating
from libc.stdint cimport uint8_t


cdef extern from "io/unpack.h" nogil:
    ctypedef struct qf_packing:
        int format
        size_t first, stride
        double baseline, gain

    int qf_unpack_f32(const uint8_t *, size_t, const qf_packing *, float *, size_t)
    int qf_unpack_f64(const uint8_t *, size_t, const qf_packing *, double *, size_t)


cdef int fill(const uint8_t[::1] data, const qf_packing *packing, floating[::1] out) noexcept:
    with nogil:
        if floating is float:
            return qf_unpack_f32(&data[0], data.shape[0], packing, &out[0], out.shape[0])
        else:
            return qf_unpack_f64(&data[0], data.shape[0], packing, &out[0], out.shape[0])


def unpack(const uint8_t[::1] data, int format, size_t first, size_t stride, double baseline, double gain, out):
    """Fill a contiguous float32 or float64 array with every stride-th sample of data, from first on."""
    cdef qf_packing packing = qf_packing(format, first, stride, baseline, gain)
    if fill[float](data, &packing, out) if out.itemsize == 4 else fill[double](data, &packing, out):
        raise ValueError(f"{data.shape[0]} bytes do not hold the samples asked for in format {format}")

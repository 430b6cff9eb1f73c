"""Builds a matrix from rows that are worked out once for each key."""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .._docs.arrays cimport address, new_array
from .._core.key_map cimport KeyMap

cdef enum:
    MAX_ROWS = 130000


cdef class RowCache:
    cdef Py_ssize_t width
    cdef KeyMap starts
    cdef vector[uint32_t] rows

    def __init__(self, Py_ssize_t width):
        self.width = width

    def __reduce__(self):
        return RowCache, (self.width,)

    def matrix(self, keys, make_row):
        """uint32 [keys, width]. `make_row(i)` gives the row of `keys[i]` when that key is new."""
        cdef Py_ssize_t index, count = len(keys), width = self.width
        cdef const uint64_t* wanted = <uint64_t*>address(keys, "uint64", count)
        matrix = new_array("uint32", count, width)
        cdef uint32_t* cells = <uint32_t*>address(matrix, "uint32", count * width)
        cdef uint32_t* row
        cdef int start
        for index in range(count):
            row, start = cells + index * width, self.starts.get(wanted[index], -1)
            if start >= 0:
                memcpy(row, self.rows.data() + start, 4 * width)
                continue
            # This runs Python code, so another thread may change `rows` meanwhile.
            values = make_row(index)
            for start in range(width):
                row[start] = values[start]
            if self.starts.size() >= MAX_ROWS:
                self.starts.clear()
                self.rows.clear()
            self.rows.insert(self.rows.end(), row, row + width)
            self.starts.set(wanted[index], self.rows.size() - width)
        return matrix

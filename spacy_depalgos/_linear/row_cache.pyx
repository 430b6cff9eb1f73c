"""Builds a matrix from rows that are worked out once for each key."""

from cython.operator cimport dereference
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from .._core.arrays cimport address

import numpy as np

cdef enum:
    MAX_ROWS = 50000


cdef class RowCache:
    cdef Py_ssize_t width
    cdef unordered_map[uint64_t, vector[uint32_t]] rows

    def __init__(self, Py_ssize_t width):
        self.width = width

    def __reduce__(self):
        return RowCache, (self.width,)

    def matrix(self, keys, make_row):
        """uint32 [keys, width]. `make_row(i)` gives the row of `keys[i]` when that key is new."""
        cdef Py_ssize_t index, count = len(keys), width = self.width
        cdef const uint64_t* wanted = <uint64_t*>address(keys, "uint64", count)
        matrix = np.empty((count, width), dtype=np.uint32)
        cdef uint32_t* cells = <uint32_t*>address(matrix, "uint32", count * width)
        for index in range(count):
            found = self.rows.find(wanted[index])
            if found != self.rows.end():
                memcpy(cells + index * width, dereference(found).second.data(), 4 * width)
                continue
            # This runs Python code, so another thread may change `rows` meanwhile.
            matrix[index] = make_row(index)
            if self.rows.size() >= MAX_ROWS:
                self.rows.clear()
            self.rows[wanted[index]].assign(cells + index * width, cells + (index + 1) * width)
        return matrix

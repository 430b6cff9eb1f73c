"""Short byte strings by number, so that NumPy can lay out a text and one loop can spell it."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.string cimport string
from libcpp.vector cimport vector

from .._docs.arrays cimport address
from .._core.key_map cimport KeyMap

import numpy as np


cdef class Fragments:
    """Fragment 0 is empty."""

    cdef string text
    cdef vector[size_t] bounds

    def __cinit__(self):
        self.bounds.assign(2, 0)

    cpdef int add(self, str fragment) except -1:
        cdef bytes encoded = fragment.encode("utf-8", "replace")
        self.text.append(PyBytes_AS_STRING(encoded), len(encoded))
        self.bounds.push_back(self.text.size())
        return self.bounds.size() - 2

    def join(self, numbers):
        """The bytes of these fragments (int32), one after another."""
        cdef Py_ssize_t index, size = 0, count = len(numbers)
        cdef const int* chosen = <int*>address(numbers, "int32", count)
        cdef const size_t* bound
        for index in range(count):
            if not 0 <= chosen[index] < <Py_ssize_t>self.bounds.size() - 1:
                raise ValueError("There is no such fragment.")
            size += self.bounds[chosen[index] + 1] - self.bounds[chosen[index]]
        cdef bytes joined = PyBytes_FromStringAndSize(NULL, size)
        cdef char* end = PyBytes_AS_STRING(joined)
        for index in range(count):
            bound = &self.bounds[chosen[index]]
            memcpy(end, self.text.data() + bound[0], bound[1] - bound[0])
            end += bound[1] - bound[0]
        return joined


cdef class Cells:
    """Adds the fragment `make(key)` for each key, the first time that it is asked for."""

    cdef Fragments fragments
    cdef object make
    cdef KeyMap known

    def __cinit__(self, Fragments fragments not None, make):
        self.fragments, self.make = fragments, make

    def __call__(self, keys):
        """The numbers of the keys' fragments."""
        keys = np.ascontiguousarray(keys, dtype=np.uint64)
        cdef Py_ssize_t index, count = len(keys)
        cdef const uint64_t* wanted = <uint64_t*>address(keys, "uint64", count)
        found = np.empty(count, dtype=np.int32)
        cdef int* numbers = <int*>address(found, "int32", count)
        for index in range(count):
            numbers[index] = self.known.get(wanted[index], -1)
            if numbers[index] < 0:
                numbers[index] = self.fragments.add(self.make(wanted[index]))
                self.known.set(wanted[index], numbers[index])
        return found

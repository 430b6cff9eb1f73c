from libc.stdint cimport uint32_t, uint64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector


cdef extern from "key_map.h" namespace "depalgos" nogil:
    cdef cppclass KeyMap:
        size_t size() const
        int get(uint64_t key, int missing) const
        void set(uint64_t key, int value) except +
        void clear() except +
        vector[pair[uint64_t, int]] items() except +

    cdef cppclass ShortKeyMap:
        size_t size() const
        int get(uint32_t key, int missing) const
        void set(uint32_t key, int value) except +
        const void* address_of(uint32_t key) const
        void reserve(size_t total) except +
        vector[pair[uint64_t, int]] items() except +

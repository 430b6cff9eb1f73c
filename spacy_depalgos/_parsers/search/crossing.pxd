from libcpp.vector cimport vector


cdef class Tree:
    cdef int length
    cdef int* heads
    cdef vector[int] depths, sizes, places, order

    cdef bint is_projective(self) noexcept nogil
    cdef int measure(self) except -1 nogil
    cdef int distance(self, int word, int other) noexcept nogil
    cdef bint crosses(self, int word, int head) noexcept nogil

    cdef inline bint dominates(self, int above, int word) noexcept nogil:
        return 0 <= self.places[word] - self.places[above] < self.sizes[above]

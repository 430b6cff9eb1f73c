from libc.stdint cimport int8_t, uint8_t, uint32_t
from libcpp.vector cimport vector

from .._docs.arrays cimport Batch, Sentence


cdef extern from "linear.h" namespace "depalgos" nogil:
    enum:
        MAX_ARITY
        MAX_TEMPLATES
        MAX_ATOMS
        MAX_WIDTH
        ROW_BLOCK

    void prefetch "DEPALGOS_PREFETCH"(const void* address)

    cdef struct Features:
        int count
        uint32_t* rows

    cdef struct Template:
        uint32_t seed
        uint8_t atoms[6]

    cdef struct Atom:
        int source
        int cell

    cdef struct Trace:
        pass

    cdef cppclass Linear:
        vector[Atom] word_atoms
        vector[int] value_atoms
        vector[Template]* templates
        int bits
        int width
        const int8_t* packed
        float scale
        float* weights
        Trace* traces
        uint32_t drop_below
        uint32_t salt
        void extract(const Sentence& sentence, const int* context, Features& features)
        float score(const Features& features)
        float score(const Sentence& sentence, const int* context)
        void score_row(const Features& features, float* scores)
        void add(const Features& features, int column, float amount) except +
        void add(const Sentence& sentence, const int* context, int column, float amount) except +
        double squared_norm()
        void step(float rate, float clock, bint adaptive)


cdef struct Reach:
    int slots
    int values
    int columns


cdef class Tables:
    cdef vector[Reach] _reaches  # what the templates of each table read
    cdef vector[Linear] _linears
    cdef dict _positions
    cdef list _sources
    cdef uint32_t _random
    cdef readonly bint training
    cdef readonly bint adaptive
    cdef readonly float rate
    cdef readonly float dropout
    cdef readonly long long clock

    cdef Linear* get(self, str name, Batch batch, int slots, int values, int width) except NULL
    cdef int require_training(self) except -1
    cdef void next_sentence(self) noexcept nogil
    cdef float random(self) noexcept nogil
    cdef double squared_norm(self) noexcept nogil
    cdef void step(self, float size) noexcept nogil

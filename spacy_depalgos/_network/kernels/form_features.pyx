"""What affix_embed.py reads of a word's spelling, and the words' vectors when it predicts.

A feature's key is what spaCy's StringStore makes of its text, such as "suffix ing". Saved weights
depend on that.
"""

from cpython.unicode cimport Py_UNICODE_ISALPHA, Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER
from libc.stdint cimport int8_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.string cimport string
from libcpp.vector cimport vector

from ..._docs.arrays cimport address, new_array
from ..._core.key_map cimport KeyMap
from ..._linear.tables cimport prefetch
from .products cimport Kernels, choose_kernels

from threading import Lock

import numpy as np

cdef enum:
    ABSENT = 0
    LONGEST_SHAPED = 99
    LONGEST_RUN = 4
    BUCKET_BITS = 16
    CACHED_FORMS = 1 << 15
    CACHE_LINE = 64
    FORMS_PER_PASS = 16


cdef uint64_t _hash(const string& text) noexcept nogil:
    """Appleby's MurmurHash64A, with spaCy's seed."""
    cdef uint64_t factor = 0xC6A4A7935BD1E995ULL, block
    cdef size_t at, size = text.size(), whole = size - size % 8
    cdef uint64_t state = 1 ^ (size * factor)
    for at in range(0, whole, 8):
        memcpy(&block, text.data() + at, 8)
        block *= factor
        state = (state ^ (block ^ block >> 47) * factor) * factor
    for at in range(whole, size):
        state ^= <uint64_t><uint8_t>text.data()[at] << 8 * (at - whole)
    if whole < size:
        state *= factor
    state = (state ^ state >> 47) * factor
    return state ^ state >> 47


cdef uint64_t _key(const char* kind, const char* value, size_t size, string& text) except? 0 nogil:
    text.assign(kind)
    text.append(value, size)
    return _hash(text)


cdef string _shape(str form) except *:
    """As spaCy's `shape_`."""
    cdef string shape
    cdef Py_UCS4 character, kind, last = 0
    cdef int run = 0
    if len(form) > LONGEST_SHAPED:
        return b"LONG"
    for character in form:
        if Py_UNICODE_ISALPHA(character):
            kind = "X" if Py_UNICODE_ISUPPER(character) else "x"
        else:
            kind = "d" if Py_UNICODE_ISDIGIT(character) else character
        run, last = run + 1 if kind == last else 1, kind
        if run <= LONGEST_RUN and kind < 128:
            shape.push_back(<char>kind)
        elif run <= LONGEST_RUN:
            shape.append(<string>str(kind).encode())
    return shape


cdef int _spell(str form, int affix_length, uint64_t* keys, string& text) except -1:
    """Write the keys of the form, its shape, and its prefix and suffix of each length."""
    cdef string lower = form.lower().encode(), shape = _shape(form)
    cdef const char* letters = lower.data()
    cdef size_t size = lower.size(), end = 0, start = size
    cdef int length
    keys[0] = _key(b"form ", letters, size, text)
    keys[1] = _key(b"shape ", shape.data(), shape.size(), text)
    for length in range(1, affix_length + 1):
        keys[2 * length] = keys[2 * length + 1] = ABSENT
        if end == size:
            continue
        end, start = end + 1, start - 1
        # Past the bytes that go on with a character.
        while end < size and letters[end] & 0xC0 == 0x80:
            end += 1
        while letters[start] & 0xC0 == 0x80:
            start -= 1
        keys[2 * length] = _key(b"prefix ", letters, end, text)
        keys[2 * length + 1] = _key(b"suffix ", letters + start, size - start, text)
    return 0


cdef int _count_keys(int affix_length) except -1:
    if not 0 <= affix_length <= 1000:
        raise ValueError(f"`affix_length` must be from 0 to 1000, not {affix_length}.")
    return 2 + 2 * affix_length


def spelling_keys(forms, int affix_length, read):
    """uint64 [forms, 2 + 2 * affix_length]. `read` gives the spelling that a form is read in."""
    cdef Py_ssize_t index, width = _count_keys(affix_length), count = len(forms)
    keys = new_array("uint64", count, width)
    cdef uint64_t* out = <uint64_t*>address(keys, "uint64", keys.size)
    cdef string text
    for index in range(count):
        _spell(read(forms[index]), affix_length, out + index * width, text)
    return keys


cdef class FormVectors:
    """A form's vector is the sum of its features' rows of `table` (int8), each times its strength.
    `keys` has those of the rows, in rising order. Vectors are kept from batch to batch."""

    cdef object arrays, lock, read
    cdef Kernels kernels
    cdef const uint64_t* keys
    cdef const int8_t* table
    cdef const float* strengths
    cdef vector[int] buckets  # the first row for each value of a key's top bits, and the end
    cdef int affix_length, width
    cdef vector[uint64_t] features
    cdef vector[int] rows
    cdef KeyMap place_of
    cdef vector[float] cached

    def __init__(self, keys, table, strengths, int affix_length, read):
        rows, self.width = table.shape
        if not (rows and self.width):
            raise ValueError("An embedding table cannot be empty.")
        self.arrays, self.lock = (keys := np.array(keys), table, strengths), Lock()
        self.keys = <uint64_t*>address(keys, "uint64", rows)
        self.table = <int8_t*>address(table, "int8", table.size)
        self.strengths = <float*>address(strengths, "float32", rows)
        self.affix_length, self.read = affix_length, read
        self.kernels = choose_kernels(None)
        self.cached.reserve(<size_t>CACHED_FORMS * self.width)  # Only what is written takes memory.
        self.features.resize(FORMS_PER_PASS * _count_keys(affix_length))
        self.rows.resize(self.features.size())
        self.buckets.assign((1 << BUCKET_BITS) + 1, 0)
        cdef Py_ssize_t index
        for index in range(rows):
            self.buckets[(self.keys[index] >> 64 - BUCKET_BITS) + 1] += 1
        for index in range(1 << BUCKET_BITS):
            self.buckets[index + 1] += self.buckets[index]

    def __call__(self, forms, strings):
        """For the keys of some forms in `strings`: a vector for each distinct one, and each
        form's index into them."""
        cdef Py_ssize_t index, count = len(forms)
        cdef const uint64_t* given = <uint64_t*>address(forms, "uint64", count)
        types = new_array("int32", count)
        cdef int* kinds = <int*>address(types, "int32", count)
        cdef KeyMap type_of
        cdef vector[uint64_t] distinct
        for index in range(count):
            kinds[index] = type_of.get(given[index], distinct.size())
            if kinds[index] == <int>distinct.size():
                type_of.set(given[index], kinds[index])
                distinct.push_back(given[index])
        vectors = new_array("float32", distinct.size(), self.width)
        cdef float* out = <float*>address(vectors, "float32", vectors.size)
        with self.lock:
            for index in range(0, distinct.size(), FORMS_PER_PASS):
                count = min(<Py_ssize_t>distinct.size() - index, <Py_ssize_t>FORMS_PER_PASS)
                self.embed(&distinct[index], count, strings, out + index * self.width)
        return vectors, types

    cdef int embed(self, const uint64_t* forms, int count, strings, float* out) except -1:
        """The tables are far larger than the processor's cache. So each step is taken for all the
        forms, and sends for what the next one reads."""
        cdef Py_ssize_t form, place, at, width = self.width, n_keys = _count_keys(self.affix_length)
        cdef vector[int] unknown
        cdef string text
        for form in range(count):
            place = self.place_of.get(forms[form], -1)
            if place >= 0:
                memcpy(out + form * width, &self.cached[place], width * sizeof(float))
                continue
            at = unknown.size() * n_keys
            _spell(self.read(strings[forms[form]]), self.affix_length, &self.features[at], text)
            for at in range(at, at + n_keys):
                prefetch(&self.buckets[self.features[at] >> 64 - BUCKET_BITS])
            unknown.push_back(form)
        for at in range(<Py_ssize_t>unknown.size() * n_keys):
            prefetch(self.keys + self.buckets[self.features[at] >> 64 - BUCKET_BITS])
        for at in range(<Py_ssize_t>unknown.size() * n_keys):
            self.rows[at] = self.row_of(self.features[at])
            prefetch(self.strengths + self.rows[at])
            for place in range(0, width + CACHE_LINE, <int>CACHE_LINE):
                prefetch(self.table + self.rows[at] * width + min(place, width - 1))
        for at in range(<Py_ssize_t>unknown.size()):
            self.add_rows(&self.rows[at * n_keys], n_keys, out + unknown[at] * width)
            self.keep(forms[unknown[at]], out + unknown[at] * width)
        return 0

    cdef void add_rows(self, const int* rows, int count, float* total) noexcept:
        cdef Py_ssize_t row, width = self.width
        memset(total, 0, width * sizeof(float))
        for row in rows[:count]:
            self.kernels.add_scaled(self.table + row * width, self.strengths[row], width, total)

    cdef int keep(self, uint64_t form, const float* values) except -1:
        if self.place_of.size() == CACHED_FORMS:
            self.place_of.clear()
            self.cached.clear()
        self.cached.insert(self.cached.end(), values, values + self.width)
        self.place_of.set(form, self.cached.size() - self.width)
        return 0

    cdef int row_of(self, uint64_t key) noexcept nogil:
        cdef int row, bucket = key >> 64 - BUCKET_BITS
        for row in range(self.buckets[bucket], self.buckets[bucket + 1]):
            if self.keys[row] == key:
                return row
        return ABSENT

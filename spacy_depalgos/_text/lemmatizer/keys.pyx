"""Words as keys, the tables that those index, and the rules that the tables name.

Saved models depend on the hashes here.
"""

cimport cython

from ..._docs.arrays cimport address

import numpy as np

from ..packed_keys import join_bytes, pack_keys, split_bytes, unpack_keys

FREQUENCY_MASK, RULE_SHIFT = FREQUENCY_BITS, RULE_BITS_FROM
SEED_STEP, MAX_LISTED_LEMMAS = BETWEEN_SEEDS, MAX_LISTED


cpdef uint32_t text_key(str text, uint32_t seed=0) except? 0:
    return part_key(seed, text, 0, len(text))


cpdef str recase(str form, int case):
    if case == KEEP:
        return form
    if case == UPPER:
        return form.upper()
    # Python gives the dotted capital I a dot of its own in lower case.
    cdef str lower = (form.replace("İ", "i") if "İ" in form else form).lower()
    return lower if case == LOWER else form[:1].upper() + lower[1:]


cdef str apply_rule(object rule, str form):
    """None if the rule does not fit, as when it is that of another word with the same hash."""
    cdef str old_prefix, new_prefix, old_suffix, new_suffix
    case, old_prefix, new_prefix, old_suffix, new_suffix = rule
    cdef str word = recase(form, case)
    if not (word.startswith(old_prefix) and word.endswith(old_suffix)):
        return None
    return new_prefix + word[len(old_prefix) : len(word) - len(old_suffix)] + new_suffix or form


@cython.final
cdef class Table:
    """Small numbers by their keys."""

    def __init__(self, keys=None, values=None):
        if keys is None:
            return
        if np.ndim(keys) == 2:
            keys, values = unpack_keys(keys), join_bytes(values).astype(np.int32)
        cdef Py_ssize_t index, count = len(keys)
        if not count:
            return
        cdef const uint32_t* given = <uint32_t*>address(keys, "uint32", count)
        cdef const int* numbers = <int*>address(values, "int32", count)
        self.values.reserve(count)
        for index in range(count):
            self.set(given[index], numbers[index])

    def __reduce__(self):
        return Table, self.to_arrays()

    def __len__(self):
        return self.values.size()

    def to_arrays(self):
        entries = np.array(sorted(self.values.items()), dtype=np.int64).reshape(-1, 2)
        return pack_keys(entries[:, 0]), split_bytes(entries[:, 1])

    def is_below(self, long long limit):
        """Whether all the values are from 0 to `limit` - 1."""
        return not self.values.size() or (self.lowest >= 0 and self.highest < limit)

    cpdef int get(self, uint32_t key, int default=-1) noexcept:
        return self.values.get(key, default)

    cpdef void set(self, uint32_t key, int value):
        self.values.set(key, value)
        self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)

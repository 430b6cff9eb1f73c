"""The best entity spans of each sentence, and the loss of a CRF over all valid ones.

A word has a score for being outside any entity, and four for each type: for beginning an entity,
being inside one, ending one, and being a whole one (Ratinov and Roth 2009). What is known of a word
is a mark and a type. The marks are those of spaCy's `ent_iob`.
"""

from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address, new_array, new_zeros, width_of

import numpy as np

cdef enum:
    UNKNOWN, INSIDE, OUTSIDE, BEGINNING

cdef enum:
    FIRST, MIDDLE, LAST, WHOLE, PLACES

# So that no weight is 0 or too small to divide by.
cdef double LEAST_LOG_WEIGHT = -40
cdef double NEGLIGIBLE = 1e-9


cdef int _count_types(scores) except -1:
    if width_of(scores) % <int>PLACES != 1:
        raise ValueError("The entity scores do not fit the types.")
    return width_of(scores) // <int>PLACES


def best_spans(Batch batch not None, scores, taken):
    """Each word's mark and type (-1 outside), for float32 `scores` [words, 1 + 4 * types]. No span
    covers a word that the bool array `taken` flags."""
    cdef int index, first, n_types = _count_types(scores)
    cdef Py_ssize_t count = batch.n_words, width = width_of(scores)
    cdef const float* rows = <float*>address(scores, "float32", count * width)
    cdef const unsigned char* closed = <unsigned char*>address(taken, "bool", count)
    marks, types = new_array("int32", count), new_array("int32", count)
    cdef int* mark = <int*>address(marks, "int32", count)
    cdef int* kind = <int*>address(types, "int32", count)
    cdef _Search search = _Search.__new__(_Search)
    with nogil:
        for index in range(count):
            mark[index], kind[index] = OUTSIDE, -1
        for index in range(batch.n_sentences):
            first = batch._offsets[index]
            search.run(
                rows + first * width, closed + first, batch._offsets[index + 1] - first, n_types
            )
            search.trace(mark + first, kind + first)
    return marks, types


def entity_rows(Batch batch, scores, words, keys, given_marks, given_types):
    """uint64 [tokens, 2]: each token's mark, and the key of its type. Given entities are kept.

    `words` has the token of each word. Without any, there is no `batch`.
    """
    cdef Py_ssize_t token, word, count = len(given_marks), n_words = len(words)
    cdef const uint64_t* given = <uint64_t*>address(given_marks, "uint64", count)
    cdef const uint64_t* kinds = <uint64_t*>address(given_types, "uint64", count)
    cdef const int64_t* tokens = <int64_t*>address(words, "int64", n_words)
    found, taken = new_array("uint64", count, 2), new_array("bool", n_words)
    cdef uint64_t* rows = <uint64_t*>address(found, "uint64", 2 * count)
    cdef unsigned char* closed = <unsigned char*>address(taken, "bool", n_words)
    for token in range(count):
        rows[2 * token] = given[token] if _is_taken(given[token]) else <uint64_t>OUTSIDE
        rows[2 * token + 1] = kinds[token] if _is_taken(given[token]) else 0
    for word in range(n_words):
        if not (tokens[word - 1] if word else -1) < tokens[word] < count:
            raise ValueError("The words must be tokens, in their order.")
        closed[word] = _is_taken(given[tokens[word]])
    if not n_words:
        return found
    marks, types = best_spans(batch, scores, taken)
    cdef const int* mark = <int*>address(marks, "int32", n_words)
    cdef const int* kind = <int*>address(types, "int32", n_words)
    cdef const uint64_t* key = <uint64_t*>address(keys, "uint64", _count_types(scores))
    cdef Py_ssize_t first
    for word in range(n_words):
        if mark[word] == OUTSIDE:
            continue
        # Whitespace between two words of an entity is a part of it, unless it is in a given one.
        first = tokens[word - 1] + 1 if mark[word] == INSIDE else tokens[word]
        rows[2 * tokens[word]], rows[2 * tokens[word] + 1] = mark[word], key[kind[word]]
        for token in range(first, tokens[word]):
            if _is_taken(given[token]):
                first, rows[2 * tokens[word]] = tokens[word], BEGINNING
        for token in range(first, tokens[word]):
            rows[2 * token], rows[2 * token + 1] = INSIDE, key[kind[word]]
    return found


cdef inline bint _is_taken(uint64_t mark) noexcept:
    return mark == INSIDE or mark == BEGINNING


cdef class _Search:
    cdef vector[float] open_scores  # of the best path that is inside an entity of each type
    cdef vector[int] open_starts
    cdef vector[int] starts, types  # of the last span of the best path that ends after each word

    cdef int run(
        self, const float* row, const unsigned char* taken, int length, int n_types
    ) except -1 nogil:
        cdef int word, kind
        cdef float best, before = 0
        cdef const float* own
        self.open_scores.assign(n_types, -INFINITY)
        self.open_starts.assign(n_types, 0)
        self.starts.assign(length, 0)
        self.types.assign(length, -1)
        for word in range(length):
            best, self.starts[word] = before + row[0], word
            if taken[word]:
                self.open_scores.assign(n_types, -INFINITY)
            for kind in range(0 if taken[word] else n_types):
                own = row + 1 + kind * PLACES
                if before + own[<int>WHOLE] > best:
                    best = before + own[<int>WHOLE]
                    self.starts[word], self.types[word] = word, kind
                if self.open_scores[kind] + own[<int>LAST] > best:
                    best = self.open_scores[kind] + own[<int>LAST]
                    self.starts[word], self.types[word] = self.open_starts[kind], kind
                self.open_scores[kind] += own[<int>MIDDLE]
                if before + own[<int>FIRST] > self.open_scores[kind]:
                    self.open_scores[kind], self.open_starts[kind] = before + own[<int>FIRST], word
            before, row = best, row + 1 + n_types * PLACES
        return 0

    cdef void trace(self, int* marks, int* types) noexcept nogil:
        cdef int word, last = <int>self.starts.size() - 1
        while last >= 0:
            for word in range(self.starts[last], last + 1 if self.types[last] >= 0 else 0):
                marks[word] = BEGINNING if word == self.starts[last] else INSIDE
                types[word] = self.types[last]
            last = self.starts[last] - 1


def forbid_going_on(scores, words):
    """Return the scores as they are if no entity runs into these words from the one before."""
    scores = scores.copy()
    for place in (MIDDLE, LAST):
        scores[words, 1 + place :: <int>PLACES] = -INFINITY
    return scores


cdef _weights(scores):
    weights = np.exp((scores - scores.max(axis=1, keepdims=True)).clip(min=LEAST_LOG_WEIGHT))
    return weights.astype("float64")


def span_probabilities(Batch batch not None, scores, taken):
    """For the first word of each of the `best_spans`, the share of all the analyses that have that
    span. Other words get NaN."""
    marks, types = best_spans(batch, scores, taken)
    cdef int index, first, word, length, n_types = _count_types(scores)
    cdef Py_ssize_t count = batch.n_words, width = width_of(scores)
    cdef const int* mark = <int*>address(marks, "int32", count)
    cdef const int* kind = <int*>address(types, "int32", count)
    weights, found = _weights(scores), np.full(count, np.nan)
    weights[taken != 0, 1:] = 0
    cdef const double* rows = <double*>address(weights, "float64", count * width)
    cdef double* out = <double*>address(found, "float64", count)
    cdef _Sums sums = _Sums.__new__(_Sums)
    with nogil:
        for index in range(batch.n_sentences):
            first = batch._offsets[index]
            length = batch._offsets[index + 1] - first
            sums.run(rows + first * width, length, n_types)
            for word in range(length):
                if mark[first + word] == BEGINNING:
                    out[first + word] = sums.share_of_span(
                        rows + first * width, mark + first, length, word, kind[first + word],
                        n_types,
                    )
    return found


def span_loss(Batch batch not None, marks, allowed, scores):
    """Minus the log probability of all the analyses that agree with what is known, and its
    gradient. A sentence of which no analysis agrees teaches nothing.

    `allowed` is bool [words, types]. A word that is marked as outside may also have such a type.
    """
    cdef int index, first, length, n_types = _count_types(scores)
    cdef Py_ssize_t at, count = batch.n_words, width = width_of(scores)
    cdef const int* mark = <int*>address(marks, "int32", count)
    cdef const unsigned char* kinds = <unsigned char*>address(
        allowed.view("uint8"), "uint8", count * n_types
    )
    weights, gradient = _weights(scores), new_zeros("float32", count, width)
    cdef double* rows = <double*>address(weights, "float64", count * width)
    cdef float* out = <float*>address(gradient, "float32", count * width)
    cdef double everything, right, difference, loss = 0
    cdef _Sums free = _Sums.__new__(_Sums), bound = _Sums.__new__(_Sums)
    with nogil:
        for index in range(batch.n_sentences):
            first = batch._offsets[index]
            length = batch._offsets[index + 1] - first
            everything = free.run(rows + first * width, length, n_types)
            for at in range(first, first + length):
                _keep_agreeing(rows + at * width, width, mark[at], kinds + at * n_types)
            right = bound.run(rows + first * width, length, n_types)
            if right == -INFINITY or everything == -INFINITY:
                continue
            loss += everything - right
            for at in range(length * width):
                difference = free.shares[at] - bound.shares[at]
                # Tiny values would become denormal floats, which slow down every later product.
                out[first * width + at] = difference if abs(difference) > NEGLIGIBLE else 0
    return loss, gradient


cdef void _keep_agreeing(
    double* row, Py_ssize_t width, int mark, const unsigned char* allowed
) noexcept nogil:
    cdef int column, place
    if mark == UNKNOWN:
        return
    if mark != OUTSIDE:
        row[0] = 0
    for column in range(1, width):
        place = (column - 1) % PLACES
        if not allowed[(column - 1) // PLACES] or (
            mark != OUTSIDE and (place == FIRST or place == WHOLE) != (mark == BEGINNING)
        ):
            row[column] = 0


cdef class _Sums:
    """The forward-backward algorithm. State 0 is between spans, and 1 + t inside one of type t."""

    cdef vector[double] shares  # of all the weight, for each word's each score
    cdef vector[double] forward, backward, sizes

    cdef double run(self, const double* weights, int length, int n_types) except? -1 nogil:
        """The log of the weight of all valid analyses."""
        cdef int word, kind, n_states = 1 + n_types, width = 1 + n_types * PLACES
        cdef const double* own
        cdef double* before
        cdef double* after
        cdef double size, total = 0
        self.forward.assign((length + 1) * n_states, 0)
        self.sizes.resize(length)
        self.forward[0] = 1
        for word in range(length):
            before = &self.forward[word * n_states]
            after, size = before + n_states, 0
            after[0] = before[0] * weights[word * width]
            for kind in range(1, n_states):
                own = weights + word * width + 1 + (kind - 1) * PLACES
                after[0] += before[0] * own[<int>WHOLE] + before[kind] * own[<int>LAST]
                if word < length - 1:
                    after[kind] = before[0] * own[<int>FIRST] + before[kind] * own[<int>MIDDLE]
                    size += after[kind]
            size = self.sizes[word] = size + after[0]
            if not size > 0:
                return -INFINITY
            total += log(size)
            for kind in range(n_states):
                after[kind] /= size
        self.share_out(weights, length, n_types)
        return total

    cdef double share_of_span(
        self, const double* weights, const int* marks, int length, int first, int kind, int n_types
    ) noexcept nogil:
        """The share of its last score, times the chance of each step that leads there."""
        cdef int word, last = first, n_states = 1 + n_types, width = 1 + n_types * PLACES
        cdef int own = 1 + kind * PLACES
        while last + 1 < length and marks[last + 1] == INSIDE:
            last += 1
        if last == first:
            return self.shares[first * width + own + WHOLE]
        cdef double share = self.shares[last * width + own + LAST]
        for word in range(first, last):
            share *= (
                self.forward[word * n_states + (1 + kind if word > first else 0)]
                * weights[word * width + own + (MIDDLE if word > first else FIRST)]
                / (self.sizes[word] * self.forward[(word + 1) * n_states + 1 + kind])
            )
        return share

    cdef int share_out(self, const double* weights, int length, int n_types) except -1 nogil:
        cdef int word, kind, n_states = 1 + n_types, width = 1 + n_types * PLACES
        cdef const double* own
        cdef const double* before
        cdef double* share
        cdef double closed, opened, from_between
        self.shares.resize(length * width)
        self.backward.assign(n_states, 0)
        self.backward[0] = 1
        for word in range(length - 1, -1, -1):
            before, closed = &self.forward[word * n_states], self.backward[0] / self.sizes[word]
            from_between = weights[word * width] * closed
            self.shares[word * width] = before[0] * from_between
            for kind in range(1, n_states):
                own = weights + word * width + 1 + (kind - 1) * PLACES
                share = &self.shares[word * width + 1 + (kind - 1) * PLACES]
                opened = self.backward[kind] / self.sizes[word]
                share[<int>FIRST] = before[0] * own[<int>FIRST] * opened
                share[<int>MIDDLE] = before[kind] * own[<int>MIDDLE] * opened
                share[<int>LAST] = before[kind] * own[<int>LAST] * closed
                share[<int>WHOLE] = before[0] * own[<int>WHOLE] * closed
                from_between += own[<int>FIRST] * opened + own[<int>WHOLE] * closed
                self.backward[kind] = own[<int>MIDDLE] * opened + own[<int>LAST] * closed
            self.backward[0] = from_between
        return 0

"""The loss of a softmax over classes that score the sums of their parts.

Few of thousands of tags are at all likely for a word, and only those cost more than their sum.
"""

from libc.math cimport INFINITY, expf, logf
from libcpp.vector cimport vector

from ..._docs.arrays cimport address
from ..._linear.classes cimport Classes

import numpy as np

# A class that scores this far below the best is too unlikely to count.
cdef float NEGLIGIBLE = 14


def class_loss(Classes classes not None, right, index, scores):
    """Minus the log probability that each word has one of the classes `right[index[word]]`, and
    its gradient. `scores` is float32 [words, parts]. A word with no right class teaches nothing."""
    cdef vector[vector[int]] options = right
    cdef Py_ssize_t word, count = len(index), width = classes.width
    index = np.ascontiguousarray(index, "int32")
    cdef const int* chosen = <int*>address(index, "int32", count)
    known = all(0 <= number < classes.count for some in right for number in some)
    if not known or (count and not 0 <= index.min() <= index.max() < len(right)):
        raise ValueError("A word's right classes do not exist.")
    cdef const float* rows = <float*>address(scores, "float32", count * width)
    gradient = np.zeros((count, width), "float32")
    cdef float* out = <float*>address(gradient, "float32", count * width)
    cdef vector[float] scratch, shares
    cdef vector[int] likely
    cdef const float* sums
    cdef float margin
    cdef double loss = 0
    cdef int number, best
    with nogil:
        for word in range(count):
            if options[chosen[word]].empty():
                continue
            best = classes.best(rows + word * width, 0, classes.count, NULL, scratch, &margin)
            sums = scratch.data() + classes._beginnings.size()
            likely.clear()
            for number in range(classes.count):
                if sums[number] > sums[best] - NEGLIGIBLE:
                    likely.push_back(number)
            loss += _add_shares(classes, likely, sums, shares, 1, out + word * width)
            loss -= _add_shares(
                classes, options[chosen[word]], sums, shares, -1, out + word * width
            )
    return loss, gradient


cdef float _add_shares(
    Classes classes,
    vector[int]& some,
    const float* sums,
    vector[float]& shares,
    float sign,
    float* row,
) noexcept nogil:
    """Add each class's share of their softmax to its parts. Return the log of their weight."""
    cdef float share, most = -INFINITY, total = 0
    cdef int number, part, index = 0
    for number in some:
        most = max(most, sums[number])
    shares.clear()
    for number in some:
        # Tiny shares would become denormal floats, which slow down every later product.
        shares.push_back(expf(max(sums[number] - most, -2 * NEGLIGIBLE)))
        total += shares.back()
    for number in some:
        share, index = sign * shares[index] / total, index + 1
        for part in range(classes._starts[number], classes._starts[number + 1]):
            row[classes._columns[part]] += share
    return most + logf(total)

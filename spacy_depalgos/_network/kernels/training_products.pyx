"""Matrix products in 8 bits, for training.

Rounding adds a few percent of noise to a gradient, which is little beside the noise of drawing a
batch. A long sum is cut into blocks, each with scales of its own.
"""

from libc.string cimport memcpy

from ..._docs.arrays cimport address
from .products cimport Matrix, Row, choose_kernels

import numpy as np

cdef enum:
    ROWS_PER_PASS = 48
    LONGEST_BLOCK = 256


cdef inline Py_ssize_t block_length(Py_ssize_t length) noexcept nogil:
    """Return a length at which the blocks are about equal, and whole quads."""
    cdef Py_ssize_t count = max((length - 1) // LONGEST_BLOCK + 1, 1)
    return ((length - 1) // (4 * count) + 1) * 4


cdef class Rounded:
    """A float32 matrix [inputs, outputs] and its bias, for one thread at a time."""

    def __init__(self, weights, bias=None, str kernels=None):
        self.kernels = choose_kernels(kernels)
        self.n_inputs, self.n_outputs = weights.shape
        if not weights.size:
            raise ValueError("The weights of a layer are missing.")
        weights = np.ascontiguousarray(weights)
        cdef const float* values = <float*>address(weights, "float32", weights.size)
        cdef const float* offsets = NULL
        if bias is not None:
            offsets = <float*>address(bias, "float32", self.n_outputs)
        cdef Py_ssize_t block, length = block_length(self.n_inputs)
        self.blocks.resize((self.n_inputs - 1) // length + 1)
        with nogil:
            for block in range(<Py_ssize_t>self.blocks.size()):
                self.blocks[block].pack(
                    values + block * length * self.n_outputs,
                    offsets,
                    min(length, self.n_inputs - block * length),
                    self.n_outputs,
                    True,
                    self.kernels.pack_panel,
                )

    def __call__(self, inputs):
        """Return `inputs @ weights + bias`."""
        inputs = np.ascontiguousarray(inputs)
        cdef int count = len(inputs)
        cdef const float* given = <float*>address(inputs, "float32", len(inputs) * self.n_inputs)
        outputs = np.empty((count, self.n_outputs), dtype=np.float32)
        cdef float* results = <float*>address(outputs, "float32", outputs.size)
        with nogil:
            self.apply(given, count, results, False)
        return outputs

    cdef int apply(
        self, const float* inputs, int count, float* outputs, bint adds
    ) except -1 nogil:
        """Write `count` rows. With `adds`, what they hold takes the place of the bias."""
        cdef Py_ssize_t row, block, size, column, width = self.n_outputs
        cdef Py_ssize_t padded = self.blocks[0].matrix.outputs
        cdef float* sums = self.sums.reserve(ROWS_PER_PASS * padded)
        cdef const Matrix* matrix
        cdef Row rows[ROWS_PER_PASS]
        while count:
            size, column = min(count, <int>ROWS_PER_PASS), 0
            if padded == width:
                sums = outputs
            elif adds:
                for row in range(size):
                    memcpy(sums + row * padded, outputs + row * width, width * sizeof(float))
            for block in range(<Py_ssize_t>self.blocks.size()):
                matrix = &self.blocks[block].matrix
                self.rows.reset(matrix[0], size)
                self.rows.set(0, size, self.kernels, matrix[0], inputs + column, self.n_inputs)
                for row in range(size):
                    rows[row] = self.rows.product(
                        row,
                        <const float*>sums + row * padded if adds or block else matrix.bias,
                        sums + row * padded,
                    )
                self.kernels.multiply(matrix[0], rows, size)
                column += matrix.inputs
            for row in range(size if padded != width else 0):
                memcpy(outputs + row * width, sums + row * padded, width * sizeof(float))
            inputs, outputs = inputs + size * self.n_inputs, outputs + size * width
            count -= size
        return 0


def transposed_products(list lefts, right, str kernels=None):
    """Return `left.T @ right` for each of `lefts`. All are float32, with a row for each word."""
    cdef Kernels chosen = choose_kernels(kernels)
    right, lefts = np.ascontiguousarray(right), list(map(np.ascontiguousarray, lefts))
    cdef Py_ssize_t count = len(right), width = right.shape[1], padded = (width + 31) // 32 * 32
    cdef const float* values = <float*>address(right, "float32", right.size)
    cdef vector[float*] sources, targets
    cdef vector[Py_ssize_t] heights
    results = [np.zeros((left.shape[1], padded), dtype=np.float32) for left in lefts]
    for left, result in zip(lefts, results):
        sources.push_back(<float*>address(left, "float32", count * len(result)))
        targets.push_back(<float*>address(result, "float32", result.size))
        heights.push_back(len(result))
    cdef PackedMatrix packed, columns
    cdef RoundedRows rounded
    cdef vector[Row] rows
    cdef Py_ssize_t index, row, height, size, first = 0, length = block_length(count)
    cdef float* out
    with nogil:
        while first < count:
            size = min(length, count - first)
            packed.pack(values + first * width, NULL, size, width, True, chosen.pack_panel)
            for index in range(<Py_ssize_t>sources.size()):
                height = heights[index]
                columns.pack(
                    sources[index] + first * height, NULL, size, height, True, chosen.pack_panel
                )
                rounded.transpose(chosen, columns.matrix, height)
                rows.resize(height)
                for row in range(height):
                    out = targets[index] + row * padded
                    rows[row] = rounded.product(row, out, out)
                chosen.multiply(packed.matrix, rows.data(), height)
            first += size
    return [result[:, :width] for result in results]

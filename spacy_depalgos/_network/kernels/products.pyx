"""Affine layers packed for the kernels of kernels.h."""

from libc.string cimport memcpy

from ..._docs.arrays cimport address

import numpy as np

cdef vector[Kernels] usable = usable_kernels()
KERNELS = tuple([usable[index].name.decode() for index in range(usable.size())])

cdef enum:
    ROWS_PER_PASS = 48
    INPUTS_PER_BLOCK = 256
    # The sums of a pass stay in the first cache while all their blocks are added.
    OUTPUTS_PER_BLOCK = 96
    # Rounded inputs that stay in the second cache, while a wide layer is read from memory once.
    BYTES_PER_SWEEP = 400000


cdef Kernels choose_kernels(str name) except *:
    """None stands for the fastest that this CPU can run."""
    if name is not None and name not in KERNELS:
        raise ValueError(f"This CPU has the kernels {KERNELS}, not {name!r}.")
    return usable[0 if name is None else <int>KERNELS.index(name)]


cdef int apply_matrix(
    const Kernels& kernels,
    const Matrix& matrix,
    const float* inputs,
    int stride,
    int count,
    float* outputs,
) except -1 nogil:
    """Write `count` rows of `matrix.outputs` floats."""
    cdef RoundedRows rounded
    cdef Row rows[ROWS_PER_PASS]
    cdef Py_ssize_t row, first = 0, size
    rounded.reset(matrix, min(count, <int>ROWS_PER_PASS))
    while first < count:
        size = min(count - first, <int>ROWS_PER_PASS)
        rounded.set(0, size, kernels, matrix, inputs + first * stride, stride)
        for row in range(size):
            rows[row] = rounded.product(row, matrix.bias, outputs + (first + row) * matrix.outputs)
        kernels.multiply(matrix, rows, size)
        first += size
    return 0


cdef class Packed:
    """`weights` is [inputs, outputs]. `matrix` has them padded to whole panels."""

    def __init__(self, weights, bias=None, int precision=16):
        self.n_inputs, self.n_outputs = weights.shape
        if not (weights.size and np.isfinite(weights).all()):
            raise ValueError("The weights of a layer are missing or not all finite.")
        weights = np.ascontiguousarray(weights, "float32")
        bias = np.zeros(self.n_outputs) if bias is None else bias
        bias = np.ascontiguousarray(bias, "float32")
        self.packed.pack(
            <float*>address(weights, "float32", weights.size),
            <float*>address(bias, "float32", self.n_outputs),
            self.n_inputs,
            self.n_outputs,
            precision == 8,
            usable[0].pack_panel,
        )
        self.matrix = self.packed.matrix

    def __call__(self, inputs, str kernels=None):
        """`inputs @ weights + bias`, for float32 [rows, inputs]."""
        cdef Kernels chosen = choose_kernels(kernels)
        cdef int count = len(inputs)
        cdef const float* given = <float*>address(inputs, "float32", len(inputs) * self.n_inputs)
        outputs = np.empty((count, self.matrix.outputs), dtype=np.float32)
        cdef float* results = <float*>address(outputs, "float32", outputs.size)
        with nogil:
            apply_matrix(chosen, self.matrix, given, self.n_inputs, count, results)
        return np.ascontiguousarray(outputs[:, : self.n_outputs])


cdef class PackedInBlocks:
    """A wide layer in 8 bits. Its inputs are rounded in blocks, each to a scale of its own.

    A few inputs of a transformer are far larger than the rest, and would take all the bits. So
    each loses its usual mean, and shares its usual spread with its weights (Xiao and others 2023).
    """

    cdef list owners
    cdef vector[Matrix] blocks  # by outputs, and within those by inputs
    cdef vector[float] means, factors
    cdef Py_ssize_t n_inputs, n_outputs

    def __init__(self, weights, bias, means, spreads):
        if not (np.shape(means) == np.shape(spreads) == weights.shape[:1] and np.min(spreads) > 0):
            raise ValueError("The usual inputs of a layer do not fit its weights.")
        self.n_inputs, self.n_outputs = weights.shape
        factors = np.sqrt((np.linalg.norm(weights, axis=1) + 1e-6) / spreads).astype("float32")
        self.means, self.factors, self.owners = means, factors, []
        bias, weights = bias + means @ weights, weights / factors[:, None]
        cdef Packed block
        for column in range(0, self.n_outputs, OUTPUTS_PER_BLOCK):
            some = slice(column, column + OUTPUTS_PER_BLOCK)
            for first in range(0, self.n_inputs, INPUTS_PER_BLOCK):
                block = Packed(weights[first : first + INPUTS_PER_BLOCK, some], bias[some], 8)
                self.owners.append(block)
                self.blocks.push_back(block.matrix)

    def __call__(self, inputs, str kernels=None):
        """`inputs @ weights + bias`, for float32 [rows, inputs]."""
        cdef Kernels chosen = choose_kernels(kernels)
        cdef Py_ssize_t first = 0, size, count = len(inputs)
        cdef const float* given = <float*>address(inputs, "float32", count * self.n_inputs)
        outputs = np.empty((count, self.n_outputs), dtype=np.float32)
        cdef float* results = <float*>address(outputs, "float32", outputs.size)
        cdef Py_ssize_t sweep = max(BYTES_PER_SWEEP // self.n_inputs // ROWS_PER_PASS, 1)
        cdef vector[RoundedRows] rounded
        rounded.resize((self.n_inputs - 1) // INPUTS_PER_BLOCK + 1)
        with nogil:
            while first < count:
                size = min(count - first, sweep * ROWS_PER_PASS)
                self.round_rows(chosen, given + first * self.n_inputs, size, rounded)
                self.sweep(chosen, rounded, size, results + first * self.n_outputs)
                first += size
        return outputs

    cdef int round_rows(
        self, const Kernels& kernels, const float* inputs, int count, vector[RoundedRows]& rounded
    ) except -1 nogil:
        cdef float scaled[INPUTS_PER_BLOCK]
        cdef const float* means = self.means.data()
        cdef const float* factors = self.factors.data()
        cdef Py_ssize_t row, block, first, at
        for block in range(<Py_ssize_t>rounded.size()):
            rounded[block].reset(self.blocks[block], count)
        for row in range(count):
            for block in range(<Py_ssize_t>rounded.size()):
                first = block * INPUTS_PER_BLOCK
                for at in range(self.blocks[block].inputs):
                    scaled[at] = (inputs[first + at] - means[first + at]) * factors[first + at]
                rounded[block].set(row, 1, kernels, self.blocks[block], scaled, 0)
            inputs += self.n_inputs
        return 0

    cdef void sweep(
        self, const Kernels& kernels, vector[RoundedRows]& rounded, int count, float* outputs
    ) noexcept nogil:
        cdef float sums[ROWS_PER_PASS][OUTPUTS_PER_BLOCK]
        cdef Row rows[ROWS_PER_PASS]
        cdef const Matrix* blocks = self.blocks.data()
        cdef const float* start
        cdef float* out
        cdef Py_ssize_t row, block, first, height, width, column = 0
        while column < self.n_outputs:
            first, width = 0, min(self.n_outputs - column, <Py_ssize_t>OUTPUTS_PER_BLOCK)
            while first < count:
                height = min(count - first, <Py_ssize_t>ROWS_PER_PASS)
                out = outputs + first * self.n_outputs + column
                for block in range(<Py_ssize_t>rounded.size()):
                    for row in range(height):
                        start = <const float*>sums[row] if block else blocks.bias
                        rows[row] = rounded[block].product(first + row, start, sums[row])
                        # The last sums go straight to their place, unless they have padding.
                        if block + 1 == <Py_ssize_t>rounded.size() and width == blocks.outputs:
                            rows[row].out = out + row * self.n_outputs
                    kernels.multiply(blocks[block], rows, height)
                for row in range(height if width < blocks.outputs else 0):
                    memcpy(out + row * self.n_outputs, sums[row], width * sizeof(float))
                first += height
            column, blocks = column + width, blocks + rounded.size()

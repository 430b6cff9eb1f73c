"""Affine layers packed for the kernels of kernels.h."""

from .._core.arrays cimport address

import numpy as np

cdef vector[Kernels] usable = usable_kernels()
KERNELS = tuple([usable[index].name.decode() for index in range(usable.size())])

cdef enum:
    ROWS_PER_PASS = 48


cdef Kernels choose_kernels(str name) except *:
    """None stands for the fastest that this CPU can run."""
    if name is not None and name not in KERNELS:
        raise ValueError(f"This CPU has the kernels {KERNELS}, not {name!r}.")
    return usable[0 if name is None else <int>KERNELS.index(name)]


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
        )
        self.matrix = self.packed.matrix

    cdef int apply(
        self, const Kernels& kernels, const float* inputs, int stride, int count, float* outputs
    ) except -1 nogil:
        """Write `count` rows of `matrix.outputs` floats."""
        cdef RoundedRows rounded
        cdef Row rows[ROWS_PER_PASS]
        cdef Py_ssize_t row, first = 0, size
        rounded.reset(self.matrix, min(count, <int>ROWS_PER_PASS))
        while first < count:
            size = min(count - first, <int>ROWS_PER_PASS)
            for row in range(size):
                rounded.set(row, kernels, self.matrix, inputs + (first + row) * stride)
                rows[row] = rounded.product(
                    row, self.matrix.bias, outputs + (first + row) * self.matrix.outputs
                )
            kernels.multiply(self.matrix, rows, size)
            first += size
        return 0

    def __call__(self, inputs, str kernels=None):
        """`inputs @ weights + bias`, for float32 [rows, inputs]."""
        cdef Kernels chosen = choose_kernels(kernels)
        cdef int count = len(inputs)
        cdef const float* given = <float*>address(inputs, "float32", len(inputs) * self.n_inputs)
        outputs = np.empty((count, self.matrix.outputs), dtype=np.float32)
        cdef float* results = <float*>address(outputs, "float32", outputs.size)
        with nogil:
            self.apply(chosen, given, self.n_inputs, count, results)
        return np.ascontiguousarray(outputs[:, : self.n_outputs])

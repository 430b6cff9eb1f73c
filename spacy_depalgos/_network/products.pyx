"""Affine layers packed for the 16-bit kernels of kernels.h."""

from .._core.arrays cimport address

import numpy as np

from .._core.memory import aligned_copy

cdef vector[Kernels] usable = usable_kernels()
KERNELS = tuple([usable[index].name.decode() for index in range(usable.size())])

cdef enum:
    ROWS_PER_PASS = 48
    CACHE_LINE = 64


cdef Kernels choose_kernels(str name) except *:
    """None stands for the fastest that this CPU can run."""
    if name is not None and name not in KERNELS:
        raise ValueError(f"This CPU has the kernels {KERNELS}, not {name!r}.")
    return usable[0 if name is None else <int>KERNELS.index(name)]


cdef class Packed:
    """`weights` is [inputs, outputs]. `matrix` has them padded to whole panels."""

    def __init__(self, weights, bias=None):
        self.n_inputs, self.n_outputs = weights.shape
        inputs = self.n_inputs + self.n_inputs % 2
        outputs = self.n_outputs + -weights.shape[1] % int(2 * PANEL)
        padded = np.zeros((inputs, outputs), dtype=np.float32)
        padded[: self.n_inputs, : self.n_outputs] = weights
        scales = np.sqrt(np.square(padded, dtype=np.float64).sum(axis=0)) / NORM
        if not np.isfinite(scales).all():
            raise ValueError("The weights of a layer are not all finite.")
        scales = scales.clip(min=1e-30).astype(np.float32)
        whole = np.rint(padded / scales).astype(np.int16)
        panels = whole.reshape(inputs // 2, 2, -1, PANEL).transpose(2, 0, 3, 1).ravel()
        offsets = np.zeros(outputs, dtype=np.float32)
        offsets[: self.n_outputs] = 0 if bias is None else bias
        panels = aligned_copy(panels, CACHE_LINE)  # so that no vector load straddles two
        fours = whole[: inputs // 4 * 4].reshape(-1, 2, 2, outputs).astype(np.int32)
        own_products = (fours[:, 0] * fours[:, 1]).sum(axis=(0, 1), dtype=np.int32)
        largest = np.abs(panels).reshape(outputs // PANEL, -1).max(axis=1).astype(np.int32)
        self.arrays = panels, scales, offsets, own_products, largest
        self.matrix = Matrix(
            <int16_t*>address(panels, "int16", panels.size),
            <float*>address(scales, "float32", outputs),
            <float*>address(offsets, "float32", outputs),
            inputs,
            outputs,
            <int32_t*>address(own_products, "int32", outputs),
            <int32_t*>address(largest, "int32", outputs // PANEL),
        )

    cdef int apply(
        self, const Kernels& kernels, const float* inputs, int stride, int count, float* outputs
    ) except -1 nogil:
        """Write `count` rows of `matrix.outputs` floats."""
        cdef vector[int16_t] whole
        cdef Row rows[ROWS_PER_PASS]
        cdef Py_ssize_t row, first = 0, size
        whole.resize(min(count, <int>ROWS_PER_PASS) * self.matrix.inputs)
        while first < count:
            size = min(count - first, <int>ROWS_PER_PASS)
            for row in range(size):
                rows[row].values = &whole[row * self.matrix.inputs]
                rows[row].scale = kernels.quantize(
                    inputs + (first + row) * stride, self.n_inputs, &whole[row * self.matrix.inputs]
                )
                rows[row].start = self.matrix.bias
                rows[row].out = outputs + (first + row) * self.matrix.outputs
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

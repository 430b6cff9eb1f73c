"""The steps of one direction of an LSTM, and their gradient.

Each array has a row for each slot of bilstm.py's `Steps`. A row of `gates` is four blocks of tanh
values: the input, forget and output gates, and the candidate cell. A gate is open by
(1 + tanh) / 2. With `Rounded` weights all of it runs without the GIL. With an array, which may be
float64 for checking gradients, NumPy does the products and the tanh.
"""

from cython cimport floating
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..._docs.arrays cimport address
from .training_products cimport Rounded

import numpy as np


cdef class Direction:
    """Runs when it is made.

    gates:     [slots, 4 * width], the inputs' share; it is left activated
    recurrent: [width, 4 * width]
    mask:      [sentences, width], the dropout of what is fed back
    sizes:     the number of sentences at each step
    """

    cdef readonly object outputs, fed_back
    cdef object gates, mask, cells, squashed
    cdef vector[Py_ssize_t] sizes
    cdef Py_ssize_t count, width, sentences

    def __init__(self, gates, recurrent, mask, list sizes):
        self.gates, self.mask, self.sizes, self.count = gates, mask, sizes, len(gates)
        self.sentences, self.width = mask.shape
        falling = sorted(sizes, reverse=True) == sizes and 0 < sizes[-1]
        if not (falling and sum(sizes) == self.count and sizes[0] == self.sentences):
            raise ValueError("The LSTM's steps do not match its gates and its mask in shape.")
        shape = (self.count, self.width)
        self.outputs, self.squashed, self.fed_back = np.empty((3, *shape), gates.dtype)
        # The cells of each sentence before its first step come first.
        self.cells = np.empty((self.sentences + self.count, self.width), gates.dtype)
        self.cells[: self.sentences] = self.fed_back[: self.sentences] = 0
        _check_weights(recurrent, self.width, 4 * self.width, gates)
        if gates.dtype == "float32":
            _forward[float](self, recurrent, 0)
        else:
            _forward[double](self, recurrent, 0)

    def backprop(self, d_outputs, transposed):
        """Return the gradient of the gates before their tanh. `d_outputs` is used up, and
        `transposed` has the recurrent weights as [4 * width, width]."""
        _check_weights(transposed, 4 * self.width, self.width, self.gates)
        d_gates = np.empty_like(self.gates)
        if self.gates.dtype == "float32":
            _backward[float](self, transposed, d_outputs, d_gates, 0)
        else:
            _backward[double](self, transposed, d_outputs, d_gates, 0)
        return d_gates

    cdef void* data(self, array, Py_ssize_t rows, int blocks=1) except NULL:
        dtype = "float32" if self.gates.dtype == "float32" else "float64"
        return address(array, dtype, rows * blocks * self.width)


cdef int _check_weights(weights, int inputs, int outputs, gates) except -1:
    is_rounded = isinstance(weights, Rounded)
    shape = (weights.n_inputs, weights.n_outputs) if is_rounded else weights.shape
    if shape != (inputs, outputs) or (is_rounded and gates.dtype != "float32"):
        raise ValueError("The LSTM's gates and weights do not match in shape or type.")
    return 0


cdef int _forward(Direction run, recurrent, floating _kind) except -1:
    cdef Rounded rounded = recurrent if isinstance(recurrent, Rounded) else None
    cdef floating* gates = <floating*>run.data(run.gates, run.count, 4)
    cdef floating* mask = <floating*>run.data(run.mask, run.sentences)
    cdef floating* old_cells = <floating*>run.data(run.cells, run.sentences + run.count)
    cdef floating* squashed = <floating*>run.data(run.squashed, run.count)
    cdef floating* outputs = <floating*>run.data(run.outputs, run.count)
    cdef floating* fed_back = <floating*>run.data(run.fed_back, run.count)
    cdef floating* cells = old_cells + run.sentences * run.width
    cdef Py_ssize_t size, unit, units, at, before = 0, first = 0, width = run.width
    with nogil:
        for size in run.sizes:
            at, units = first * width, size * width
            for unit in range(units if first else 0):
                fed_back[at + unit] = outputs[before + unit] * mask[unit]
            if rounded is None:
                with gil:
                    active = run.gates[first : first + size]
                    active += run.fed_back[first : first + size] @ recurrent
                    np.tanh(active, out=active)
            else:
                rounded.apply(<float*>fed_back + at, size, <float*>gates + 4 * at, True)
                rounded.kernels.squash(<float*>gates + 4 * at, 4 * units)
            _update(gates + 4 * at, old_cells, cells + at, size, width)
            memcpy(squashed + at, cells + at, units * sizeof(floating))
            if rounded is None:
                with gil:
                    active = run.squashed[first : first + size]
                    np.tanh(active, out=active)
            else:
                rounded.kernels.squash(<float*>squashed + at, units)
            _emit(gates + 4 * at, squashed + at, outputs + at, size, width)
            old_cells, before, first = cells + at, at, first + size
    return 0


cdef int _backward(Direction run, transposed, d_outputs, d_gates, floating _kind) except -1:
    cdef Rounded rounded = transposed if isinstance(transposed, Rounded) else None
    d_cells, d_fed_back = np.zeros((2, run.sentences, run.width), d_gates.dtype)
    cdef floating* gates = <floating*>run.data(run.gates, run.count, 4)
    cdef floating* mask = <floating*>run.data(run.mask, run.sentences)
    cdef floating* cells = <floating*>run.data(run.cells, run.sentences + run.count)
    cdef floating* squashed = <floating*>run.data(run.squashed, run.count)
    cdef floating* d_output = <floating*>run.data(d_outputs, run.count)
    cdef floating* d_gate = <floating*>run.data(d_gates, run.count, 4)
    cdef floating* d_cell = <floating*>run.data(d_cells, run.sentences)
    cdef floating* d_fed = <floating*>run.data(d_fed_back, run.sentences)
    cdef Py_ssize_t step, size, unit, at, later = 0, first = run.count, width = run.width
    cdef floating* old
    with nogil:
        for step in range(<Py_ssize_t>run.sizes.size() - 1, -1, -1):
            size = run.sizes[step]
            first -= size
            at = first * width
            for unit in range(later * width):
                d_output[at + unit] += d_fed[unit] * mask[unit]
            old = cells + at + (run.sentences - run.sizes[step - 1]) * width if step else cells
            _backprop(
                gates + 4 * at,
                old,
                squashed + at,
                d_output + at,
                d_cell,
                d_gate + 4 * at,
                size,
                width,
            )
            later = size if step else 0
            if rounded is None:
                with gil:
                    np.matmul(d_gates[first : first + later], transposed, out=d_fed_back[:later])
            else:
                rounded.apply(<float*>d_gate + 4 * at, later, <float*>d_fed, False)
    return 0


cdef void _update(
    floating* gate, floating* old, floating* cells, Py_ssize_t rows, Py_ssize_t width
) noexcept nogil:
    """Write the new cells: what the forget gate keeps plus what the input gate admits."""
    cdef Py_ssize_t _row, unit
    cdef floating half = 0.5
    for _row in range(rows):
        for unit in range(width):
            cells[unit] = (
                (half + half * gate[width + unit]) * old[unit]
                + (half + half * gate[unit]) * gate[3 * width + unit]
            )
        gate, old, cells = gate + 4 * width, old + width, cells + width


cdef void _emit(
    floating* gate, floating* squashed, floating* outputs, Py_ssize_t rows, Py_ssize_t width
) noexcept nogil:
    """Write what the output gate lets out."""
    cdef Py_ssize_t _row, unit
    cdef floating half = 0.5
    for _row in range(rows):
        for unit in range(width):
            outputs[unit] = (half + half * gate[2 * width + unit]) * squashed[unit]
        gate, squashed, outputs = gate + 4 * width, squashed + width, outputs + width


cdef void _backprop(
    floating* gate,
    floating* old,
    floating* squashed,
    floating* d_output,
    floating* d_cell,
    floating* d_gate,
    Py_ssize_t rows,
    Py_ssize_t width,
) noexcept nogil:
    """Write the gradient of the gates before their tanh, and move `d_cell` one step back."""
    cdef Py_ssize_t _row, unit
    cdef floating half = 0.5, one = 1
    # Several short loops, because the compiler will not vectorize one that has many arrays.
    for _row in range(rows):
        for unit in range(width):
            d_gate[2 * width + unit] = half * d_output[unit] * squashed[unit]
            d_cell[unit] += (
                d_output[unit]
                * (half + half * gate[2 * width + unit])
                * (one - squashed[unit] * squashed[unit])
            )
        for unit in range(width):
            d_gate[unit] = half * d_cell[unit] * gate[3 * width + unit]
            d_gate[3 * width + unit] = d_cell[unit] * (half + half * gate[unit])
        for unit in range(width):
            d_gate[width + unit] = half * d_cell[unit] * old[unit]
            d_cell[unit] *= half + half * gate[width + unit]
        for unit in range(4 * width):
            d_gate[unit] *= one - gate[unit] * gate[unit]
        gate, d_gate = gate + 4 * width, d_gate + 4 * width
        old, squashed = old + width, squashed + width
        d_output, d_cell = d_output + width, d_cell + width

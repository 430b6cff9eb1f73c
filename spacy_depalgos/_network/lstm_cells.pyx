# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""The element-wise work of one LSTM step, fused. NumPy does the products and the tanh.

Each array has a row for each sentence. A row of `gates` is four blocks of tanh values: the
input, forget and output gates, and the candidate cell. A gate is open by (1 + tanh) / 2.
"""

from cython cimport floating


cdef check_shapes(floating[:, ::1] gates, floating[:, ::1] state, Py_ssize_t blocks=4):
    if state.shape[0] < gates.shape[0] or blocks * state.shape[1] != gates.shape[1]:
        raise ValueError("The LSTM's gates and states do not match in shape.")


def update_cells(floating[:, ::1] gates, floating[:, ::1] old_cells, floating[:, ::1] cells):
    """Write the new cells: what the forget gate keeps plus what the input gate admits."""
    check_shapes(gates, old_cells)
    check_shapes(gates, cells)
    cdef Py_ssize_t row, unit, width = cells.shape[1]
    cdef floating half = 0.5
    cdef floating *gate
    with nogil:
        for row in range(gates.shape[0]):
            gate = &gates[row, 0]
            for unit in range(width):
                cells[row, unit] = (
                    (half + half * gate[width + unit]) * old_cells[row, unit]
                    + (half + half * gate[unit]) * gate[3 * width + unit]
                )


def emit(floating[:, ::1] gates, floating[:, ::1] squashed_cells, floating[:, ::1] outputs):
    """Write what the output gate lets out."""
    check_shapes(gates, squashed_cells)
    check_shapes(gates, outputs)
    cdef Py_ssize_t row, unit, width = outputs.shape[1]
    cdef floating half = 0.5
    with nogil:
        for row in range(gates.shape[0]):
            for unit in range(width):
                outputs[row, unit] = (
                    (half + half * gates[row, 2 * width + unit]) * squashed_cells[row, unit]
                )


def backprop_cells(
    floating[:, ::1] gates,
    floating[:, ::1] old_cells,
    floating[:, ::1] squashed_cells,
    floating[:, ::1] d_outputs,
    floating[:, ::1] d_cells,
    floating[:, ::1] d_gates,
):
    """Write the gradient of the gates before their tanh, and move `d_cells` one step back."""
    check_shapes(gates, old_cells)
    check_shapes(gates, squashed_cells)
    check_shapes(gates, d_outputs)
    check_shapes(gates, d_cells)
    check_shapes(gates, d_gates, 1)
    cdef Py_ssize_t row, unit, width = d_cells.shape[1]
    cdef floating half = 0.5, one = 1
    cdef floating squashed
    cdef floating *gate
    cdef floating *d_gate
    cdef floating *d_cell
    with nogil:
        # Several short loops, because the compiler will not vectorize one that has many arrays.
        for row in range(gates.shape[0]):
            gate, d_gate, d_cell = &gates[row, 0], &d_gates[row, 0], &d_cells[row, 0]
            for unit in range(width):
                squashed = squashed_cells[row, unit]
                d_gate[2 * width + unit] = half * d_outputs[row, unit] * squashed
                d_cell[unit] += (
                    d_outputs[row, unit]
                    * (half + half * gate[2 * width + unit])
                    * (one - squashed * squashed)
                )
            for unit in range(width):
                d_gate[unit] = half * d_cell[unit] * gate[3 * width + unit]
                d_gate[3 * width + unit] = d_cell[unit] * (half + half * gate[unit])
            for unit in range(width):
                d_gate[width + unit] = half * d_cell[unit] * old_cells[row, unit]
                d_cell[unit] *= half + half * gate[width + unit]
            for unit in range(4 * width):
                d_gate[unit] *= one - gate[unit] * gate[unit]

"""The element-wise work of one LSTM step, fused. NumPy does the products and the tanh.

Each array has a row for each sentence. A row of `gates` is four blocks of tanh values: the
input, forget and output gates, and the candidate cell. A gate is open by (1 + tanh) / 2.
Arrays are float32, or float64 for checking gradients.
"""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from cython cimport floating

cdef struct Matrix:
    void* data
    Py_ssize_t rows
    Py_ssize_t columns
    char kind


cdef Matrix _read(array) except *:
    cdef Py_buffer view
    cdef Matrix matrix = Matrix(NULL, 0, 0, 0)
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    if view.ndim == 2:
        matrix = Matrix(view.buf, view.shape[0], view.shape[1], view.format[0])
    PyBuffer_Release(&view)
    if matrix.kind != b"f" and matrix.kind != b"d":
        raise ValueError("The LSTM's gates and states must be matrices of floats.")
    return matrix


cdef Matrix _beside(Matrix gates, array, Py_ssize_t blocks=4) except *:
    cdef Matrix state = _read(array)
    if state.rows < gates.rows or blocks * state.columns != gates.columns:
        raise ValueError("The LSTM's gates and states do not match in shape.")
    if state.kind != gates.kind:
        raise ValueError("The LSTM's gates and states do not match in type.")
    return state


def update_cells(gates, old_cells, cells):
    """Write the new cells: what the forget gate keeps plus what the input gate admits."""
    cdef Matrix given = _read(gates), old = _beside(given, old_cells), new = _beside(given, cells)
    if given.kind == b"f":
        _update(<float*>given.data, <float*>old.data, <float*>new.data, given.rows, new.columns)
    else:
        _update(<double*>given.data, <double*>old.data, <double*>new.data, given.rows, new.columns)


cdef void _update(
    floating* gate, floating* old, floating* cells, Py_ssize_t rows, Py_ssize_t width
) noexcept nogil:
    cdef Py_ssize_t _row, unit
    cdef floating half = 0.5
    for _row in range(rows):
        for unit in range(width):
            cells[unit] = (
                (half + half * gate[width + unit]) * old[unit]
                + (half + half * gate[unit]) * gate[3 * width + unit]
            )
        gate, old, cells = gate + 4 * width, old + width, cells + width


def emit(gates, squashed_cells, outputs):
    """Write what the output gate lets out."""
    cdef Matrix given = _read(gates)
    cdef Matrix cells = _beside(given, squashed_cells), out = _beside(given, outputs)
    if given.kind == b"f":
        _emit(<float*>given.data, <float*>cells.data, <float*>out.data, given.rows, out.columns)
    else:
        _emit(<double*>given.data, <double*>cells.data, <double*>out.data, given.rows, out.columns)


cdef void _emit(
    floating* gate, floating* squashed, floating* outputs, Py_ssize_t rows, Py_ssize_t width
) noexcept nogil:
    cdef Py_ssize_t _row, unit
    cdef floating half = 0.5
    for _row in range(rows):
        for unit in range(width):
            outputs[unit] = (half + half * gate[2 * width + unit]) * squashed[unit]
        gate, squashed, outputs = gate + 4 * width, squashed + width, outputs + width


def backprop_cells(gates, old_cells, squashed_cells, d_outputs, d_cells, d_gates):
    """Write the gradient of the gates before their tanh, and move `d_cells` one step back."""
    cdef Matrix given = _read(gates)
    cdef void* arrays[5]
    arrays[:] = [
        _beside(given, old_cells).data,
        _beside(given, squashed_cells).data,
        _beside(given, d_outputs).data,
        _beside(given, d_cells).data,
        _beside(given, d_gates, 1).data,
    ]
    if given.kind == b"f":
        _backprop(<float*>given.data, arrays, given.rows, given.columns // 4)
    else:
        _backprop(<double*>given.data, arrays, given.rows, given.columns // 4)


cdef void _backprop(
    floating* gate, void** arrays, Py_ssize_t rows, Py_ssize_t width
) noexcept nogil:
    cdef floating* old = <floating*>arrays[0]
    cdef floating* squashed = <floating*>arrays[1]
    cdef floating* d_output = <floating*>arrays[2]
    cdef floating* d_cell = <floating*>arrays[3]
    cdef floating* d_gate = <floating*>arrays[4]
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

from numpy import ndarray

def update_cells(gates: ndarray, old_cells: ndarray, cells: ndarray) -> None: ...
def emit(gates: ndarray, squashed_cells: ndarray, outputs: ndarray) -> None: ...
def backprop_cells(
    gates: ndarray,
    old_cells: ndarray,
    squashed_cells: ndarray,
    d_outputs: ndarray,
    d_cells: ndarray,
    d_gates: ndarray,
) -> None: ...

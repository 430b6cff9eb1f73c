import numpy as np

def find_citations(
    facts: np.ndarray, spaced: np.ndarray, opens: np.ndarray
) -> np.ndarray | None: ...

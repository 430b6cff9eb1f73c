import numpy as np

def find_citations(
    facts: np.ndarray, spaced: np.ndarray, opens_line: np.ndarray, starts: np.ndarray
) -> np.ndarray | None: ...

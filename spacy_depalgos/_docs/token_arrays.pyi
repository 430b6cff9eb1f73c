import numpy as np

def unequal_rows(pairs: np.ndarray) -> list[int]: ...
def all_decided(sent_starts: np.ndarray) -> bool: ...
def find_bounds(
    starts: np.ndarray | None, is_space: np.ndarray, texts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]: ...
def join_trees(
    heads: np.ndarray, words: np.ndarray, offsets: np.ndarray, sentence_offsets: np.ndarray
) -> np.ndarray: ...
def token_labels(
    token_heads: np.ndarray,
    words: np.ndarray,
    heads: np.ndarray,
    classes: np.ndarray,
    keys: np.ndarray,
    root: int,
    other: int,
) -> np.ndarray: ...
def arc_rows(token_heads: np.ndarray, labels: np.ndarray) -> np.ndarray: ...

from collections.abc import Sequence, Sized
from typing import Any

import numpy as np

def text_offsets(texts: Sequence[Sized]) -> np.ndarray: ...
def read_columns(texts: Sequence[Any], names: Sequence[str]) -> dict[str, np.ndarray]: ...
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

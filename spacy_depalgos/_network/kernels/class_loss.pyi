from collections.abc import Sequence

import numpy as np

from ..._linear.classes import Classes

def class_loss(
    classes: Classes, right: Sequence[Sequence[int]], index: np.ndarray, scores: np.ndarray
) -> tuple[float, np.ndarray]: ...

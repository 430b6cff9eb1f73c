import numpy as np

from ..._docs.arrays import Trees
from .beam import Beam

def parse(beam: Beam, k: int) -> Trees: ...
def train(beam: Beam, heads: np.ndarray, early_update: bool) -> int: ...

import numpy as np

from .arrays import Trees
from .topdown_beam import Beam

def parse(beam: Beam, k: int) -> Trees: ...
def train(beam: Beam, heads: np.ndarray, early_update: bool) -> int: ...

from ..._docs.arrays import Batch
from ..._linear.tables import Tables
from .system import First

class Beam:
    def __init__(
        self,
        tables: Tables,
        batch: Batch,
        *,
        width: int,
        prediction_size: int,
        first: First | None,
        merging: bool,
        estimating: bool,
        prune_threshold: float,
    ) -> None: ...

from .arrays import Batch
from .tables import Tables
from .topdown_system import First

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

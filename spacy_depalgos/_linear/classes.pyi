from collections.abc import Sequence

class Classes:
    count: int
    width: int
    def __init__(self, columns: Sequence[Sequence[int]], width: int, added: int = 0) -> None: ...

"""What the runner needs of any place where shards can run."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple

SHARDS_PER_WORKER = 4


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    capacity: Callable[[], int]
    """How many shards to have under way: enough to keep all busy, few enough to bound memory.

    It raises an error if the workers can no longer be reached.
    """

"""A network's output for the latest batches, which spaCy sends through each component in turn."""

import threading
import weakref
from collections.abc import Callable, Sequence
from typing import Any

from ..._docs.layout import Layout, read_words
from ..._io.transient import Transient


class RecentBatches(Transient):
    """Each thread has its own."""

    def __init__(self) -> None:
        self._thread = threading.local()

    def output(self, key: tuple, room: int, run: Callable[[], Any]) -> tuple[Any, bool]:
        """Return what `run` gave for this key, and whether that is new."""
        entries = vars(self._thread).setdefault("entries", [])
        for known, output in entries:
            if known == key:
                return output, False
        del entries[room - 1 :]  # first, so that no more than that are ever held
        entries.insert(0, (key, run()))
        return entries[0][1], True


def batch_key(layout: Layout, attributes: Sequence[str]) -> tuple:
    """Equal for the same texts, as long as these attributes have not changed."""
    values = layout.tokens
    if not values.keys() >= set(attributes):
        values, _ = read_words(layout.texts, attributes)
    texts = [(weakref.ref(text.doc), getattr(text, "start", 0)) for text in layout.texts]
    arrays = layout.words, layout.offsets, *map(values.__getitem__, attributes)
    return texts, [array.tobytes() for array in arrays]

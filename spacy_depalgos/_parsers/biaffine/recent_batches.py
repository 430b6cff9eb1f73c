"""A network's output for the latest batches, which spaCy sends through each component in turn."""

import threading
import weakref
from collections.abc import Callable, Sequence
from typing import Any

from spacy.tokens import Span

from ..._docs.attributes import read_words
from ..._docs.layout import Layout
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


def batch_key(layout: Layout, attributes: Sequence[str]) -> list:
    """Equal for the same texts, as long as these attributes have not changed."""
    values = layout.tokens
    if not all(map(values.__contains__, attributes)):
        values, _ = read_words(layout.texts, attributes)
    key: list[Any] = [layout.words.tobytes(), layout.offsets.tobytes()]
    for name in attributes:
        key.append(values[name].tobytes())
    for text in layout.texts:
        key += weakref.ref(text.doc), text.start if isinstance(text, Span) else 0
    return key

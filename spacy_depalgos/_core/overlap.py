"""The one place where threads overlap with the caller: it reads and writes the Docs of one batch
while they work on another."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

from spacy.tokens import Doc

from .._docs.arrays import Batch
from .batching import annotate_in_turn
from .threads import SEARCH_PART, start_parts


class Staged(Protocol):
    """A component whose `predict` has three stages. Only `_search` runs in other threads."""

    _words_per_part: int

    @property
    def _n_threads(self) -> int: ...

    def _encode_docs(self, docs: list[Doc]) -> Any:
        """Anything that has a `batch`."""

    def _search(self, encoded: Any, part: Batch, words: slice) -> Any: ...

    def _conclude(self, encoded: Any, found: list[Any]) -> Any: ...


def search(component: Staged, encoded: Any) -> list[Any]:
    """What `_search` finds in each part of the batch."""
    if component._n_threads == 1:
        return [component._search(encoded, encoded.batch, slice(0, encoded.batch.n_words))]
    return _start_search(component, encoded)()


def _start_search(component: Staged, encoded: Any) -> Callable[[], list[Any]]:
    work = partial(component._search, encoded)
    return start_parts(work, encoded.batch, component._n_threads, component._words_per_part)


def annotate_overlapped(component: Any, batches: Iterator[list[Doc]]) -> Iterator[Doc]:
    """Like `TrainablePipe.pipe`, but each batch is started before the one before it is finished."""
    started: list[tuple[list[Doc], Any, Callable[[], list[Any]]]] = []

    def report(docs: list[Doc], error: Exception) -> None:
        component.get_error_handler()(component.name, component, docs, error)

    def finish(all_but: int) -> Iterator[Doc]:
        while len(started) > all_but:
            docs, encoded, finish_search = started.pop(0)
            try:
                component.set_annotations(docs, component._conclude(encoded, finish_search()))
            except Exception as error:
                report(docs, error)
            else:
                yield from docs

    while True:
        # An error must not overtake the Docs before it.
        try:
            docs = next(batches, [])
        except Exception:
            yield from finish(0)
            raise
        try:
            if docs:
                encoded = component._encode_docs(docs)
                started.append((docs, encoded, _start_search(component, encoded)))
        except Exception as error:
            yield from finish(0)
            report(docs, error)
        yield from finish(1 if _is_large(docs) else 0)
        if not docs:
            return


def annotate_ahead(
    component: Any, start: Callable[[list[Doc]], bool], batches: Iterator[list[Doc]]
) -> Iterator[Doc]:
    """`annotate_in_turn`, after `start` has had the next batch. If that returns False it has left
    no work to other threads, and the batch is not held back."""

    def released() -> Iterator[list[Doc]]:
        held: list[list[Doc]] = []
        try:
            for docs in batches:
                is_started = False
                with suppress(Exception):  # `predict` meets it again, in its turn.
                    is_started = _is_large(docs) and start(docs)
                ready, held = (held, [docs]) if is_started else ([*held, docs], [])
                yield from ready
        except Exception:
            yield from held
            raise
        yield from held

    return annotate_in_turn(component, released())


def _is_large(docs: list[Doc]) -> bool:
    """A small batch goes to no other thread, and may be all that its sender has for now."""
    return sum(map(len, docs)) >= 2 * SEARCH_PART

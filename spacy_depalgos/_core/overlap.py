"""Annotates a stream of batches, reading and writing one while other threads decode another."""

from collections.abc import Callable, Iterator
from typing import Any

from spacy.tokens import Doc

from .threads import SEARCH_PART


def annotate_overlapped(component: Any, batches: Iterator[list[Doc]]) -> Iterator[Doc]:
    """Like `TrainablePipe.pipe`, but each batch is started before the one before it is finished."""
    started: list[tuple[list[Doc], Callable[[], Any]]] = []

    def report(docs: list[Doc], error: Exception) -> None:
        component.get_error_handler()(component.name, component, docs, error)

    def finish(all_but: int) -> Iterator[Doc]:
        while len(started) > all_but:
            docs, predict = started.pop(0)
            try:
                component.set_annotations(docs, predict())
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
                started.append((docs, component._start_predicting(docs)))
        except Exception as error:
            yield from finish(0)
            report(docs, error)
        # A small batch goes to no other thread, and may be all that its sender has for now.
        yield from finish(1 if sum(map(len, docs)) >= 2 * SEARCH_PART else 0)
        if not docs:
            return

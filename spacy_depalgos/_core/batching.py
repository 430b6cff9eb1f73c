"""Cutting a stream of Docs into batches whose arrays stay small."""

from collections.abc import Iterable, Iterator

from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc

# A network needs 2 kB for each token of a batch, and a larger batch is no faster.
MOST_TOKENS = 20_000


def cut_batches(stream: Iterable[Doc], size: int) -> Iterator[list[Doc]]:
    """A batch ends with `size` Docs, or with the Doc that brings it to `MOST_TOKENS`.

    It reads no further, so that all the components that share a network get a batch in turn.
    """
    docs: list[Doc] = []
    tokens = 0
    for doc in stream:
        docs.append(doc)
        tokens += len(doc)
        if len(docs) >= size or tokens >= MOST_TOKENS:
            yield docs
            docs, tokens = [], 0
    if docs:
        yield docs


def annotate_in_turn(component: TrainablePipe, batches: Iterable[list[Doc]]) -> Iterator[Doc]:
    for docs in batches:
        yield from TrainablePipe.pipe(component, docs, batch_size=len(docs))

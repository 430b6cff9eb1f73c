"""depalgos_neural_tok2vec, which serves a network's states to spaCy's `Tok2VecListener`s."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.pipeline.tok2vec import Tok2Vec, Tok2VecListener
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from thinc.api import Optimizer

from ..._network.layers.dense import Floats
from .sharing import NetworkSharer


class StateServer(NetworkSharer, Tok2Vec):
    """Without listeners it does nothing. They learn on an encoder that stays as it is."""

    def __init__(
        self, nlp: Language, name: str, model: None, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, model, scorer, settings)
        self.listener_map = {}

    def __call__(self, doc: Doc) -> Doc:
        return Tok2Vec.__call__(self, doc) if self.listener_map else doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        if not self.listener_map:
            return iter(stream)
        return Tok2Vec.pipe(self, stream, batch_size=batch_size)

    def predict(self, docs: Iterable[Doc]) -> list[Floats]:
        states = self.parser.word_states(list(docs))
        widths = {listener.get_dim("nO") for listener in self.listeners}
        if len(widths) > 1:
            raise ValueError(
                f"The listeners of '{self.name}' need one width, not {sorted(widths)}."
            )
        return [_folded(own, *widths) for own in states] if widths else states

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """While nothing listens, the name of the pipeline's network will do."""
        network = self._known_parser()
        holders = (name for name, pipe in self._nlp.components if pipe is network)
        return self._pack(None if self.listener_map else next(holders, None))

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """It has no weights of its own."""

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        validate_examples(examples := list(examples), "StateServer.update")
        losses, docs = {} if losses is None else losses, [one.predicted for one in examples]
        losses.setdefault(self.name, 0.0)
        states = self.predict(docs) if self.listeners else []
        for listener in self.listeners:
            listener.receive(Tok2VecListener.get_batch_id(docs), states, _ignore)
        return losses

    def rehearse(self, examples: Iterable[Example], **options: Any) -> dict[str, float]:
        return self.update(examples, losses=options.get("losses"))


def _folded(states: Floats, width: int) -> Floats:
    """Add the columns up in turn, or pad them, so that a listener may have any width."""
    count = -(-states.shape[1] // width)
    padded = np.pad(states, [(0, 0), (0, count * width - states.shape[1])])
    return padded.reshape(len(states), count, width).sum(axis=1)


def _ignore(gradient: list[Floats]) -> list:
    return []

"""New hidden units for a trained entity head, which add to the scores of some types alone.

They learn on an encoder that stays as it is, so each example is encoded once. `merge` then makes
them a part of the head.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from spacy.training import Example
from thinc.api import Optimizer, set_dropout_rate

from ..._docs.arrays import Batch
from ..._docs.conventions import BEGINS, INSIDE, UNKNOWN
from ..._network.heads.entities import SCORES_PER_TYPE, EntityHead
from ..._network.heads.word_layers import hidden_head, initialize_head, output_layer
from ..._network.kernels.spans import best_spans, span_loss
from ..._network.layers.dense import Floats, clear_gradients, parameter, resize, set_parameter
from ..._network.optimizers.stepping import step_optimizer
from .readers import EntityReader

_WIDTH = 256
# A new type starts this far below the score of being outside any entity.
_HANDICAP = 4.0


class EncodedBatch(NamedTuple):
    sentences: Batch
    inputs: np.ndarray  # float16 [words, the head's inputs]
    scores: np.ndarray  # float16 [words, the head's outputs], without the new units
    marks: np.ndarray
    allowed: np.ndarray  # bool [words, types]


class EntityUnits:
    def __init__(self, reader: EntityReader, types: Sequence[str]) -> None:
        """The network gains those of the `types` that it lacks."""
        self._parser, known = reader.parser, len(reader.labels)
        reader.add_types(types)
        self._entities = cast(EntityHead, reader.head)
        self._head = reader.parser.model.get_ref(EntityHead.name)
        new = slice(1 + SCORES_PER_TYPE * known, None)
        weights, bias = _parameters(output_layer(self._head))
        weights[:, new], bias[new] = weights[:, :1], bias[0] - _HANDICAP
        self._types = [self._entities.names.index(name) for name in types]
        self._columns = (
            1 + SCORES_PER_TYPE * np.array(self._types)[:, None] + np.arange(SCORES_PER_TYPE)
        ).ravel()
        self.model = hidden_head(EntityHead.name, _WIDTH)
        resize(output_layer(self.model), "nO", len(self._columns))

    def reset(self) -> "EntityUnits":
        """Start afresh, with units that add nothing."""
        initialize_head(self.model, 0, self._head.layers[0].get_dim("nI"))
        return self

    def encode(self, examples: list[Example]) -> EncodedBatch:
        network, (gold, batch) = self._parser.network, self._parser.read_gold(examples)
        inputs = network.states(gold.layout)
        scores = self._head.predict(inputs).astype(np.float16)
        targets = self._entities.targets(gold)
        marks, allowed = targets[:, 0].astype(np.int32), self._entities.allowed(targets)
        return EncodedBatch(batch, inputs.astype(np.float16), scores, marks, allowed)

    def update(
        self, batches: Sequence[EncodedBatch], *, drop: float, sgd: Optimizer, losses: dict
    ) -> None:
        set_dropout_rate(self.model, drop)
        for batch in batches:
            added, backprop = self.model(batch.inputs.astype(np.float32), True)
            scores = self._sum(batch, added)
            loss, gradient = span_loss(batch.sentences, batch.marks, batch.allowed, scores)
            losses[EntityHead.name] += loss
            backprop(gradient[:, self._columns])
        step_optimizer(self.model, sgd, adapting=False)

    def errors(self, batches: Sequence[EncodedBatch]) -> set:
        """The entities of these types that are missed or wrongly found."""
        errors = set[object]()
        for number, batch in enumerate(batches):
            scores = self._sum(batch, self.model.predict(batch.inputs.astype(np.float32)))
            found = best_spans(batch.sentences, scores, batch.marks == UNKNOWN)
            gold = self._spans(batch.marks, batch.allowed.argmax(axis=1))
            spans = set(self._spans(*found)) ^ set(gold)
            errors.update((number, span) for span in spans)
        return errors

    def merge(self) -> None:
        """Add the units to the network's head. Those of its own that do nothing are dropped."""
        (hidden, bias), (output, last_bias) = map(_parameters, self._head.layers)
        (new_hidden, new_bias), (added, added_bias) = map(_parameters, self.model.layers)
        used, new_output = output.any(axis=1), np.zeros((_WIDTH, output.shape[1]), np.float32)
        new_output[:, self._columns] = added
        last_bias[self._columns] += added_bias
        merged = [
            (np.hstack([hidden[:, used], new_hidden]), np.append(bias[used], new_bias)),
            (np.vstack([output[used], new_output]), last_bias),
        ]
        for layer, values in zip(self._head.layers, merged):
            for dimension, size in zip(("nI", "nO"), values[0].shape):
                resize(layer, dimension, size)
            for name, value in zip(layer.param_names, values):
                set_parameter(layer, name, np.ascontiguousarray(value))
        clear_gradients(self._head)
        self._parser.network.changed()

    def _sum(self, batch: EncodedBatch, added: Floats) -> Floats:
        scores = batch.scores.astype(np.float32)
        scores[:, self._columns] += added
        return scores

    def _spans(self, marks: np.ndarray, types: np.ndarray) -> Iterator[tuple[int, int, int]]:
        edges = np.append(np.flatnonzero(marks != INSIDE), len(marks)).tolist()
        for start, end in zip(edges, edges[1:]):
            if marks[start] == BEGINS and types[start] in self._types:
                yield start, end, int(types[start])


def _parameters(layer: Any) -> tuple[Floats, Floats]:
    return parameter(layer, layer.param_names[0]), parameter(layer, "bias")

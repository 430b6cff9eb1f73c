"""The network packed for its compiled kernels, and one pass of it over a batch."""

from collections.abc import Callable
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from thinc.api import Model

from .._core.threads import SEARCH_PART, start_parts
from .._docs.arrays import Batch
from .._linear.classes import Classes
from . import architecture
from .heads.arcs import MIN_LOG_PROBABILITY, distance_table
from .heads.word_layers import TAGGER, dense_layers, reads_vectors, word_heads
from .kernels.lstm_stack import LstmStack
from .kernels.products import Packed
from .kernels.tree_scorer import TreeScorer, best_classes
from .layers import affix_embed
from .layers.dense import LEAK, Floats
from .layers.rounded_table import rounded_table
from .saving import Parameters, changed_by_saving, rounded

# So that what lies between the layers of a word head stays in the cache.
_WORDS_PER_PASS = 240
# So that the top layer's states are never held for a whole shard.
_SENTENCES_PER_PASS = 240


class Inference:
    """One version of a model's weights, ready to predict with from any thread."""

    def __init__(self, model: Model, precision: int, kernels: str | None = None) -> None:
        def pack(layer: Model) -> Packed:
            return Packed(rounded(layer, layer.param_names[0]), rounded(layer, "bias"), precision)

        lstms = [
            [
                packed
                for weights, recurrent, bias in zip(
                    *(rounded(layer, name) for name in layer.param_names)
                )
                for packed in (Packed(weights, bias, precision), Packed(recurrent, None, precision))
            ]
            for layer in architecture.lstm_layers(model)
        ]
        root, depth = rounded(model, "root"), architecture.tagged_depth(model)
        layers = [pack(model.get_ref(name)) for name in ("projection", "arc_query", "label_query")]
        width = (lstms[0][0] if lstms else layers[0]).n_inputs
        self.lower = LstmStack(lstms[:depth], width, kernels)
        self.upper = LstmStack(lstms[depth:], self.lower.n_outputs, kernels)
        self.root_as_head = root[:, model.get_dim("arc_width") :]
        self.trees = TreeScorer(
            layers[0],
            layers[1],
            layers[2],
            root[0].tolist(),
            distance_table(),
            LEAK,
            MIN_LOG_PROBABILITY,
            kernels,
        )
        self._kernels, self._heads = kernels, {}
        fits = layers[0].n_inputs == self.upper.n_outputs
        for name, head in word_heads(model).items():
            self._heads[name] = reads_vectors(head), [pack(layer) for layer in dense_layers(head)]
            inputs = self.lower.n_outputs + width * reads_vectors(head)
            for packed in self._heads[name][1]:
                fits, inputs = fits and packed.n_inputs == inputs, packed.n_outputs
        if not fits:
            raise ValueError("The network's layers do not fit each other.")
        tok2vec = self._tok2vec = model.get_ref("tok2vec")
        # None if a word's vector depends on more than its spelling.
        self.embed = None
        if affix_embed.reads_only_forms(tok2vec):
            self.embed = affix_embed.form_vectors(tok2vec, *rounded_table(tok2vec))

    @cached_property
    def tok2vec_as_saved(self) -> Parameters:
        """For a tok2vec that runs its own layers, and not `embed`."""
        return changed_by_saving(self._tok2vec)

    def score_words(self, head: str, vectors: Floats, types: np.ndarray, states: Floats) -> Floats:
        with_vectors, (*hidden, output) = self._heads[head]
        scores = np.empty((len(states), output.n_outputs), dtype=np.float32)
        for start in range(0, len(states), _WORDS_PER_PASS):
            words = slice(start, start + _WORDS_PER_PASS)
            values = states[words]
            if with_vectors:
                values = np.concatenate([vectors.take(types[words], axis=0), values], axis=1)
            for layer in hidden:
                values = layer(values, self._kernels)
                np.maximum(values, LEAK * values, out=values)
            scores[words] = output(values, self._kernels)
        return scores


class Pass:
    """The lower layers run at once, and each head only when some component asks for it.

    Word i has the vector `vectors[types[i]]`.
    """

    def __init__(
        self, network: Inference, batch: Batch, vectors: Floats, types: np.ndarray, n_threads: int
    ) -> None:
        self._network, self._batch, self._n_threads = network, batch, n_threads
        self._vectors, self._types = vectors, types
        self._states = _joined(
            self._in_parts(lambda part, words: network.lower(part, vectors, types[words]))
        )
        self._tags: np.ndarray | None = None
        self._trees: tuple[list[np.ndarray], Floats, Floats] | None = None

    def _in_parts(self, work: Callable[[Batch, slice], Any]) -> list[Any]:
        return start_parts(work, self._batch, self._n_threads, SEARCH_PART)()

    def decide(self, head: str, choose: Callable[[Batch, slice, Floats], Any]) -> np.ndarray:
        """Join what `choose(sentences, their words, their scores)` makes of a word head."""

        def work(part: Batch, words: slice) -> Any:
            given = self._vectors, self._types[words], self._states[words]
            return choose(part, words, self._network.score_words(head, *given))

        return _joined(self._in_parts(work))

    def tags(self, classes: Classes) -> np.ndarray:
        """Each word's best class."""
        if self._tags is None:
            self._tags = self.decide(TAGGER, lambda _, __, scores: best_classes(classes, scores))
        return self._tags

    def _score_trees(self) -> tuple[list[np.ndarray], Floats, Floats]:
        network = self._network

        def work(part: Batch, words: slice) -> Any:
            found, states = [], self._states[words]
            for first in range(0, part.n_sentences, _SENTENCES_PER_PASS):
                end = min(first + _SENTENCES_PER_PASS, part.n_sentences)
                some = part.between(first, end)
                own = states[part.offsets[first] : part.offsets[end]]
                found.append(network.trees.score_arcs(some, network.upper(some, own)))
            return found

        if self._trees is None:
            arcs, dependents, heads = zip(*chain.from_iterable(self._in_parts(work)))
            matrices = [matrix for part in arcs for matrix in part]
            self._trees = matrices, _joined(dependents), _joined([network.root_as_head, *heads])
        return self._trees

    @property
    def arcs(self) -> list[np.ndarray]:
        return self._score_trees()[0]

    @property
    def label_dependents(self) -> Floats:
        return self._score_trees()[1]

    @property
    def label_heads(self) -> Floats:
        return self._score_trees()[2]


def _joined(parts: Any) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)

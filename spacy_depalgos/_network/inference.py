"""The network packed for its compiled kernels, and one pass of it over a batch."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from thinc.api import Model

from .._core.threads import SEARCH_PART, start_tasks
from .._docs.arrays import Batch
from .._linear.classes import Classes
from . import architecture
from .heads.arcs import MIN_LOG_PROBABILITY, distance_table
from .heads.word_layers import dense_layers, reads_vectors, word_heads
from .kernels.forward import Forward, Job
from .kernels.lstm_stack import LstmStack
from .kernels.products import Packed
from .kernels.tree_scorer import TreeScorer
from .kernels.word_scorer import WordScorer
from .layers import affix_embed
from .layers.dense import LEAK, Floats
from .layers.rounded_table import rounded_table
from .saving import Parameters, changed_by_saving, rounded

_TREES = "trees"
# A head that was asked of any of so many passes that started early is run for the next one too.
_PASSES_REMEMBERED = 3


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
        self.heads = {
            name: WordScorer(
                [pack(layer) for layer in dense_layers(head)],
                width * reads_vectors(head),
                self.lower.n_outputs,
                LEAK,
                kernels,
            )
            for name, head in word_heads(model).items()
        }
        if layers[0].n_inputs != self.upper.n_outputs:
            raise ValueError("The network's layers do not fit each other.")
        self.n_early_passes = 0
        # For each head, how many there had been when it was last asked for, and with what classes.
        self.asked: dict[str, tuple[int, Classes | None]] = {}
        tok2vec = self._tok2vec = model.get_ref("tok2vec")
        # None if a word's vector depends on more than its spelling.
        self.embed = None
        if affix_embed.reads_only_forms(tok2vec):
            self.embed = affix_embed.form_vectors(tok2vec, *rounded_table(tok2vec))

    @cached_property
    def tok2vec_as_saved(self) -> Parameters:
        """For a tok2vec that runs its own layers, and not `embed`."""
        return changed_by_saving(self._tok2vec)


class Pass:
    """A head runs when it is asked for or started early, and the lower layers with the first.

    Word i has the vector `vectors[types[i]]`.
    """

    def __init__(
        self, network: Inference, batch: Batch, vectors: Floats, types: np.ndarray, n_threads: int
    ) -> None:
        self._network, self.batch = network, batch
        self._n_threads = n_threads if batch.n_words >= 2 * SEARCH_PART else 1
        self._forward = Forward(network.lower, batch, vectors, types, self._n_threads)
        self._outputs: dict[str, Any] = {}
        self._finish: Callable[[], Any] | None = None

    def start_early(self) -> None:
        """Have the other threads begin on the heads that recent batches were asked for."""
        network = self._network
        network.n_early_passes += 1
        since = network.n_early_passes - _PASSES_REMEMBERED
        asked = network.asked.copy().items()
        self._start({name: classes for name, (when, classes) in asked if when >= since})

    def _start(self, heads: Mapping[str, Classes | None]) -> None:
        network, job, outputs = self._network, Job(self._forward), {}
        n_threads = self._n_threads
        for name, classes in heads.items():
            if name == _TREES:
                # Most words keep their best head, so the threads can score its labels too.
                outputs[name] = job.add_trees(network.upper, network.trees, n_threads > 1)
            else:
                outputs[name] = job.add_head(network.heads[name], classes)
        self._finish = start_tasks([job] * n_threads, n_threads) if n_threads > 1 else job
        self._outputs |= outputs

    def _wait(self) -> None:
        """If it is interrupted, the next call still waits for the job."""
        if self._finish is not None:
            self._finish()
            self._finish = None

    def _output(self, head: str, classes: Classes | None = None) -> Any:
        self._network.asked[head] = self._network.n_early_passes, classes
        self._wait()
        if head not in self._outputs:
            self._start({head: classes})
            self._wait()
        return self._outputs[head]

    def scores(self, head: str) -> Floats:
        return self._output(head)

    def best_classes(self, head: str, classes: Classes) -> np.ndarray:
        return self._output(head, classes)

    @property
    def arcs(self) -> list[np.ndarray]:
        return self._output(_TREES)[0]

    def label_scores(self, heads: np.ndarray) -> Floats:
        """[words, classes], for the arcs of a tree."""
        _, below, above, guess = self._output(_TREES)
        tree = np.ascontiguousarray(heads, np.int32)
        return self._network.trees.score_labels(self.batch, below, above, tree, guess)

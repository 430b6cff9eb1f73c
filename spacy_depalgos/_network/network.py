"""The weights of a network and its heads. Whatever changes them goes through `Network`."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

import numpy as np
import srsly
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from .._core.threads import on_two_cores, one_blas_thread
from .._docs.arrays import Batch, blank_batch
from .._docs.attributes import offsets_of
from .._docs.layout import Layout
from .._io.transient import Transient
from . import architecture, saving
from .heads.arcs import ArcHead, decoder_scores
from .heads.head import GoldWords, Head, WordHead
from .heads.labels import LabelHead
from .heads.word_layers import output_layer, score_words
from .inference import Inference, Pass
from .layers.affix_embed import embeds_features
from .layers.dense import Floats, add_outputs, clear_gradients
from .layers.form_table import FormTable
from .layers.vector_guide import folded
from .layers.words import Forms, Words, reads_sentences, word_vectors
from .optimizers.stepping import step_optimizer
from .word_vectors import NetworkVectors

_SAMPLE_DOCS = 10
_FORM = "form"
# A label or tag that is added later starts out unlikely.
_NEW_OUTPUT_BIAS = -4.0


class _Packed(Transient):
    def __init__(self) -> None:
        self.latest: tuple[object, Any] = (None, None)  # a version, and its `Inference`
        # Held while other weights stand in the model, so that threads put the right ones back.
        self.swapping = threading.RLock()


class Network:
    def __init__(self, model: Model, vocab: Vocab) -> None:
        self.model, self._vocab = model, vocab
        self.labels = LabelHead(model)
        self.heads: dict[str, WordHead] = {}
        self.has_weights = False
        self.fresh_layers: Sequence[Model] = ()  # those that were added since it was loaded
        self.version = object()  # a new one whenever the weights change
        self._packed = _Packed()

    def changed(self) -> None:
        """Call this after setting any of the model's weights."""
        self.version = object()

    def initialize(self, docs: list[Doc], label_count: int, heads: Iterable[WordHead]) -> None:
        """Start all the weights afresh. Other heads that it has been given stay."""
        for head in heads:
            self._keep(head)
        architecture.set_outputs(self.model, label_count, self.heads.values())
        # Our layers count or sample all the Docs. Other layers would run on them all.
        tok2vec = self.model.get_ref("tok2vec")
        is_ours = embeds_features(tok2vec) or reads_sentences(tok2vec)
        self.model.initialize(X=docs if is_ours else [d for d in docs if len(d)][:_SAMPLE_DOCS])
        for node in () if is_ours else tok2vec.walk():
            if embeds_features(node):
                node.initialize(X=docs)
        self._settle()

    def restore(self, label_count: int, heads: Iterable[WordHead]) -> None:
        """Take the heads of weights that were just loaded, and check that they fit."""
        self.heads, self.fresh_layers = {}, ()
        for head in heads:
            self._keep(head)
        self._settle()
        architecture.check_weights(self.model, label_count, self.heads.values())

    def _settle(self) -> None:
        clear_gradients(self.model)
        self.has_weights = True
        self.changed()
        self._lend_vectors()

    def _lend_vectors(self) -> None:
        embedding = self.model.get_ref("tok2vec")
        if isinstance(self._vocab.vectors, NetworkVectors) and embeds_features(embedding):
            self._vocab.vectors.read_from(FormTable(embedding))

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if self.has_weights:
            self._lend_vectors()

    def _keep(self, head: WordHead) -> None:
        self.heads[head.name] = head
        for string in head.strings:
            self._vocab.strings.add(string)

    def start_head(self, head: WordHead) -> None:
        """Give it this head with fresh weights: now, or else when it is initialized."""
        self._keep(head)
        if self.has_weights:
            architecture.add_word_head(self.model, head)
            self.fresh_layers = [self.model.get_ref(head.name)]
            self.changed()

    def grow_head(self, head: WordHead) -> None:
        """Replace a head by one that has more labels, and keep its weights."""
        if head is (old := self.heads[head.name]):
            return
        self._keep(head)
        if self.has_weights:
            biases = np.full(head.width - old.width, _NEW_OUTPUT_BIAS, dtype=np.float32)
            add_outputs(output_layer(self.model.get_ref(head.name)), biases)
            self.changed()

    def add_labels(self, count: int) -> None:
        """Let it score so many more labels of arcs."""
        self.labels.add_classes(count, _NEW_OUTPUT_BIAS)
        self.changed()

    @property
    def _all_heads(self) -> list[Head]:
        return [self.labels, *self.heads.values(), ArcHead()]

    def _grow_for(self, gold: GoldWords, names: Iterable[str]) -> None:
        for name in names:
            self.grow_head(self.heads[name].grown_for(gold))

    def encode(self, gold: GoldWords) -> np.ndarray:
        """Return a record for each word, with its form and each head's target. The heads first
        grow by the labels that are new."""
        self._grow_for(gold, self.heads)
        columns = {head.name: head.targets(gold) for head in self._all_heads}
        columns[_FORM] = gold.layout.word_column("ORTH")
        fields = [(name, values.dtype, values.shape[1:]) for name, values in columns.items()]
        records = np.empty(len(gold.layout.words), fields)
        for name, values in columns.items():
            records[name] = values
        return records

    def learn(self, words: Words | Forms, records: np.ndarray, drop: float) -> float:
        """Add the gradients of all the weights, and return the sum of the heads' losses."""
        set_dropout_rate(self.model, drop)
        heads, sentences = self._all_heads, blank_batch(np.append(0, words.lengths.cumsum()))
        # A larger tok2vec makes better use of the threads.
        with one_blas_thread() if embeds_features(self.model.get_ref("tok2vec")) else nullcontext():
            scores, backprop = self.model.begin_update(words)
            outputs = scores.by_head()
            tasks = [partial(h.loss, outputs[h.name], records[h.name], sentences) for h in heads]
            losses, gradients = zip(*on_two_cores(tasks))
            backprop(scores.from_heads({h.name: own for h, own in zip(heads, gradients)}))
        return sum(losses)

    def learn_sentences(self, sentences: Sequence[np.ndarray], drop: float) -> float:
        """As `learn`, from the records of each sentence. The network must read only forms."""
        records = np.concatenate(sentences, dtype=sentences[0].dtype)
        lengths = np.array(list(map(len, sentences)))
        return self.learn(Forms(records[_FORM], self._vocab.strings, lengths), records, drop)

    def score_arcs(self, layout: Layout, drop: float) -> list[np.ndarray]:
        """Return log probabilities [head, child] as training sees them, through dropout."""
        set_dropout_rate(self.model, drop)
        scores, _ = self.model.begin_update(self.words(layout))
        return [decoder_scores(arcs) for arcs in scores.arcs]

    @property
    def state_width(self) -> int:
        return architecture.state_width(self.model)

    def states(self, layout: Layout) -> Floats:
        """Return each word's vector, beside the middle layer's states."""
        return np.hstack(architecture.word_head_inputs(self.model, self.words(layout)))

    def learn_head(self, name: str, gold: GoldWords, batch: Batch, drop: float) -> float:
        """As `learn`, for one word head on an encoder that stays as it is."""
        self._grow_for(gold, [name])
        head, layer = self.heads[name], self.model.get_ref(name)
        set_dropout_rate(layer, drop)
        inputs = architecture.word_head_inputs(self.model, self.words(gold.layout))
        scores, backprop = score_words({name: layer}, *inputs)
        loss, gradient = head.loss(scores[name], head.targets(gold), batch)
        backprop({name: gradient})
        return loss

    def step(self, optimizer: Optimizer, adapting: bool, head: str | None = None) -> None:
        """Apply the gradients: all, or at the full rate those of one head."""
        layer = self.model.get_ref(head) if head else self.model
        with one_blas_thread():
            step_optimizer(layer, optimizer, adapting, [layer] if head else self.fresh_layers)
        self.changed()

    @contextmanager
    def use_params(self, params: dict) -> Iterator[None]:
        try:
            with self.model.use_params(params):
                self.changed()
                yield
        finally:
            self.changed()

    def words(self, layout: Layout) -> Words:
        """Return the model's input."""
        texts: list[Any] = list(layout.texts)
        tokens = layout.words
        # Our embedding can read a Span. Any other tok2vec needs the whole Doc around it.
        if not embeds_features(self.model.get_ref("tok2vec")):
            starts = [text.start if isinstance(text, Span) else 0 for text in texts]
            texts = [text.doc for text in texts]
            shifts = offsets_of(texts)[:-1] + starts - layout.text_offsets[:-1]
            tokens = tokens + np.repeat(shifts, np.diff(layout.text_offsets))[tokens]
        return Words(texts, tokens, layout.lengths)

    def inference(self, precision: int) -> Inference:
        """Return the weights packed for the kernels, which is done once for each version."""
        version, packed = self._packed.latest
        if version is not self.version:
            with self._packed.swapping, folded(self.model):
                version, packed = self.version, Inference(self.model, precision)
            self._packed.latest = version, packed
        return packed

    def run(self, inference: Inference, layout: Layout, batch: Batch, n_threads: int) -> Pass:
        if inference.embed is not None:
            vectors, types = inference.embed(layout.word_column("ORTH"), layout.strings)
        else:
            with self._as_saved(inference):
                vectors, _ = word_vectors(self.model.get_ref("tok2vec"), self.words(layout), False)
            vectors, types = np.ascontiguousarray(vectors), np.arange(len(vectors), dtype=np.int32)
        return Pass(inference, batch, vectors, types, n_threads)

    @contextmanager
    def _as_saved(self, inference: Inference) -> Iterator[None]:
        with self._packed.swapping:
            if changed := inference.tok2vec_as_saved:
                with saving.using(changed):
                    yield
                return
        yield  # A model that was loaded swaps nothing, and threads need not wait for each other.

    def to_bytes(self, *, rounded: bool) -> bytes:
        with self._packed.swapping, folded(self.model):
            return saving.to_bytes(self.model) if rounded else self.model.to_bytes()

    def from_bytes(self, data: bytes, *, rounded: bool) -> None:
        if rounded:
            saving.from_bytes(self.model, data)
        else:
            architecture.forget_outputs(self.model, srsly.msgpack_loads(data))
            self.model.from_bytes(data)

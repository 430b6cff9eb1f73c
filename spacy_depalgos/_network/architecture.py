"""Biaffine arc and label scores (Dozat and Manning 2017) over any spaCy tok2vec.

    tok2vec -> the words of each sentence -> BiLSTM layers -> projections -> scores

heads/ has the scores of arcs and labels, and the heads that score each word by itself.
"""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc
from spacy.util import registry
from thinc.api import Model, NumpyOps, to_numpy
from thinc.types import Floats2d

from .._spacy.commands import predict_docs
from .heads.arcs import DISTANCE_COUNT, ArcHead, score_arcs
from .heads.head import WordHead
from .heads.labels import LabelHead, Roles
from .heads.word_layers import (
    TAGGER,
    TREE_LAYERS,
    dense_layers,
    initialize_head,
    output_layer,
    score_words,
    set_word_heads,
    word_heads,
)
from .layers.affix_embed import embeds_features
from .layers.bilstm import Steps, bilstm, is_recurrent
from .layers.dense import (
    Floats,
    Indices,
    add_gradient,
    dense,
    drop,
    parameter,
    random_weights,
    rectify,
    resize,
    set_parameter,
    training_dropout,
)
from .layers.vector_guide import drop_guides
from .layers.words import Forms, Words, word_vectors

_WORDS_PER_PASS = 1500


class Scores(NamedTuple):
    """The model's output, and also its gradient."""

    arcs: list[Floats]  # for each sentence, (words, 1 + words)
    labels: Roles
    words: dict[str, Floats]  # for each word head, (all words, its outputs); only in training

    def by_head(self) -> dict[str, Any]:
        return {ArcHead.name: self.arcs, LabelHead.name: self.labels, **self.words}

    @classmethod
    def from_heads(cls, outputs: dict[str, Any]) -> "Scores":
        return cls(outputs.pop(ArcHead.name), outputs.pop(LabelHead.name), outputs)


@registry.architectures("spacy_depalgos.Biaffine.v1")
def build_biaffine(
    tok2vec: Model[list[Doc], list[Floats2d]],
    lstm_depth: int = 3,
    lstm_width: int = 128,
    arc_width: int = 192,
    label_width: int = 40,
) -> Model[Words | Forms, Scores]:
    """Call `set_outputs` before `initialize`. With `lstm_depth = 0` there is no BiLSTM."""
    if lstm_depth < 0 or min(lstm_width, arc_width, label_width) < 1:
        raise ValueError(
            "Biaffine needs lstm_depth >= 0, and lstm_width, arc_width and label_width >= 1; "
            f"got {lstm_depth}, {lstm_width}, {arc_width} and {label_width}."
        )
    refs = {
        "tok2vec": tok2vec,
        "projection": dense("projection", 2 * (arc_width + label_width)),
        # What a dependent looks for: a kind of head, and a distance.
        "arc_query": dense("arc_query", arc_width + DISTANCE_COUNT, is_output=True),
        "label_query": dense("label_query", is_output=True),
        TAGGER: dense(TAGGER, is_output=True),
    }
    return Model(
        "biaffine",
        _forward,
        init=_initialize,
        layers=[*refs.values(), *(bilstm(lstm_width) for _ in range(lstm_depth))],
        refs=dict(refs),
        dims={"arc_width": arc_width, "label_width": label_width},
        params={"root": None},
        attrs={"dropout_rate": 0.0},
        ops=NumpyOps(),
    )


def scores_arcs(model: Model) -> bool:
    """Whether it has the layers that `build_biaffine` gives."""
    return set(model.ref_names) >= TREE_LAYERS


def set_outputs(model: Model, label_count: int, heads: Collection[WordHead]) -> None:
    """Size the label scorer, and give the model these word heads and no others."""
    resize(model.get_ref("label_query"), "nO", label_count * (model.get_dim("label_width") + 1))
    set_word_heads(model, {head.name: head.hidden_width for head in heads})
    for head in heads:
        resize(output_layer(model.get_ref(head.name)), "nO", head.width)


def add_word_head(model: Model, head: WordHead) -> None:
    """Give an initialized model this head, afresh."""
    set_word_heads(model, {**dict.fromkeys(word_heads(model)), head.name: head.hidden_width})
    layer = model.get_ref(head.name)
    resize(output_layer(layer), "nO", head.width)
    states = model.get_ref(TAGGER).get_dim("nI")
    initialize_head(layer, state_width(model) - states, states)


def forget_outputs(model: Model, saved: Mapping[str, Any]) -> None:
    """Make the model ready to load `saved`, whatever heads and sizes it has now."""
    heads = [name for name, node in saved["nodes"][0]["refs"].items() if node is not None]
    set_word_heads(model, dict.fromkeys(heads))
    resize(model.get_ref("label_query"), "nO", None)
    for layer in (layer for head in word_heads(model).values() for layer in dense_layers(head)):
        resize(layer, "nI", None)
        resize(layer, "nO", None)
    drop_guides(model)


def check_weights(model: Model, label_count: int, heads: Collection[WordHead]) -> None:
    """Raise ValueError unless loaded weights fit each other and the given heads."""
    arc_width, label_width = model.get_dim("arc_width"), model.get_dim("label_width")
    width = lstm_layers(model)[-1].get_dim("nO") if lstm_layers(model) else None
    if set(word_heads(model)) != {head.name for head in heads}:
        raise ValueError("its heads do not fit the rest of the model")
    expected = {
        "projection": (width, 2 * (arc_width + label_width)),
        "arc_query": (arc_width, arc_width + DISTANCE_COUNT),
        "label_query": (label_width, label_count * (label_width + 1)),
        **{head.name: (None, head.width) for head in heads},
    }
    for name, (inputs, outputs) in expected.items():
        layer = output_layer(model.get_ref(name))
        rows, columns = parameter(layer, layer.param_names[0]).shape
        if columns != outputs or inputs not in (None, rows):
            raise ValueError(f"its {name} weights do not fit the rest of the model")
    for node in model.walk():
        for name in filter(node.has_param, node.param_names):
            weights = Model.get_param(node, name)  # which leaves a rounded table as it is
            if not np.isfinite(to_numpy(weights)).all():
                raise ValueError(f"its {node.name} weights are not all finite")
        is_table = embeds_features(node)
        if is_table and len(node.attrs["keys"]) != len(Model.get_param(node, "E")):
            raise ValueError("its embedding table does not fit its features")


def lstm_layers(model: Model) -> list[Model]:
    return [layer for layer in model.layers[1:] if is_recurrent(layer)]


def tagged_depth(model: Model) -> int:
    """Word heads read below the top layer, which is left to syntax."""
    depth = len(lstm_layers(model))
    return max(depth - 1, min(depth, 1))


def _initialize(model: Model, X: list[Doc] | None = None, Y: object = None) -> None:
    tok2vec = model.get_ref("tok2vec")
    tok2vec.initialize(X=X)
    widths = [_output_width(tok2vec, X)] + [layer.get_dim("nO") for layer in lstm_layers(model)]
    arc_width, label_width = model.get_dim("arc_width"), model.get_dim("label_width")
    for layer, width in [
        *zip(lstm_layers(model), widths),
        (model.get_ref("projection"), widths[-1]),
        (model.get_ref("arc_query"), arc_width),
        (model.get_ref("label_query"), label_width),
    ]:
        resize(layer, "nI", width)
        layer.initialize()
    for head in word_heads(model).values():
        initialize_head(head, widths[0], widths[tagged_depth(model)])
    set_parameter(model, "root", random_weights((1, arc_width + label_width), 0.3))


def _output_width(tok2vec: Model, sample: list[Doc] | None) -> int:
    # A transformer's listener learns its width from the transformer; its wrapper never does.
    for layer in [tok2vec, tok2vec.maybe_get_ref("listener")]:
        if layer is not None and layer.has_dim("nO"):
            return layer.get_dim("nO")
    if sample is None:
        raise ValueError("The tok2vec does not state its width: initialize with example Docs.")
    return tok2vec.predict(sample[:1])[0].shape[1]


def _forward(model: Model, words: Words | Forms, is_train: bool) -> tuple[Scores, Callable]:
    if isinstance(words, list):
        return predict_docs(model, words, is_train)
    vectors, backprop_vectors = word_vectors(model.get_ref("tok2vec"), words, is_train)
    if not is_train:
        return _predict(model, vectors, words.lengths), lambda gradient: []
    scores, backprop = _score(model, vectors, words.lengths, is_train)
    return scores, lambda gradient: backprop_vectors(backprop(gradient))


def _predict(model: Model, vectors: Floats, lengths: Indices) -> Scores:
    """Score sentences of like length together, in groups whose size bounds the memory."""
    starts, shortest_first = np.cumsum(lengths) - lengths, np.argsort(lengths, kind="stable")
    group_numbers = np.cumsum(lengths[shortest_first]) // _WORDS_PER_PASS
    arcs: dict[int, Floats] = {}
    dependents = np.empty((len(vectors), model.get_dim("label_width")), dtype=vectors.dtype)
    heads = np.empty((1 + len(vectors), dependents.shape[1]), dtype=vectors.dtype)
    for group in np.split(shortest_first, np.flatnonzero(np.diff(group_numbers)) + 1):
        sizes = lengths[group]
        rows = np.repeat(starts[group] - sizes.cumsum() + sizes, sizes) + np.arange(sum(sizes))
        scores, _ = _score(model, vectors[rows], sizes, False)
        arcs.update(zip(group.tolist(), scores.arcs))
        dependents[rows] = scores.labels.dependents
        heads[np.append(0, rows + 1)] = scores.labels.heads
    return Scores([arcs[index] for index in range(len(lengths))], Roles(dependents, heads), {})


def _score(
    model: Model, vectors: Floats, lengths: Indices, is_train: bool
) -> tuple[Scores, Callable]:
    (states, words), backprop_encoder = _encode(model, vectors, lengths, is_train)
    (dependents, heads), backprop_roles = _project(model, states, is_train)
    split = model.get_dim("arc_width")
    queries, backprop_queries = model.get_ref("arc_query")(dependents[:, :split], is_train)
    arcs, backprop_arcs = score_arcs(queries, heads[:, :split], lengths)

    def backprop(gradient: Scores) -> Any:
        d_queries, d_heads = backprop_arcs(gradient.arcs)
        d_states = backprop_roles(
            np.hstack([backprop_queries(d_queries), gradient.labels.dependents]),
            np.hstack([d_heads, gradient.labels.heads]),
        )
        return backprop_encoder(d_states, gradient.words)

    return Scores(arcs, Roles(dependents[:, split:], heads[:, split:]), words), backprop


def _encode(
    model: Model, vectors: Floats, lengths: Indices, is_train: bool
) -> tuple[tuple[Floats, dict[str, Floats]], Callable]:
    steps, layers, depth = Steps(lengths), lstm_layers(model), tagged_depth(model)
    middle, backprop_lower = _run_lstms(layers[:depth], vectors, steps, is_train)
    states, backprop_upper = _run_lstms(layers[depth:], middle, steps, is_train)
    words, backprop_words = score_words(word_heads(model) if is_train else {}, vectors, middle)

    def backprop(d_states: Floats, d_words: dict[str, Floats]) -> Floats:
        d_vectors, d_middle = backprop_words(d_words)
        return backprop_lower(backprop_upper(d_states) + d_middle) + d_vectors

    return (states, words), backprop


def state_width(model: Model) -> int:
    """Return the width of both `word_head_inputs` together."""
    lstms, states = lstm_layers(model), model.get_ref(TAGGER).get_dim("nI")
    return states + (lstms[0].get_dim("nI") if lstms else states)


def word_head_inputs(model: Model, words: Words | Forms) -> tuple[Floats, Floats]:
    """The words' vectors and the middle layer's states, as they are in prediction."""
    vectors, _ = word_vectors(model.get_ref("tok2vec"), words, False)
    lower = lstm_layers(model)[: tagged_depth(model)]
    return vectors, _run_lstms(lower, vectors, Steps(words.lengths), False)[0]


def _run_lstms(
    layers: list[Model], states: Floats, steps: Steps, is_train: bool
) -> tuple[Floats, Callable]:
    callbacks = []
    for layer in layers:
        states, callback = layer((states, steps), is_train)
        callbacks.append(callback)

    def backprop(d_states: Floats) -> Floats:
        for callback in reversed(callbacks):
            d_states = callback(d_states)
        return d_states

    return states, backprop


def _project(
    model: Model, states: Floats, is_train: bool
) -> tuple[tuple[Floats, Floats], Callable]:
    """Return each word as a dependent, and the root and each word as a head."""
    rate = training_dropout(model, is_train)
    states, backprop_states = drop(states, rate)
    linear, backprop_projection = model.get_ref("projection")(states, is_train)
    roles, backprop_roles = rectify(linear, rate)
    dependents, heads = np.hsplit(roles, 2)

    def backprop(d_dependents: Floats, d_heads: Floats) -> Floats:
        add_gradient(model, "root", d_heads[:1])
        d_roles = backprop_roles(np.hstack([d_dependents, d_heads[1:]]))
        return backprop_states(backprop_projection(d_roles))

    return (dependents, np.vstack([parameter(model, "root"), heads])), backprop

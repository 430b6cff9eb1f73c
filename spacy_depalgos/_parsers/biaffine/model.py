"""Biaffine arc and label scores (Dozat and Manning 2017) over any spaCy tok2vec.

    tok2vec -> the words of each sentence -> BiLSTM layers -> projections -> scores

Other heads, such as the tagger, score each word by itself; word_heads.py has them.
An arc matrix has a row for each dependent and a column for each head; column 0 is the root.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc
from spacy.util import registry
from thinc.api import Model, NumpyOps, to_numpy
from thinc.types import Floats2d

from ..._network.layers.affix_embed import embeds_features
from ..._network.layers.bilstm import Steps, bilstm, is_recurrent
from ..._network.layers.dense import (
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
from ..._network.layers.vector_guide import drop_guides
from ..._network.layers.words import Words, word_vectors
from ..._spacy.commands import predict_docs
from .word_heads import (
    TAGGER,
    dense_layers,
    initialize_head,
    output_layer,
    score_words,
    set_word_heads,
    word_heads,
)

# Decoders need finite scores, well above the costs that encode constraints.
MIN_LOG_PROBABILITY = -100.0
_WORDS_PER_PASS = 1500
# So that their queries, one for each label, stay in the cache.
_WORDS_PER_LABEL_PASS = 64
_LEAST_LABEL_GRADIENT = 1e-4
_DISTANCE_EDGES = np.array([-20, -12, -7, -4, -3, -2, -1, 0, 2, 3, 4, 5, 8, 13, 21])
_ROOT_DISTANCE = len(_DISTANCE_EDGES) + 1
_DISTANCE_COUNT = _ROOT_DISTANCE + 1


class Scores(NamedTuple):
    """The model's output, and also its gradient."""

    arcs: list[Floats]  # for each sentence, (words, 1 + words)
    label_dependents: Floats  # (all words, label_width)
    label_heads: Floats  # (1 + all words, label_width); row 0 is the root
    words: dict[str, Floats]  # for each word head, (all words, its outputs); only in training


@registry.architectures("spacy_depalgos.Biaffine.v1")
def build_biaffine(
    tok2vec: Model[list[Doc], list[Floats2d]],
    lstm_depth: int = 3,
    lstm_width: int = 128,
    arc_width: int = 192,
    label_width: int = 40,
) -> Model[Words, Scores]:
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
        "arc_query": dense("arc_query", arc_width + _DISTANCE_COUNT, is_output=True),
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
    return {"tok2vec", "projection", "arc_query", "label_query"} <= set(model.ref_names)


def set_outputs(model: Model, label_count: int, word_outputs: Mapping[str, int]) -> None:
    """Size the label scorer, and give the model these word heads and no others."""
    resize(model.get_ref("label_query"), "nO", label_count * (model.get_dim("label_width") + 1))
    set_word_heads(model, word_outputs)
    for name, count in word_outputs.items():
        resize(output_layer(model.get_ref(name)), "nO", count)


def add_word_head(model: Model, name: str, outputs: int) -> None:
    """Give an initialized model this head, afresh."""
    set_word_heads(model, {*word_heads(model), name})
    resize(output_layer(model.get_ref(name)), "nO", outputs)
    lstms, states = lstm_layers(model), model.get_ref(TAGGER).get_dim("nI")
    initialize_head(model.get_ref(name), lstms[0].get_dim("nI") if lstms else states, states)


def forget_outputs(model: Model, saved: Mapping[str, Any]) -> None:
    """Make the model ready to load `saved`, whatever heads and sizes it has now."""
    heads = [name for name, node in saved["nodes"][0]["refs"].items() if node is not None]
    set_word_heads(model, heads)
    resize(model.get_ref("label_query"), "nO", None)
    for layer in (layer for head in word_heads(model).values() for layer in dense_layers(head)):
        resize(layer, "nI", None)
        resize(layer, "nO", None)
    drop_guides(model)


def check_weights(model: Model, label_count: int, word_outputs: Mapping[str, int]) -> None:
    """Raise ValueError unless loaded weights fit each other and the given outputs."""
    arc_width, label_width = model.get_dim("arc_width"), model.get_dim("label_width")
    width = lstm_layers(model)[-1].get_dim("nO") if lstm_layers(model) else None
    if set(word_heads(model)) != set(word_outputs):
        raise ValueError("its heads do not fit the rest of the model")
    expected = {
        "projection": (width, 2 * (arc_width + label_width)),
        "arc_query": (arc_width, arc_width + _DISTANCE_COUNT),
        "label_query": (label_width, label_count * (label_width + 1)),
        **{name: (None, count) for name, count in word_outputs.items()},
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


def _initialize(model: Model, X: list[Doc] | None = None, Y: Any = None) -> None:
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


def _forward(model: Model, words: Words, is_train: bool) -> tuple[Scores, Callable]:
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
        dependents[rows] = scores.label_dependents
        heads[np.append(0, rows + 1)] = scores.label_heads
    return Scores([arcs[index] for index in range(len(lengths))], dependents, heads, {})


def _score(
    model: Model, vectors: Floats, lengths: Indices, is_train: bool
) -> tuple[Scores, Callable]:
    (states, words), backprop_encoder = _encode(model, vectors, lengths, is_train)
    (dependents, heads), backprop_roles = _project(model, states, is_train)
    split = model.get_dim("arc_width")
    queries, backprop_queries = model.get_ref("arc_query")(dependents[:, :split], is_train)
    arcs, backprop_arcs = _score_arcs(queries, heads[:, :split], lengths)

    def backprop(gradient: Scores) -> Any:
        d_queries, d_heads = backprop_arcs(gradient.arcs)
        d_states = backprop_roles(
            np.hstack([backprop_queries(d_queries), gradient.label_dependents]),
            np.hstack([d_heads, gradient.label_heads]),
        )
        return backprop_encoder(d_states, gradient.words)

    return Scores(arcs, dependents[:, split:], heads[:, split:], words), backprop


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


def word_head_inputs(model: Model, words: Words) -> tuple[Floats, Floats]:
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


def distance_table() -> list[int]:
    """The class of each distance to a head, as far as they differ either way; then the root's."""
    reach = int(abs(_DISTANCE_EDGES).max())
    classes = np.searchsorted(_DISTANCE_EDGES, np.arange(-reach, reach + 1), side="right")
    return [*classes.tolist(), _ROOT_DISTANCE]


def _distance_classes(length: int) -> Indices:
    positions = np.arange(length + 1)
    classes = np.searchsorted(_DISTANCE_EDGES, positions - positions[1:, None], side="right")
    classes[:, 0] = _ROOT_DISTANCE
    return classes + _DISTANCE_COUNT * positions[:-1, None]


def _score_arcs(queries: Floats, heads: Floats, lengths: Indices) -> tuple[list[Floats], Callable]:
    width = heads.shape[1]
    ends = np.cumsum(lengths).tolist()
    sentences = [slice(start, end) for start, end in zip([0, *ends], ends)]
    # For each arc, where its distance score lies among those of the sentence.
    distances = _distance_classes(int(lengths.max()))
    candidates = [np.concatenate([heads[:1], heads[1:][words]]) for words in sentences]
    arcs = []
    for words, own_heads in zip(sentences, candidates):
        scores = queries[words, :width] @ own_heads.T
        scores += queries[words, width:].take(distances[: len(scores), : len(own_heads)])
        arcs.append(scores)

    def backprop(d_arcs: list[Floats]) -> tuple[Floats, Floats]:
        d_queries, d_heads = np.empty_like(queries), np.zeros_like(heads)
        for words, own_heads, d_scores in zip(sentences, candidates, d_arcs):
            length = len(d_scores)
            d_queries[words, :width] = d_scores @ own_heads
            d_queries[words, width:] = np.bincount(
                distances[:length, : length + 1].ravel(), d_scores.ravel(), length * _DISTANCE_COUNT
            ).reshape(length, _DISTANCE_COUNT)
            d_own_heads = d_scores.T @ queries[words, :width]
            d_heads[0] += d_own_heads[0]
            d_heads[1:][words] = d_own_heads[1:]
        return d_queries, d_heads

    return arcs, backprop


def score_labels(model: Model, dependents: Floats, heads: Floats) -> tuple[Floats, Callable]:
    """Score every label for arcs given as matching rows of `Scores`' two label arrays.

    scores[arc, label] = [dependent, 1] @ weights[:, label] @ [head, 1]
    """
    layer = model.get_ref("label_query")
    ones = np.ones((len(heads), 1), dtype=heads.dtype)
    heads, width = np.hstack([heads, ones]), heads.shape[1] + 1
    scores = []
    for start in range(0, len(heads), _WORDS_PER_LABEL_PASS):
        part = slice(start, start + _WORDS_PER_LABEL_PASS)
        queries = layer.predict(dependents[part]).reshape(len(heads[part]), -1, width)
        scores.append((queries @ heads[part, :, None])[:, :, 0])

    def backprop(d_scores: Floats) -> tuple[Floats, Floats]:
        """Each label reads only the arcs that have a gradient for it, which most have not."""
        inputs = np.hstack([dependents, ones])
        weights = np.vstack([parameter(layer, name) for name in layer.param_names])
        weights = weights.reshape(len(weights), -1, width)
        d_weights, d_inputs, d_heads = map(np.zeros_like, (weights, inputs, heads))
        for label, column in enumerate(d_scores.T):
            if len(arcs := np.flatnonzero(abs(column) > _LEAST_LABEL_GRADIENT)):
                own, above = inputs[arcs], heads[arcs] * column[arcs, None]
                d_weights[:, label] = own.T @ above
                d_inputs[arcs] += above @ weights[:, label].T
                d_heads[arcs] += column[arcs, None] * own @ weights[:, label]
        d_weights = d_weights.reshape(len(weights), -1)
        for name, gradient in zip(layer.param_names, (d_weights[:-1], d_weights[-1])):
            add_gradient(layer, name, gradient)
        return d_inputs[:, :-1], d_heads[:, :-1]

    return np.concatenate(scores), backprop

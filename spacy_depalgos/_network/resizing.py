"""Carries a trained network's weights over to another number of cells, or to another network."""

import numpy as np
from thinc.api import Model

from .architecture import lstm_layers
from .heads.word_layers import dense_layers, word_heads
from .layers.affix_embed import with_rows
from .layers.dense import Floats, Indices, clear_gradients, parameter, resize, set_parameter

_GATES = 4


def resize_cells(model: Model, width: int) -> None:
    """Give the LSTM `width` cells in each direction.

    New cells read their inputs from the start, and nothing reads them until it has learned to, so
    the output stays as it was. A narrower LSTM keeps the cells that are read most.
    """
    layers = lstm_layers(model)
    old = layers[0].get_dim("nO") // 2 if layers else 0
    if width == old:
        return
    # A layer that is as wide as its input adds to it, and the first must not begin or cease to.
    if min(old, width) < 1 or layers[0].get_dim("nI") in (2 * old, 2 * width):
        raise ValueError(
            f"A trained network's `lstm_width` of {old} cannot become {width}. Neither may be 0, "
            "or half the width of the word vectors."
        )
    heads = (dense_layers(head)[0] for head in word_heads(model).values())
    readers = [model.get_ref("projection"), *heads]
    kept = _most_read([*layers[1:], *readers], old, width)
    for depth, layer in enumerate(layers):
        weights, recurrent, bias = (parameter(layer, name) for name in layer.param_names)
        weights = _reading(weights, kept, old, width) if depth else weights
        recurrent = np.take_along_axis(recurrent, kept[:, :, None], axis=1)
        recurrent = np.pad(recurrent, [(0, 0), (0, width - kept.shape[1]), (0, 0)])
        resize(layer, "nI", weights.shape[1])
        resize(layer, "nO", 2 * width)
        layer.initialize()
        for name, known in zip(layer.param_names, (weights, recurrent, bias)):
            for new, own, cells in zip(parameter(layer, name), known, kept):
                by_gate = new.reshape(*own.shape[:-1], _GATES, width)
                by_gate[..., : len(cells)] = own.reshape(*own.shape[:-1], _GATES, old)[..., cells]
    for reader in readers:
        name = reader.param_names[0]
        set_parameter(reader, name, _reading(parameter(reader, name), kept, old, width))
        resize(reader, "nI", len(parameter(reader, name)))
    clear_gradients(model)


def take_encoder(model: Model, trained: Model) -> None:
    """Copy the embedding, LSTM and projection of a network, which hold for another scheme of labels
    too. `trained` is resized on the way."""
    resize_cells(trained, lstm_layers(model)[0].get_dim("nO") // 2)
    ours, theirs = ([*lstm_layers(m), m.get_ref("projection")] for m in (model, trained))
    shapes = [[parameter(layer, "weights").shape for layer in own] for own in (ours, theirs)]
    if shapes[0] != shapes[1]:
        raise ValueError("Only `lstm_width` may differ from the network whose encoder is taken.")
    for layer, source in zip(ours, theirs):
        for name in layer.param_names:
            set_parameter(layer, name, parameter(source, name))
    embedding = model.get_ref("tok2vec")
    embedding.attrs["keys"], table = with_rows(trained.get_ref("tok2vec"), embedding.attrs["keys"])
    set_parameter(embedding, "E", table)


def move_towards(model: Model, start: Model, share: float) -> None:
    """Mix a network's weights with those of the one that it started from. The heads and outputs
    that it has gained since stay as they are."""
    resize_cells(start, lstm_layers(model)[0].get_dim("nO") // 2)
    embedding = start.get_ref("tok2vec")
    embedding.attrs["keys"], table = with_rows(embedding, model.get_ref("tok2vec").attrs["keys"])
    set_parameter(embedding, "E", table)
    refs = (name for name in start.ref_names if start.has_ref(name))
    parts = [pair for n in refs for pair in zip(model.get_ref(n).walk(), start.get_ref(n).walk())]
    for layer, source in [(model, start), *zip(lstm_layers(model), lstm_layers(start)), *parts]:
        for name in layer.param_names:
            weights, old = parameter(layer, name).copy(), parameter(source, name)
            shared = weights[tuple(map(slice, old.shape))]
            shared += share * (old - shared)
            set_parameter(layer, name, weights)


def _most_read(readers: list[Model], old: int, width: int) -> Indices:
    """Return [directions, cells], in their order. All layers keep the same cells, since each adds
    its output to that of the one below."""
    shares = np.zeros(2 * old)
    for reader in readers:
        weights = parameter(reader, reader.param_names[0])[..., -2 * old :, :]
        squares = (weights**2).sum(axis=-1).reshape(-1, 2 * old).sum(axis=0)
        shares += squares / max(squares.sum(), 1e-30)
    return np.sort(np.argsort(-shares.reshape(2, old), kind="stable")[:, :width])


def _reading(weights: Floats, kept: Indices, old: int, width: int) -> Floats:
    """Return weights whose last inputs are the `kept` cells of each direction, and the new ones."""
    others, *directions = np.split(weights, [-2 * old, -old], axis=-2)
    new = np.zeros((*weights.shape[:-2], width - kept.shape[1], weights.shape[-1]), weights.dtype)
    parts = [part for own, cells in zip(directions, kept) for part in (own[..., cells, :], new)]
    return np.concatenate([others, *parts], axis=-2)

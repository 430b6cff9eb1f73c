"""Carries a trained LSTM over to a network with another number of cells."""

import numpy as np
from thinc.api import Model

from .architecture import lstm_layers
from .heads.word_layers import dense_layers, word_heads
from .layers.dense import Floats, clear_gradients, parameter, resize, set_parameter

_GATES = 4


def widen(model: Model, width: int) -> None:
    """Grow to `width` cells in each direction, and leave the output as it was.

    The new cells read their inputs from the start, and nothing reads them until it has learned to.
    """
    layers = lstm_layers(model)
    old = layers[0].get_dim("nO") // 2 if layers else 0
    if width == old:
        return
    # A layer that is as wide as its input adds to it, and the first must not begin or cease to.
    if not 0 < old < width or layers[0].get_dim("nI") in (2 * old, 2 * width):
        raise ValueError(
            f"A trained network's `lstm_width` of {old} cannot become {width}. It can only grow, "
            "and neither may be half the width of the word vectors."
        )
    for depth, layer in enumerate(layers):
        weights, recurrent, bias = (parameter(layer, name) for name in layer.param_names)
        weights = _read_more(weights, old, width) if depth else weights
        recurrent = np.pad(recurrent, [(0, 0), (0, width - old), (0, 0)])
        resize(layer, "nI", weights.shape[1])
        resize(layer, "nO", 2 * width)
        layer.initialize()
        for name, known in zip(layer.param_names, (weights, recurrent, bias)):
            by_gate = parameter(layer, name).reshape(*known.shape[:-1], _GATES, width)
            by_gate[..., :old] = known.reshape(*known.shape[:-1], _GATES, old)
    heads = (dense_layers(head)[0] for head in word_heads(model).values())
    for reader in (model.get_ref("projection"), *heads):
        name = reader.param_names[0]
        set_parameter(reader, name, _read_more(parameter(reader, name), old, width))
        resize(reader, "nI", len(parameter(reader, name)))
    clear_gradients(model)


def take_cells(model: Model, trained: Model) -> None:
    """Copy the LSTM and the projection of a network that is as wide or wider. The last of its
    cells, which `widen` adds, are left behind."""
    ours, theirs = lstm_layers(model), lstm_layers(trained)
    width, old = (layers[0].get_dim("nO") // 2 for layers in (ours, theirs))
    if width > old or len(ours) != len(theirs) or ours[0].get_dim("nI") != theirs[0].get_dim("nI"):
        raise ValueError(
            f"A network cannot start from one with {len(theirs)} layers of {old} cells: it needs "
            "the same `lstm_depth`, word vectors as wide, and no larger `lstm_width`."
        )
    kept = np.r_[:width, old : old + width]
    for depth, (layer, source) in enumerate(zip(ours, theirs)):
        weights, recurrent, bias = (parameter(source, name) for name in source.param_names)
        known = weights[:, kept] if depth else weights, recurrent[:, :width], bias
        for name, values in zip(layer.param_names, known):
            by_gate = values.reshape(*values.shape[:-1], _GATES, old)[..., :width]
            set_parameter(layer, name, by_gate.reshape(*values.shape[:-1], -1).copy())
    layer, source = model.get_ref("projection"), trained.get_ref("projection")
    set_parameter(layer, "weights", parameter(source, "weights")[kept])
    set_parameter(layer, "bias", parameter(source, "bias").copy())


def _read_more(weights: Floats, old: int, width: int) -> Floats:
    """The last of the inputs are the two directions' cells. Each gets rows of zeros after it."""
    end = weights.shape[-2]
    return np.insert(weights, np.repeat([end - old, end], width - old), 0, axis=-2)

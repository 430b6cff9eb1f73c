"""Dropout and an affine layer. Products go through NumPy, which outruns Thinc's BLIS, or in
training through our kernels for 8 bits.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from thinc.api import Model, NumpyOps

from ..._core.compact import CompactModel
from ..kernels.training_products import Rounded, transposed_products

Floats = NDArray[np.float32]
Indices = NDArray[np.integer]
# The attribute of a layer that has its first output to be added after `initialize`.
FIRST_ADDED = "first_added"
LEAK = 0.1
# With fewer rows, rounding the weights takes longer than it saves.
_FEWEST_ROUNDED_ROWS = 128
# The few huge values among a transformer's wide outputs would take all the bits.
_MOST_ROUNDED_INPUTS = 384


def dropout_mask(shape: tuple[int, ...], rate: float) -> Floats:
    """Return zeros at the given rate, and elsewhere the factor that keeps the mean at one."""
    # A byte for each cell is several times cheaper to draw than a float.
    threshold = min(round(rate * 256), 255)
    count, source = math.prod(shape), np.random.SFC64(np.random.randint(2**31))
    noise = np.asarray(source.random_raw(count // 8 + 1)).view(np.uint8)[:count]
    return (noise.reshape(shape) >= threshold) * np.float32(256 / (256 - threshold))


def drop(values: Floats, rate: float) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Apply dropout; also return the function that applies it to the gradient."""
    if not rate:
        return values, lambda gradient: gradient
    mask = dropout_mask(values.shape, rate)
    return values * mask, lambda gradient: gradient * mask


def rectify(values: Floats, rate: float) -> tuple[Floats, Callable[[Floats], Floats]]:
    """A leaky rectifier, and then dropout."""
    outputs, backprop_dropout = drop(np.maximum(values, LEAK * values), rate)
    return outputs, lambda d: backprop_dropout(d) * np.maximum(values > 0, np.float32(LEAK))


def training_dropout(model: Model, is_train: bool) -> float:
    """Return the rate that spaCy's training loop set on a layer, or zero when predicting."""
    return model.attrs["dropout_rate"] if is_train else 0.0


def random_weights(shape: tuple[int, ...], deviation: float) -> Floats:
    return np.random.normal(0.0, deviation, shape).astype(np.float32)


# Thinc's array types do not admit NumPy's, so these three stand between them.
def set_parameter(model: Model, name: str, value: Any) -> None:
    model.set_param(name, value)


def add_gradient(model: Model, name: str, gradient: Any) -> None:
    model.inc_grad(name, gradient)


def parameter(model: Model, name: str) -> Floats:
    return np.asarray(model.get_param(name))


def clear_gradients(model: Any) -> None:
    """After weights are replaced, the old ones' gradients may not even have their shape."""
    for node in model.walk():
        for name in node.grad_names:
            node.set_grad(name, np.zeros_like(node.get_param(name)))


def dense(name: str, width: int | None = None, *, is_output: bool = False) -> Model:
    """An affine layer. An output layer starts at zero, and the optimizer knows it by name."""
    weights = "output_weights" if is_output else "weights"
    return CompactModel(
        name,
        _forward,
        init=_initialize,
        dims={"nI": None, "nO": width},
        params={weights: None, "bias": None},
        ops=NumpyOps(),
    )


def _initialize(model: Model, X: object = None, Y: object = None) -> None:
    model.attrs.pop(FIRST_ADDED, None)
    name, shape = model.param_names[0], (model.get_dim("nI"), model.get_dim("nO"))
    set_parameter(
        model, name, random_weights(shape, shape[0] ** -0.5 if name == "weights" else 0.0)
    )
    set_parameter(model, "bias", np.zeros(shape[1], dtype=np.float32))


def trains_rounded(inputs: Floats, weights: Floats) -> bool:
    """Whether a layer's products are in 8 bits while it trains. Doubles, with which gradients are
    checked, never are."""
    return len(inputs) >= _FEWEST_ROUNDED_ROWS and inputs.dtype == weights.dtype == np.float32


def affine(inputs: Floats, weights: Floats, bias: Floats, is_rounded: bool) -> Floats:
    if is_rounded and len(weights) <= _MOST_ROUNDED_INPUTS:
        return Rounded(weights, bias)(inputs)
    outputs = inputs @ weights
    outputs += bias
    return outputs


def backprop_affine(
    d_outputs: Floats, weights: Floats, inputs: list[Floats], is_rounded: bool
) -> tuple[Floats, ...]:
    """Return the gradient of the first of `inputs`, which `weights` multiply; then that of the
    weights of each of them; then that of the bias."""
    d_bias = np.ones(len(d_outputs), d_outputs.dtype) @ d_outputs
    if is_rounded and d_outputs.dtype == np.float32:
        return Rounded(weights.T)(d_outputs), *transposed_products(inputs, d_outputs), d_bias
    return d_outputs @ weights.T, *(values.T @ d_outputs for values in inputs), d_bias


def _forward(model: Model, inputs: Floats, is_train: bool) -> tuple[Floats, Callable]:
    weights, bias = (parameter(model, name) for name in model.param_names)
    is_rounded = is_train and trains_rounded(inputs, weights)

    def backprop(d_outputs: Floats) -> Floats:
        d_inputs, *gradients = backprop_affine(d_outputs, weights, [inputs], is_rounded)
        for name, gradient in zip(model.param_names, gradients):
            add_gradient(model, name, gradient)
        return d_inputs

    return affine(inputs, weights, bias, is_rounded), backprop


def resize(layer: Model, dimension: str, size: int | None) -> None:
    """For a layer whose weights are being replaced."""
    layer._dims[dimension] = size  # set_dim refuses once there are weights


def add_outputs(layer: Model, biases: Floats) -> None:
    """Give a dense layer more outputs, which start with these biases and no weights."""
    layer.attrs.setdefault(FIRST_ADDED, layer.get_dim("nO"))
    for name in layer.param_names:
        old = parameter(layer, name)
        new = biases if name == "bias" else np.zeros((len(old), len(biases)), dtype=old.dtype)
        grow_parameter(layer, name, np.concatenate([old, new], axis=-1))
    resize(layer, "nO", layer.get_dim("nO") + len(biases))


def grow_parameter(layer: Any, name: str, value: Floats) -> None:
    """Replace a parameter by a larger one. Gradients that are not yet applied are kept."""
    if layer.has_grad(name):
        gradient = layer.get_grad(name)
        layer.set_grad(
            name, np.pad(gradient, [(0, a - b) for a, b in zip(value.shape, gradient.shape)])
        )
    layer.set_param(name, value)

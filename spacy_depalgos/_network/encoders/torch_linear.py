"""A pretrained encoder's affine layers, on the fastest product that this CPU has."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import Module

from ..kernels.products import Packed, PackedInBlocks
from ..layers.dense import Floats

# PyTorch's BLAS is tuned for AVX-512; without it, it ran at 70% of the rate of NumPy's.
_NUMPY_IS_FASTER = torch.backends.cpu.get_cpu_capability() != "AVX512"
# Where the CPU multiplies bfloat16 itself, that ran at four times the rate of float32.
_HAS_BFLOAT16 = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()
_LEAST_VARIANCE = 0.25


class _NumpyProduct(torch.autograd.Function):
    """An affine layer through NumPy's BLAS."""

    @staticmethod
    def forward(context: Any, inputs: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        context.save_for_backward(inputs, weight)
        outputs = _matrix(inputs) @ _matrix(weight).T
        if bias is not None:
            outputs += bias.detach().numpy()
        return torch.from_numpy(outputs).view(*inputs.shape[:-1], -1)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        (inputs, weight), d_outputs = context.saved_tensors, _matrix(gradients[0])
        return (
            torch.from_numpy(d_outputs @ _matrix(weight)).view(inputs.shape),
            torch.from_numpy(d_outputs.T @ _matrix(inputs)),
            torch.from_numpy(d_outputs.sum(axis=0)) if context.needs_input_grad[2] else None,
        )


def _matrix(tensor: Tensor) -> Floats:
    return tensor.flatten(0, -2).numpy(force=True)


class FastLinear(torch.nn.Linear):
    """Trains with this CPU's fastest product. It predicts with our 8-bit kernels if it knows its
    usual inputs, and else with the 16-bit ones or, where it may and the CPU can, in bfloat16.
    On a GPU it is an ordinary layer."""

    packed: Any = None
    usual_inputs: Floats | None = None  # the mean of each, and its standard deviation
    may_round = False

    def forward(self, input: Tensor) -> Tensor:
        if not input.is_cpu:
            return super().forward(input)
        if torch.is_grad_enabled():
            if _HAS_BFLOAT16:
                with torch.autocast("cpu", torch.bfloat16):
                    return super().forward(input).float()
            if _NUMPY_IS_FASTER:
                return _NumpyProduct.apply(input, self.weight, self.bias)
            return super().forward(input)
        if self.may_round and _HAS_BFLOAT16 and self.usual_inputs is None:
            if self.packed is None:
                self.packed = self.weight.detach().bfloat16()
            rounded = torch.nn.functional.linear(input.bfloat16(), self.packed).float()
            return rounded if self.bias is None else rounded.add_(self.bias)
        if self.packed is None:
            self.packed = self._pack()
        outputs = self.packed(np.ascontiguousarray(_matrix(input)))
        return torch.from_numpy(outputs).reshape(*input.shape[:-1], -1)

    def _pack(self) -> Packed | PackedInBlocks:
        weights = _matrix(self.weight).T
        bias = np.zeros(self.out_features) if self.bias is None else self.bias.detach().numpy()
        if self.usual_inputs is None:
            return Packed(weights, bias)
        return PackedInBlocks(weights, bias, *self.usual_inputs)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "packed": None}


def use_fast_layers(model: Module, may_round: bool) -> None:
    for module in model.modules():
        if type(module) is torch.nn.Linear:
            module.__class__ = FastLinear
            vars(module)["may_round"] = may_round


def linear_layers(model: Module) -> list[FastLinear]:
    return [module for module in model.modules() if isinstance(module, FastLinear)]


@contextmanager
def measuring_inputs(model: Module) -> Iterator[None]:
    """Give each layer the `usual_inputs` that it sees within the block."""
    sums: dict[FastLinear, Tensor] = {}

    def add(layer: FastLinear, inputs: tuple[Tensor, ...]) -> None:
        rows = _matrix(inputs[0]).astype(np.float64)
        powers = np.stack([(rows**power).sum(axis=0) for power in range(3)])
        sums[layer] = sums.get(layer, 0) + powers

    hooks = [layer.register_forward_pre_hook(add) for layer in linear_layers(model)]
    try:
        yield
    finally:
        for hook in hooks:
            hook.remove()
    for layer, (count, total, squares) in sums.items():
        means = total / count
        variances = (squares / count - means**2).clip(min=0)
        # An input that was quiet in the sample may not stay so.
        spreads = np.sqrt(variances + _LEAST_VARIANCE * np.median(variances) + 1e-12)
        layer.usual_inputs, layer.packed = np.array([means, spreads], dtype=np.float32), None

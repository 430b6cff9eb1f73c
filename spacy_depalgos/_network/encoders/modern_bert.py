"""ModernBERT's layers (Warner and others 2024), for rows that hold several sentences.

Its own `forward` takes a mask for such rows only in some releases of transformers.
"""

from collections.abc import Iterator
from typing import Any

import torch
from torch import Tensor
from torch.nn import Module
from torch.nn.functional import scaled_dot_product_attention


def run_layers(
    model: Module, subwords: Tensor, positions: Tensor, attends: Tensor
) -> Iterator[Tensor]:
    """The states after each layer. `subwords` and `positions` are [rows, length], and `attends` is
    [rows, 1, length, length]."""
    config = model.config
    heads, size = config.num_attention_heads, config.hidden_size // config.num_attention_heads
    distances = (positions[:, None, :, None] - positions[:, None, None, :]).abs()
    masks = {True: attends, False: attends & (distances <= config.local_attention // 2)}
    turns = {kind: _turns(positions, size, _base(config, kind)) for kind in masks}
    states = model.embeddings(input_ids=subwords)
    for index, layer in enumerate(model.layers):
        is_global = _is_global(config, index)
        projected = layer.attn.Wqkv(layer.attn_norm(states)).unflatten(-1, (3, heads, size))
        query, key, value = projected.permute(2, 0, 3, 1, 4)
        query, key = (_rotate(vectors, *turns[is_global]) for vectors in (query, key))
        mixed = scaled_dot_product_attention(query, key, value, attn_mask=masks[is_global])
        states = states + layer.attn.Wo(mixed.transpose(1, 2).flatten(2))
        states = states + layer.mlp(layer.mlp_norm(states))
        yield model.final_norm(states)


def _is_global(config: Any, index: int) -> bool:
    if kinds := getattr(config, "layer_types", None):
        return kinds[index] == "full_attention"
    return index % config.global_attn_every_n_layers == 0


def _base(config: Any, is_global: bool) -> float:
    if parameters := getattr(config, "rope_parameters", None):
        return parameters["full_attention" if is_global else "sliding_attention"]["rope_theta"]
    return (not is_global and config.local_rope_theta) or config.global_rope_theta


def _turns(positions: Tensor, size: int, base: float) -> tuple[Tensor, Tensor]:
    exponents = torch.arange(0, size, 2, device=positions.device) / -size
    angles = positions[:, None, :, None] * base**exponents
    return angles.cos(), angles.sin()


def _rotate(vectors: Tensor, cos: Tensor, sin: Tensor) -> Tensor:
    first, second = vectors.chunk(2, dim=-1)
    return torch.cat([first * cos - second * sin, second * cos + first * sin], dim=-1)

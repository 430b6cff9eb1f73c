"""Applying an optimizer to a network that may have grown, or that is being adapted."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from thinc.api import Model

from ..._core.threads import on_two_cores
from ..layers.dense import FIRST_ADDED

# A trained network is adapted at these shares of the optimizer's rate. Faster ones learn a little
# more from new text, and forget much more of the old.
_ADAPTING_SCALES = {"E": 0.5}
_ADAPTING_SCALE = 0.1
_HASTE = 100.0
_UNSCHEDULED_RATE = 0.001
_BOLDNESS = "boldness"  # an attribute of a network, only while it is being adapted
_LARGEST_SCALE, _KEPT_SHARE = 3.0, 0.65


class Excursion:
    """A trained network learns at `boldness` times its careful rate, and then goes part of the way
    back. That undoes most of what it forgot, and little of what it learned."""

    def __init__(self, model: Model, fresh: Sequence[Model] = ()) -> None:
        self._model, hurried = model, _node_ids(fresh)
        self._starts = [
            (node, name, node.get_param(name).copy())
            for node in model.walk()
            for name in filter(node.has_param, node.param_names)
            if node.id not in hurried
        ]

    def set_boldness(self, boldness: float) -> None:
        self._model.attrs[_BOLDNESS] = boldness

    def come_back(self) -> None:
        """Outputs that were added on the way stay as they are."""
        for node, name, start in self._starts:
            weights: Any = node.get_param(name)
            old = weights[tuple(map(slice, start.shape))]
            old += (1 - _KEPT_SHARE) * (start - old)
            node.set_param(name, weights)

    def end(self) -> None:
        self._model.attrs.pop(_BOLDNESS, None)


def _node_ids(layers: Sequence[Model]) -> set[int]:
    return {node.id for layer in layers for node in layer.walk()}


def step_optimizer(
    model: Model, optimizer: Any, adapting: bool, fresh: Sequence[Model] = ()
) -> None:
    """As `model.finish_update`. `fresh` layers have nothing to forget, and learn at full rate."""
    if adapting and not optimizer.learn_rate and not optimizer.nr_update:
        # A warm-up starts at 0, and `nlp.update` never moves a schedule on.
        optimizer.learn_rate = _UNSCHEDULED_RATE
    hurried, boldness = _node_ids(fresh), model.attrs.get(_BOLDNESS, 1.0)

    def step(node: Model, name: str) -> None:
        key, weights = (node.id, name), node.get_param(name)
        _forget_if_grown(optimizer, key, weights)
        is_careful = adapting and node.id not in hurried
        careful = min(_ADAPTING_SCALES.get(name, _ADAPTING_SCALE) * boldness, _LARGEST_SCALE)
        scale = careful if is_careful else 1.0
        has_grown = name == "output_weights" and FIRST_ADDED in node.attrs
        before = weights.copy() if is_careful and has_grown else None
        weights, _ = optimizer(key, weights, node.get_grad(name), lr_scale=scale)
        if before is not None:
            _hasten_new_outputs(node, before, weights, _HASTE / boldness)
        node.set_param(name, weights)

    steps = []
    for node in model.walk():
        for shim in node.shims:
            shim.finish_update(optimizer)
        steps += [partial(step, node, name) for name in filter(node.has_grad, node.param_names)]
    on_two_cores(steps)


def _hasten_new_outputs(layer: Model, before: Any, after: Any, haste: float) -> None:
    """An added label or tag starts with no weights. At the careful rate of the others it would
    never catch up, so its steps are larger until it has."""
    sizes = np.linalg.norm(before, axis=0)
    # It has a low bias to make up for, and rivals that were trained with none.
    behind = sizes < 2 * np.median(sizes)
    behind[: layer.attrs[FIRST_ADDED]] = False
    after[:, behind] += (after[:, behind] - before[:, behind]) * (haste - 1)


def _forget_if_grown(optimizer: Any, key: tuple[int, str], weights: Any) -> None:
    averages = optimizer.averages or {}
    known = averages.get(key, optimizer.mom1.get(key))
    if known is not None and known.size != weights.size:
        for memory in (averages, optimizer.mom1, optimizer.mom2, optimizer.nr_update):
            memory.pop(key, None)

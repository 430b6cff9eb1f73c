"""An optimizer for the biaffine model that learns more from each pass than Adam."""

from typing import Any

import numpy as np
from spacy.util import registry
from thinc.api import Optimizer

from ..layers.dense import Floats

Key = tuple[int, str]

_MOMENTUM = 0.9
_COVARIANCE_DECAY = 0.95
_DAMPING = 0.01
_REFRESH_INTERVAL = 20
_AVERAGE_INTERVAL = 8
_VARIANCE_DECAY = 0.99
# A step's root mean square is about that of Adam's, so one learning rate suits both rules.
_STEP_SIZE = 0.35


@registry.optimizers("spacy_depalgos.Shampoo.v1")
def create_shampoo(
    learn_rate: Any = 0.004, weight_decay: float = 0.2, pretrained_scale: float = 0.03
) -> Optimizer:
    """`learn_rate` is a number or a schedule, which `pretrained_scale` multiplies for the weights
    of a PyTorch model. Checkpoints hold averaged weights."""
    if not (0 <= weight_decay <= 1 and pretrained_scale >= 0):
        raise ValueError(
            "Shampoo needs 0 <= weight_decay <= 1 and pretrained_scale >= 0; "
            f"got {weight_decay} and {pretrained_scale}."
        )
    return _Shampoo(learn_rate, weight_decay, pretrained_scale)


class _Shampoo(Optimizer):
    """Shampoo (Gupta, Koren and Singer 2018), on the input side only, for the matrices of our
    dense and LSTM layers; RMSProp for the embedding rows that a batch used; Adam for the rest.
    """

    mom1: dict[Key, Any]
    mom2: dict[Key, Any]
    averages: dict[Key, Any]

    def __init__(self, learn_rate: Any, weight_decay: float, pretrained_scale: float) -> None:
        super().__init__(learn_rate, beta2=_VARIANCE_DECAY, grad_clip=0.0, use_averages=True)
        self._weight_decay, self._pretrained_scale = weight_decay, pretrained_scale
        self._whiteners: dict[Key, Floats] = {}

    def __call__(
        self, key: Key, weights: Any, gradient: Any, *, lr_scale: float = 1.0
    ) -> tuple[Any, Any]:
        step: dict[str, Any] = {"weights": self._whiten, "recurrent_weights": self._whiten}
        # spaCy's character embedding is also named E, but is no table of rows.
        if weights.ndim == 2:
            step["E"] = self._step_rows
        if key[1] not in step or not isinstance(weights, np.ndarray):
            # PyTorch names a parameter by its dotted path.
            lr_scale *= self._pretrained_scale if "." in key[1] else 1.0
            return super().__call__(key, weights, gradient, lr_scale=lr_scale)
        self.nr_update[key] += 1
        rate = lr_scale * self.learn_rate
        step[key[1]](key, weights, gradient, rate)
        # Passes over a whole table cost more than its update, so they are made in arrears.
        rounds, remainder = divmod(self.nr_update[key] - 1, _AVERAGE_INTERVAL)
        if not remainder:
            weights *= (1 - rate * self._weight_decay) ** _AVERAGE_INTERVAL
            if not rounds:
                self.averages[key] = weights.copy()
            self.averages[key] += 9 / (9 + rounds) * (weights - self.averages[key])
        return weights, gradient

    def _whiten(self, key: Key, weights: Floats, gradient: Floats, rate: float) -> None:
        count = self.nr_update[key]
        covariance = gradient @ gradient.swapaxes(-1, -2)
        covariance += _COVARIANCE_DECAY * self.mom2.get(key, 0.0)
        momentum = gradient + self.mom1.get(key, 0.0)
        momentum *= _MOMENTUM
        self.mom1[key], self.mom2[key] = momentum, covariance
        # The statistics change fast at first.
        if count.bit_count() == 1 or count % _REFRESH_INTERVAL == 0:
            self._whiteners[key] = _inverse_square_root(covariance)
        gradient += momentum
        step = self._whiteners[key] @ gradient
        size = float(np.linalg.norm(step)) / step.size**0.5
        if size > 0:
            step *= rate * _STEP_SIZE / size
            weights -= step
        gradient.fill(0)

    def _step_rows(self, key: Key, table: Floats, gradient: Floats, rate: float) -> None:
        squares = np.einsum("ij,ij->i", gradient, gradient) / table.shape[1]
        variances = _VARIANCE_DECAY * self.mom2.get(key, 0.0) + (1 - _VARIANCE_DECAY) * squares
        self.mom2[key] = variances
        rows = np.flatnonzero(squares)
        deviations = np.sqrt(variances[rows] / (1 - _VARIANCE_DECAY ** self.nr_update[key]))
        table[rows] -= gradient[rows] * (rate / (deviations[:, None] + self.eps))
        gradient[rows] = 0


def _inverse_square_root(covariance: Floats) -> Floats:
    """Up to a factor, which the step's fixed size removes."""
    values, vectors = np.linalg.eigh(covariance)
    values = values.clip(min=0) / (values.mean(axis=-1, keepdims=True) + 1e-30)
    return (vectors * (values[..., None, :] + _DAMPING) ** -0.5) @ vectors.swapaxes(-1, -2)

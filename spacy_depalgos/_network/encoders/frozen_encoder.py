"""A pretrained encoder that does not learn, and so reads each training sentence only once."""

import zlib
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from thinc.api import Optimizer
from torch import Tensor

from ..._core.threads import on_two_cores
from ..layers.dense import Floats
from .torch_encoder import TorchEncoder
from .torch_linear import linear_layers

# About 2.3 GB.
_MAX_KEPT_WORDS = 1_500_000


class FrozenEncoder(TorchEncoder):
    """A word's vector is the mean over the upper half of the layers, less the usual one.

    The weights are not saved, since they are the pretrained model's own, and a checkpoint would
    spend most of its time on them.
    """

    def __init__(self, depth: int) -> None:
        super().__init__(depth, depth, 0.0)
        self._kept: dict[tuple[str, ...], np.ndarray] = {}
        self._kept_words, self._is_training = 0, False
        self._name, self._usual = "", np.array([[0], [1]], dtype=np.float32)

    def download(self, name: str, revision: str | None = None) -> None:
        if name != self._name:
            super().download(name, revision)
            self._name = name

    def fit(self, sample: Sequence[Sequence[str]], precision: int) -> None:
        super().fit(sample, precision)
        vectors = self._predict(sample)
        self._usual = np.array([vectors.mean(axis=0), vectors.std(axis=0) + 1e-3])
        self._kept, self._kept_words = {}, 0

    def __call__(self, inputs: Sequence[Sequence[str]], is_train: bool) -> tuple[Floats, Callable]:
        # Once it trains, the dev set comes back as well.
        self._is_training |= is_train
        sentences = list(map(tuple, inputs))
        found = self._read([s for s in dict.fromkeys(sentences) if s not in self._kept])
        vectors = [found[s] if s in found else self._kept[s] for s in sentences]
        if self._is_training and self._kept_words < _MAX_KEPT_WORDS:
            self._kept.update(found)
            self._kept_words += sum(map(len, found))
        return np.concatenate(vectors, dtype=np.float32), lambda d_vectors: None

    def _read(self, sentences: list[tuple[str, ...]]) -> dict[tuple[str, ...], np.ndarray]:
        if not sentences:
            return {}
        middle = len(sentences) // 2
        halves = filter(None, (sentences[:middle], sentences[middle:]))
        vectors = np.concatenate(on_two_cores([partial(self._predict, half) for half in halves]))
        rounded = ((vectors - self._usual[0]) / self._usual[1]).astype(np.float16)
        bounds = pairwise(np.cumsum([0, *map(len, sentences)]))
        return {sentence: rounded[start:end] for sentence, (start, end) in zip(sentences, bounds)}

    def _run_layers(self, subwords: Tensor, positions: Tensor, attends: Tensor) -> Tensor:
        outputs = list(self._layer_outputs(subwords, positions, attends))
        upper = outputs[len(outputs) // 2 :]
        return sum(upper) / len(upper)

    def finish_update(self, optimizer: Optimizer) -> None:
        pass

    def _checksum(self) -> int:
        return zlib.crc32(linear_layers(self._model)[-1].weight.numpy(force=True).tobytes())

    def _get_state(self) -> dict[str, Any]:
        return {
            "name": self._name,
            "checksum": self._checksum(),
            "usual": self._usual,
            "revision": self.revision,
        }

    def _set_state(self, saved: dict[str, Any]) -> None:
        self.download(saved["name"], saved.get("revision"))
        if self._checksum() != saved["checksum"]:
            raise ValueError(f"the encoder {self._name} is not the one that it was trained on")
        self._usual, self._kept, self._kept_words = saved["usual"], {}, 0

"""A whole pipeline such as en_core_web_trf as one component, with its transformer in 8 bits."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import spacy
import srsly
from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import PyTorchShim
from torch.nn import ModuleList

from ..._core.batching import cut_batches
from ..._core.component import model_layers
from .component import QuantizedSettings
from .torch_linear import linear_layers, measuring_inputs, use_fast_layers

# The transformer pads each Doc to the longest, and more at once are no faster on a CPU.
_DOCS_PER_PASS = 4


class QuantizedTeacher:
    """It saves only the usual inputs of each layer. The weights are the teacher's own."""

    def __init__(
        self, nlp: Language, name: str, model: None, scorer: None, settings: QuantizedSettings
    ) -> None:
        self._teacher = spacy.load(settings.teacher, vocab=nlp.vocab)
        shims = (shim for layer in model_layers(self._teacher) for shim in layer.shims)
        self._modules = ModuleList(shim._model for shim in shims if isinstance(shim, PyTorchShim))
        use_fast_layers(self._modules, may_round=False)

    def fit(self, texts: Iterable[str]) -> None:
        with measuring_inputs(self._modules):
            for text in texts:  # one at a time, or the padding would be measured too
                self._teacher(text)

    def __call__(self, doc: Doc) -> Doc:
        return self._teacher(doc)

    def pipe(self, stream: Iterable[Doc], batch_size: int = 128) -> Iterator[Doc]:
        for docs in cut_batches(stream, batch_size):
            order = sorted(range(len(docs)), key=lambda index: _size(docs[index]))
            parsed = self._teacher.pipe((docs[index] for index in order), batch_size=_DOCS_PER_PASS)
            yield from (doc for _, doc in sorted(zip(order, parsed, strict=True)))

    def to_disk(self, path: Path, exclude: Iterable[str] = ()) -> None:
        srsly.write_msgpack(path, [layer.usual_inputs for layer in linear_layers(self._modules)])

    def from_disk(self, path: Path, exclude: Iterable[str] = ()) -> "QuantizedTeacher":
        saved = srsly.read_msgpack(path)
        for layer, usual in zip(linear_layers(self._modules), saved, strict=True):
            layer.usual_inputs = usual
        return self


def _size(doc: Doc) -> int:
    """It grows about as the number of subwords, of which long or capitalized words have more."""
    return sum(8 + len(token) + 4 * token.is_title for token in doc)

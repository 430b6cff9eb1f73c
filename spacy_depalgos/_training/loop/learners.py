"""How the components of a config take their examples."""

from collections.abc import Iterable, Sequence, Sized
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.training.loop import subdivide_batch
from spacy.util import minibatch
from thinc.api import Optimizer

from ..._parsers.biaffine.parser import BiaffineParser
from ..._parsers.neural.sharing import NetworkSharer
from ..data.corpus import Reader
from .capabilities import is_trainable

_EXAMPLES_PER_ENCODING = 1000


class Learners:
    """The components that are not frozen. A network that learns alone and reads only the words'
    forms gets each example encoded once, as arrays. Any others get spaCy's Examples."""

    def __init__(self, nlp: Language) -> None:
        self._nlp, self._settings = nlp, nlp.config.interpolate()["training"]
        frozen = self._settings["frozen_components"]
        self.components: dict[str, Any] = {
            name: pipe for name, pipe in nlp.pipeline if name not in frozen and is_trainable(pipe)
        }
        own = [pipe for pipe in self.components.values() if not isinstance(pipe, NetworkSharer)]
        is_alone = len(own) == 1 and not self._settings["annotating_components"]
        self.encodes = is_alone and isinstance(own[0], BiaffineParser) and own[0].reads_only_forms
        self._network: Any = own[0] if self.encodes else None

    def read(self, corpus: Reader, nlp: Language) -> Iterable[Sized]:
        return self.prepare(corpus(nlp))

    def prepare(self, examples: Iterable[Example]) -> Iterable[Sized]:
        """Return what `update` takes."""
        if not self.encodes:
            return examples
        parts = map(self._network.encode, minibatch(examples, _EXAMPLES_PER_ENCODING))
        return (sentence for part in parts for sentence in part)

    def update(
        self, batch: Sequence[Any], *, drop: float, sgd: Optimizer, losses: dict[str, float]
    ) -> None:
        settings = self._settings
        if self.encodes:
            losses[self._network.name] += self._network.network.learn_sentences(batch, drop)
        for part in () if self.encodes else subdivide_batch(batch, settings["accumulate_gradient"]):
            self._nlp.update(
                part,
                drop=drop,
                losses=losses,
                sgd=False,  # type: ignore[arg-type]
                exclude=settings["frozen_components"],
                annotates=settings["annotating_components"],
            )
        for pipe in self.components.values():
            if pipe.model not in (True, False, None):
                pipe.finish_update(sgd)

"""depalgos_neural_tagger and depalgos_neural_ner, which write what the word heads of a
depalgos_neural find. So each can be switched off alone, and the network still runs once."""

from collections.abc import Callable, Iterable

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_get_examples
from thinc.api import Optimizer

from ..._docs.alignment import Alignment
from ..._docs.conventions import ENTITY_ATTRIBUTES
from ..._docs.layout import Texts, offsets_of, write_attributes
from ..._docs.token_table import TokenTable
from ..._text.tagger.writer import TagWriter
from ..biaffine.word_heads import ENTITIES, TAGGER
from .entities import gold_types
from .sharing import NetworkSharer

GetExamples = Callable[[], Iterable[Example]]


class _Reader(NetworkSharer):
    _head: str
    _updates_seen = 0
    _has_gradient = False

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        validate_get_examples(get_examples, f"{type(self).__name__}.initialize")
        self._updates_seen = self.network._updates

    def _update(self, examples: list[Example], drop: float) -> float:
        """The parser trains every head. Only if it is left out does this one train by itself."""
        network = self.network
        is_alone, self._updates_seen = self._updates_seen == network._updates, network._updates
        if not is_alone:
            return 0.0
        self._has_gradient = True
        return network._learn_head(self._head, examples, drop)

    def finish_update(self, sgd: Optimizer) -> None:
        if self._has_gradient:
            self._has_gradient = False
            self.network._step_head(self._head, sgd)

    @property
    def _fills_tables(self) -> bool:
        return self.network._needs_no_docs


class TagReader(_Reader):
    _head = TAGGER

    @property
    def labels(self) -> tuple[str, ...]:
        network = self._known_network()
        is_tagger = network is not None and network._ready and network._has_tags
        return network._tags.inventory.labels if network and is_tagger else ()

    def add_label(self, label: str) -> int:
        self._check_label(label)
        self._require_ready()
        count = len(self.labels)
        self.network._add_tags([(label, "", "")])
        return int(len(self.labels) > count)

    @property
    def _tag_writer(self) -> TagWriter | None:
        return self._network and self._network._tag_writer

    def predict(self, docs: Iterable[Doc]) -> np.ndarray:
        return self.network._find_tags(self.network._lay_out(list(docs)))

    def set_annotations(self, docs: Iterable[Doc], classes: np.ndarray) -> None:
        docs = list(docs)
        self.network._write_tags(docs, offsets_of(docs), classes, self.settings.overwrite)

    def _fill_table(self, table: TokenTable) -> None:
        self.network._fill_tags(table, self.network._lay_out(table), self.settings.overwrite)


class EntityReader(_Reader):
    _head = ENTITIES
    _wanted: tuple[str, ...] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        network = self._known_network()
        return tuple(sorted(network._entity_types)) if network else ()

    def add_label(self, label: str) -> int:
        """Return 1 if the type is new. Training adds the types that it meets by itself."""
        self._check_label(label)
        is_new, self._wanted = label not in self.labels, (*self._wanted, label)
        self.network._add_entity_types([label])
        return int(is_new)

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        """Start the entity head afresh, and leave the rest of the network as it is."""
        super().initialize(get_examples, nlp=nlp)
        if not (types := sorted({*gold_types(Alignment(list(get_examples()))), *self._wanted})):
            raise ValueError(
                f"The component '{self.name}' found no entities in its examples. Give it some, or "
                "name the types with `add_label` first."
            )
        self.network._start_entities(types)

    def _require_ready(self) -> None:
        super()._require_ready()
        if not self.labels:
            raise ValueError(
                f"The network that '{self.name}' reads knows no entities. Call the component's "
                "`initialize` or `add_label`, and then train it with nlp.update."
            )

    def _find(self, texts: Texts) -> np.ndarray:
        self._require_ready()
        network = self.network
        layout = network._lay_out(texts)
        assert network._entities is not None
        return network._entities.find(layout, network._pass(layout))

    def predict(self, docs: Iterable[Doc]) -> np.ndarray:
        return self._find(list(docs))

    def set_annotations(self, docs: Iterable[Doc], found: np.ndarray) -> None:
        docs = list(docs)
        self.network._adopt(docs)
        bounds = offsets_of(docs).tolist()
        for doc, start, end in zip(docs, bounds, bounds[1:]):
            if start < end:
                write_attributes(doc, ENTITY_ATTRIBUTES, found[start:end])

    def _fill_table(self, table: TokenTable) -> None:
        for name, values in zip(ENTITY_ATTRIBUTES, self._find(table).T):
            table.write(name, values)

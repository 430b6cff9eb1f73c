"""depalgos_neural_tagger and depalgos_neural_ner, which write what the word heads of a
depalgos_neural find. So each can be switched off alone, and the network still runs once."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example, validate_get_examples
from thinc.api import Optimizer

from ..._core.overlap import annotate_ahead
from ..._docs.alignment import Alignment
from ..._docs.layout import Texts
from ..._docs.token_table import TokenTable
from ..._network.heads.annotator import Annotator
from ..._network.heads.entities import EntityHead, gold_types
from ..._network.heads.tags import TagHead
from ..._text.tagger.writer import TagWriter
from ..confidence.entities import FoundEntities
from .sharing import NetworkSharer

GetExamples = Callable[[], Iterable[Example]]


class HeadReader(NetworkSharer):
    head_name: str
    _updates_seen = 0
    _has_gradient = False

    @property
    def _known_head(self) -> Any:
        parser = self._known_parser()
        return None if parser is None else parser.network.heads.get(self.head_name)

    @property
    def head(self) -> Annotator:
        parser: Any = self.parser
        if not (parser._ready and self.head_name in parser.network.heads):
            self._require_ready()
        return parser.network.heads[self.head_name]

    @property
    def labels(self) -> tuple[str, ...]:
        return head.labels if (head := self._known_head) else ()

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        validate_get_examples(get_examples, f"{type(self).__name__}.initialize")
        self._updates_seen = self.parser.n_updates

    def _update(self, examples: list[Example], drop: float) -> float:
        """The parser trains every head. Only if it is left out does this one train by itself."""
        parser = self.parser
        is_alone, self._updates_seen = self._updates_seen == parser.n_updates, parser.n_updates
        if not is_alone:
            return 0.0
        self._has_gradient = True
        return parser.learn_head(self.head_name, examples, drop)

    def finish_update(self, sgd: Optimizer) -> None:
        if self._has_gradient:
            self._has_gradient = False
            self.parser.step_head(self.head_name, sgd)

    @property
    def _n_threads(self) -> int:
        return parser._n_threads if (parser := self._known_parser()) else 1

    def _pipe_with_threads(self, batches: Iterator[list[Doc]]) -> Iterator[Doc]:
        return annotate_ahead(self, self.parser.start_early, batches)

    def _decode(self, texts: Texts) -> np.ndarray:
        return (head := self.head).decode(*self.parser.run_for(head, texts))

    def predict(self, docs: Iterable[Doc]) -> np.ndarray:
        return self._decode(list(docs))

    @property
    def _overwrites(self) -> bool:
        return getattr(self.settings, "overwrite", False)

    def set_annotations(self, docs: Iterable[Doc], found: np.ndarray) -> None:
        self.parser.write_head(self.head, list(docs), found, self._overwrites)

    @property
    def _fills_tables(self) -> bool:
        return self.parser.needs_no_docs

    def _fill_table(self, table: TokenTable) -> None:
        self.head.fill(table, self._decode(table), self._overwrites)


class TagReader(HeadReader):
    head_name = TagHead.name

    def add_label(self, label: str) -> int:
        self._check_label(label)
        count = len(self.labels)
        self.parser.network.grow_head(self.head.with_labels([label]))
        return int(len(self.labels) > count)

    @property
    def _tag_writer(self) -> TagWriter | None:
        head = self._parser and self._known_head
        return head.writer if head else None


class EntityReader(HeadReader):
    head_name = EntityHead.name
    _wanted: tuple[str, ...] = ()

    def add_label(self, label: str) -> int:
        """Return 1 if the type is new. Training adds the types that it meets by itself."""
        self._check_label(label)
        is_new, self._wanted = label not in self.labels, (*self._wanted, label)
        self.add_types([label])
        return int(is_new)

    @property
    def _fills_tables(self) -> bool:
        return super()._fills_tables and not self.settings.confidence

    def set_annotations(self, docs: Iterable[Doc], found: np.ndarray) -> None:
        if not self.settings.confidence:
            return super().set_annotations(docs, found)
        head = self._known_head
        self._write_entities(list(docs), found).write_confidence(head.calibration, len(head.names))

    def _write_entities(self, docs: list[Doc], found: np.ndarray) -> FoundEntities:
        probabilities = self._known_head.probabilities(*self.parser.run_for(self.head, docs))
        super().set_annotations(docs, found)
        return FoundEntities.of(docs, probabilities, self._known_head.names)

    def calibrate(self, examples: Iterable[Example], precision: float = 1.0) -> None:
        """Fit the confidence to held-out examples, of whose entities the share `precision` is
        right. That is less than all if a teacher has labelled them."""
        if not 0 < precision <= 1:
            raise ValueError(f"`precision` must be above 0 and at most 1, not {precision}.")
        pairs = [(one.predicted.copy(), one.reference) for one in examples]
        pairs = [(doc, gold) for doc, gold in pairs if gold.has_annotation("ENT_IOB")]
        gold = {(id(doc), *_place(span)) for doc, own in pairs for span in own.ents}
        if not gold:
            raise ValueError(f"Calibrating '{self.name}' needs examples with gold entities.")
        docs = [doc for doc, _ in pairs]
        for doc in docs:
            doc.set_ents([], default="missing")
        found = self._write_entities(docs, self.predict(docs))
        right = np.array([(id(span.doc), *_place(span)) in gold for span in found.spans])
        self._known_head.calibration = found.fit(right * precision, len(self._known_head.names))

    def add_types(self, types: Iterable[str]) -> None:
        if head := self._known_head:
            self.parser.network.grow_head(head.with_labels(types))
        else:
            self.parser.network.start_head(EntityHead(types))

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        """Start the entity head afresh, and leave the rest of the network as it is."""
        super().initialize(get_examples, nlp=nlp)
        if not (types := sorted({*gold_types(Alignment(list(get_examples()))), *self._wanted})):
            raise ValueError(
                f"The component '{self.name}' found no entities in its examples. Give it some, or "
                "name the types with `add_label` first."
            )
        self.parser.network.start_head(EntityHead(types))

    def _require_ready(self) -> None:
        super()._require_ready()
        if not self._known_head:
            raise ValueError(
                f"The network that '{self.name}' reads knows no entities. Call the component's "
                "`initialize` or `add_label`, and then train it with nlp.update."
            )


def _place(span: Span) -> tuple[int, int, str]:
    return span.start_char, span.end_char, span.label_

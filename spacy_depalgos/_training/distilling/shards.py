"""The stage that writes all that a student reads beside its treebank."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from spacy.vocab import Vocab

from ..._catalog.loading import load_pipeline
from ..._io.files import list_entries
from ...treebank.docs import read_docs
from ..augmentation.variations import Conventions, with_variants
from ..data.annotated import Annotated, read_file
from ..data.entity_corpora import EntityScheme, read_entity_corpus
from ..data.label_schemes import require_one_scheme
from ..grammar.grammar import Grammar
from ..grammar.lexicon import read_readings
from ..grammar.verb_features import VerbFeatures
from ..grammar.verb_variations import VerbVariations
from ..recipe.stages import Stage
from .conforming import Conformer
from .labelling import Labelled, write_shards


@dataclass(frozen=True, kw_only=True)
class WriteShards(Stage):
    labelled: Labelled
    train: Path
    teacher: str
    conforms: bool = False  # whether the teacher's labels are to be brought into line
    grammar: Path | None = None
    lexicon: Path | None = None  # the grammar's
    entities: Sequence[tuple[Sequence[Path], EntityScheme]] = ()  # gold corpora
    tokenizer: Path | None = None  # for those
    earlier: Path | None = None  # shards that are read again
    careless_percent: int = 0
    variations: Path | None = None
    seed: int = 0

    def run(self) -> None:
        items, share = self.labelled.sentences(), self.careless_percent / 100
        if self.conforms:
            items = self._conformed(items)
        conventions = Conventions.read(self.variations) if self.variations else None
        items = with_variants(items, share, conventions, self.seed)
        write_shards(chain(items, self._gold_entities()), self.output)
        if self.teacher:
            own, given = (
                [token.dep_.partition(":")[0] for doc in read_docs(file, Vocab()) for token in doc]
                for file in (self.train, list_entries(self.output)[0])
            )
            require_one_scheme(own, "the treebank", given, f"The teacher {self.teacher}")
        for file in list_entries(self.earlier) if self.earlier else ():
            # First in order, since the student takes its words from the first shards.
            shutil.copyfile(file, self.output / f"-{file.name}")

    def _treebank(self) -> Iterator[Annotated]:
        return read_file(self.train, None, False)

    def _conformed(self, items: Iterator[Annotated]) -> Iterator[Annotated]:
        grammar = Grammar.read(self.grammar) if self.grammar else Grammar()
        if not (self.lexicon and grammar.tenses):
            return map(Conformer(self._treebank(), None), items)
        readings = list(read_readings(self.lexicon))
        verbs = VerbFeatures(grammar, readings)
        sound = (item for item in items if verbs.is_sound(item.sentence.words))
        items = map(Conformer(self._treebank(), verbs), sound)
        return VerbVariations(grammar, readings, self.seed)(items) if grammar.commands else items

    def _gold_entities(self) -> Iterator[Annotated]:
        for files, scheme in self.entities:
            tokenize = load_pipeline(str(self.tokenizer)).make_doc
            yield from read_entity_corpus(files, scheme, tokenize, self._treebank())
